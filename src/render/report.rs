//! The results of a search as text, JSON or Graphviz.

use std::io::{self, Write};

use serde_json::{Value, json};

use super::narrator::Narrator;
use crate::explore::graph::{Graph, StateId, StateKind};
use crate::source::Source;

pub struct Report<'a, N: Narrator> {
    pub graph: &'a Graph<N::Label, N::Step>,
    pub source: &'a Source,
    pub narrator: N,
    /// Whether each outcome comes with a shortest schedule.
    pub has_witnesses: bool,
}

/// In characters. Graphviz refuses a string of more than 16 KB, and cannot lay out a box that is nearly so wide.
const LONGEST_DOT_LABEL: usize = 400;

impl<N: Narrator> Report<'_, N> {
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
            StateKind::Running(label) => self.narrator.state(label),
            StateKind::Finished(outcome) | StateKind::Failed(outcome) => outcome.to_string(),
            StateKind::Hung => "an await never finishes".into(),
        }
    }

    pub fn text(&self, output: &mut dyn Write) -> io::Result<()> {
        for (outcome, state) in &self.graph.outcomes {
            writeln!(output, "{outcome}")?;
            let schedule = if self.has_witnesses { self.graph.schedule(*state) } else { continue };
            let rows: Vec<_> = schedule.iter().map(|step| self.narrator.columns(step)).collect();
            let widest =
                |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
            let widths: Vec<_> = (0..rows.first().map_or(0, Vec::len)).map(widest).collect();
            for (number, row) in (1..).zip(&rows) {
                let cells: Vec<_> =
                    row.iter().zip(&widths).map(|(cell, width)| format!("{cell:width$}")).collect();
                writeln!(output, "  {number:>3}. {}", cells.join("  ").trim_end())?;
            }
            if rows.is_empty() {
                writeln!(output, "       there is nothing to schedule")?;
            }
        }
        Ok(())
    }

    pub fn json(&self, output: &mut dyn Write) -> io::Result<()> {
        let graph = self.graph;
        let step = |step: &N::Step| self.narrator.json(step);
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
            let caption = edge.moves.first().map(|step| self.narrator.caption(step)).unwrap_or_default();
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

impl<Label> StateKind<Label> {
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
