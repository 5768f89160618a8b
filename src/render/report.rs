//! The results of a search as text, JSON or Graphviz.

use std::io::{self, Write};

use serde_json::{Value, json};

use super::notation::{Names, Printer};
use crate::explore::graph::{Graph, LONGEST_STORE, Move, StateId, StateKind};
use crate::semantics::world::Snapshot;
use crate::source::Source;
use crate::types::tree::Program;

pub struct Report<'a> {
    pub(super) graph: &'a Graph,
    pub(super) source: &'a Source,
    names: Names<'a>,
    /// Whether each outcome comes with a shortest schedule.
    has_witnesses: bool,
}

/// How many characters of the source stand for a move.
const LONGEST_QUOTATION: usize = 48;

/// In characters. Graphviz refuses a string of more than 16 KB, and cannot lay out a box that is nearly so wide.
const LONGEST_DOT_LABEL: usize = 400;

impl<'a> Report<'a> {
    pub fn new(graph: &'a Graph, program: &'a Program, source: &'a Source, has_witnesses: bool) -> Self {
        Self { graph, source, names: Names::new(program, &graph.cells), has_witnesses }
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

    pub(super) fn label(&self, state: StateId) -> String {
        match &self.graph.states[state].kind {
            StateKind::Running(store) => store.as_ref().map(|store| self.store(store)).unwrap_or_default(),
            StateKind::Finished(outcome) | StateKind::Failed(outcome) => outcome.to_string(),
            StateKind::Hung => "an await never finishes".into(),
        }
    }

    fn store(&self, store: &Snapshot) -> String {
        Printer::new(&self.names).within(LONGEST_STORE).store(store).text().to_owned()
    }

    /// The start of the expression that took the step, on one line.
    fn quote(&self, step: &Move) -> String {
        let words: Vec<_> =
            self.source.text()[step.span.range()].split_whitespace().take(LONGEST_QUOTATION).collect();
        let text = words.join(" ").replace(char::is_control, "\u{fffd}");
        match text.char_indices().nth(LONGEST_QUOTATION) {
            Some((end, _)) => format!("{}…", &text[..end]),
            None => text,
        }
    }

    fn line(&self, step: &Move) -> u32 {
        self.source.position(step.span.start).line
    }

    pub(super) fn caption(&self, step: &Move) -> String {
        format!("{}, line {}: {}", mover(step), self.line(step), self.quote(step))
    }

    pub fn text(&self, output: &mut dyn Write) -> io::Result<()> {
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
                writeln!(
                    output,
                    "  {number:>3}. {mover}  {place}  {quotation}  {}",
                    self.store(&step.store)
                )?;
            }
            if rows.is_empty() {
                writeln!(output, "       there is nothing to schedule")?;
            }
        }
        Ok(())
    }

    pub fn json(&self, output: &mut dyn Write) -> io::Result<()> {
        let graph = self.graph;
        let step = |step: &Move| {
            let position = self.source.position(step.span.start);
            json!({"thread": thread(step), "line": position.line, "column": position.column, "source": self.quote(step)})
        };
        let states = graph
            .states
            .iter_enumerated()
            .map(|(id, state)| json!({"id": id.raw(), "kind": state.kind.name(), "label": self.label(id)}));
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
        writeln!(output, "{report}")
    }

    pub fn dot(&self, output: &mut dyn Write) -> io::Result<()> {
        writeln!(output, "digraph states {{")?;
        writeln!(output, "  node [shape=box, style=\"rounded,filled\", fontname=monospace, fontsize=11];")?;
        writeln!(output, "  edge [fontname=monospace, fontsize=9];")?;
        for (id, state) in self.graph.states.iter_enumerated() {
            let colour = match state.kind {
                StateKind::Running(_) => "white",
                StateKind::Finished(_) => "palegreen",
                StateKind::Failed(_) | StateKind::Hung => "mistyrose",
            };
            writeln!(output, "  s{} [label={}, fillcolor={colour}];", id.raw(), dot_label(&self.label(id)))?;
        }
        for edge in &self.graph.edges {
            let caption = edge.moves.first().map(|step| self.caption(step)).unwrap_or_default();
            writeln!(
                output,
                "  s{} -> s{} [label={}];",
                edge.from.raw(),
                edge.to.raw(),
                dot_label(&caption)
            )?;
        }
        writeln!(output, "}}")
    }
}

impl StateKind {
    pub(super) fn name(&self) -> &'static str {
        match self {
            Self::Running(_) => "running",
            Self::Finished(_) => "finished",
            Self::Failed(_) => "failed",
            Self::Hung => "hung",
        }
    }
}

/// A long label keeps both its ends, since outcomes that print alike differ in the result or the store.
fn dot_label(text: &str) -> String {
    let mut letters: Vec<_> = text.chars().collect();
    if letters.len() > LONGEST_DOT_LABEL {
        letters.splice(LONGEST_DOT_LABEL / 2..=letters.len() - LONGEST_DOT_LABEL / 2, ['…']);
    }
    let text = String::from_iter(letters).replace(char::is_control, "\u{fffd}");
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;"))
}

fn mover(step: &Move) -> String {
    if step.thread.is_empty() { "main".into() } else { format!("thread {}", thread(step)) }
}

/// `2.1` is the first thread of a `||` inside the second.
fn thread(step: &Move) -> String {
    step.thread.iter().map(u32::to_string).collect::<Vec<_>>().join(".")
}
