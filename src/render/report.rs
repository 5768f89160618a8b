//! The results of a search as text, JSON or Graphviz.

use std::io::{self, Write};

use serde_json::{Value, json};

use super::picture;
use crate::explore::graph::{Graph, Move, StateKind};
use crate::source::Source;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum GraphFormat {
    /// One line for each outcome
    Text,
    /// The outcomes and the state graph
    Json,
    /// The state graph, for Graphviz
    Dot,
    /// One self-contained picture of the state graph
    Html,
}

pub struct Report<'a> {
    pub graph: &'a Graph,
    pub source: &'a Source,
    /// Whether each outcome comes with a shortest schedule.
    pub has_witnesses: bool,
}

/// How many characters of the source stand for a move.
const LONGEST_QUOTATION: usize = 48;

impl Report<'_> {
    pub fn write(&self, format: GraphFormat, output: &mut dyn Write) -> io::Result<()> {
        match format {
            GraphFormat::Text => self.text(output),
            GraphFormat::Json => writeln!(output, "{}", self.json()),
            GraphFormat::Dot => self.dot(output),
            GraphFormat::Html => picture::write(self, output),
        }
    }

    /// The counts, and whether some runs never end.
    pub fn summary(&self) -> String {
        let graph = self.graph;
        let count = |number: usize, noun| format!("{number} {noun}{}", if number == 1 { "" } else { "s" });
        let ending = match (graph.some_runs_never_end(), graph.is_complete) {
            (true, _) => "; some runs never end",
            (false, true) => "; every run ends",
            (false, false) => " so far",
        };
        let counts = [
            (graph.outcomes.len(), "outcome"),
            (graph.states.len(), "state"),
            (graph.edges.len(), "transition"),
        ];
        counts.map(|(number, noun)| count(number, noun)).join(", ") + ending
    }

    /// The start of the expression that took the step, on one line.
    pub(super) fn quote(&self, step: &Move) -> String {
        let words: Vec<_> =
            self.source.text()[step.span.range()].split_whitespace().take(LONGEST_QUOTATION).collect();
        let text = words.join(" ").replace(char::is_control, "\u{fffd}");
        match text.char_indices().nth(LONGEST_QUOTATION) {
            Some((end, _)) => format!("{}…", &text[..end]),
            None => text,
        }
    }

    pub(super) fn line(&self, step: &Move) -> u32 {
        self.source.position(step.span.start).line
    }

    pub(super) fn caption(&self, step: &Move) -> String {
        format!("{}, line {}: {}", mover(step), self.line(step), self.quote(step))
    }

    fn text(&self, output: &mut dyn Write) -> io::Result<()> {
        for (outcome, state) in &self.graph.outcomes {
            writeln!(output, "{outcome}")?;
            let schedule = if self.has_witnesses { self.graph.schedule(*state) } else { continue };
            let place = |step: &Move| {
                let position = self.source.position(step.span.start);
                format!("{}:{}:{}", self.source.name(), position.line, position.column)
            };
            let rows: Vec<_> =
                schedule.iter().map(|step| [mover(step), place(step), self.quote(step)]).collect();
            let widest =
                |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
            let widths = [0, 1, 2].map(widest);
            for (number, (row, step)) in (1..).zip(rows.iter().zip(schedule)) {
                let [mover, place, quotation] =
                    [0, 1, 2].map(|column| format!("{:1$}", row[column], widths[column]));
                writeln!(output, "  {number:>3}. {mover}  {place}  {quotation}  {}", step.store)?;
            }
            if rows.is_empty() {
                writeln!(output, "       there is nothing to schedule")?;
            }
        }
        Ok(())
    }

    fn json(&self) -> Value {
        let graph = self.graph;
        let step = |step: &Move| {
            let position = self.source.position(step.span.start);
            json!({"thread": step.thread, "line": position.line, "column": position.column, "source": self.quote(step)})
        };
        let states = graph
            .states
            .iter_enumerated()
            .map(|(id, state)| json!({"id": id.raw(), "kind": state.kind.name(), "label": state.label}));
        let edges = graph.edges.iter().map(|edge| {
            json!({"from": edge.from.raw(), "to": edge.to.raw(), "step": edge.moves.first().map(step)})
        });
        let mut report = json!({
            "outcomes": graph.outcomes.keys().collect::<Vec<_>>(),
            "complete": graph.is_complete,
            "some_runs_never_end": graph.some_runs_never_end(),
            "states": states.collect::<Value>(),
            "edges": edges.collect::<Value>(),
        });
        if self.has_witnesses {
            let schedule = |state| graph.schedule(state).into_iter().map(step).collect::<Value>();
            report["witnesses"] =
                graph.outcomes.iter().map(|(outcome, state)| (outcome.clone(), schedule(*state))).collect();
        }
        report
    }

    fn dot(&self, output: &mut dyn Write) -> io::Result<()> {
        let quoted = |text: &str| {
            format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;"))
        };
        writeln!(output, "digraph states {{")?;
        writeln!(output, "  node [shape=box, style=\"rounded,filled\", fontname=monospace, fontsize=11];")?;
        writeln!(output, "  edge [fontname=monospace, fontsize=9];")?;
        for (id, state) in self.graph.states.iter_enumerated() {
            let colour = match state.kind {
                StateKind::Running => "white",
                StateKind::Finished => "palegreen",
                StateKind::Failed | StateKind::Hung => "mistyrose",
            };
            writeln!(output, "  s{} [label={}, fillcolor={colour}];", id.raw(), quoted(&state.label))?;
        }
        for edge in &self.graph.edges {
            let caption = edge.moves.first().map(|step| self.caption(step)).unwrap_or_default();
            writeln!(output, "  s{} -> s{} [label={}];", edge.from.raw(), edge.to.raw(), quoted(&caption))?;
        }
        writeln!(output, "}}")
    }
}

impl StateKind {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Running => "running",
            Self::Finished => "finished",
            Self::Failed => "failed",
            Self::Hung => "hung",
        }
    }
}

fn mover(step: &Move) -> String {
    if step.thread.is_empty() { "main".into() } else { format!("thread {}", step.thread) }
}
