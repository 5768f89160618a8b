//! The results of a search as text or JSON.

use std::io::{self, Write};

use serde_json::{Value, json};

use super::labels::{HUNG, Namesakes};
use super::narrator::Narrator;
use crate::choices::spelled;
use crate::explore::graph::{Graph, State, StateId, StateKind, Witnesses};
use crate::source::Source;

pub struct Report<'a, N: Narrator> {
    pub graph: &'a Graph<N::Label, N::Step>,
    pub source: &'a Source,
    pub narrator: N,
    /// If there are any, each outcome also comes with a shortest schedule.
    pub witnesses: Option<Witnesses>,
}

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

    pub fn witness(&self, outcome: &str) -> Option<&[u32]> {
        self.witnesses.as_ref()?.get(outcome).map(Vec::as_slice)
    }

    pub fn text(&self, output: &mut dyn Write) -> io::Result<()> {
        for (outcome, state) in &self.graph.outcomes {
            writeln!(output, "{outcome}")?;
            let schedule = if self.witnesses.is_some() { self.graph.schedule(*state) } else { continue };
            let rows: Vec<_> = schedule.iter().filter_map(|step| self.narrator.columns(step)).collect();
            let widest =
                |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
            let widths: Vec<_> = (0..rows.first().map_or(0, Vec::len)).map(widest).collect();
            for (number, row) in (1..).zip(&rows) {
                let cells: Vec<_> =
                    row.iter().zip(&widths).map(|(cell, width)| format!("{cell:width$}")).collect();
                writeln!(output, "  {number:>3}. {}", cells.join("  ").trim_end())?;
            }
            match self.witness(outcome) {
                Some([]) if rows.is_empty() => writeln!(output, "       there is nothing to schedule"),
                Some([]) => Ok(()),
                Some(numbers) => writeln!(output, "       l3 step --choose {}", spelled(numbers)),
                None => writeln!(output, "       the run is too long for `--choose`"),
            }?;
        }
        Ok(())
    }

    /// The states and the edges are written as they go, since there can be millions.
    pub fn json(&self, output: &mut dyn Write) -> io::Result<()> {
        let (graph, mut namesakes) = (self.graph, Namesakes::default());
        let mut head = json!({
            "outcomes": graph.outcomes.keys().collect::<Vec<_>>(),
            "complete": graph.is_complete,
            "some_runs_never_end": graph.some_runs_never_end(),
        });
        if let Some(witnesses) = &self.witnesses {
            let schedule = |state| {
                let steps =
                    graph.schedule(state).into_iter().filter(|step| self.narrator.columns(step).is_some());
                steps.map(|step| self.narrator.json(step)).collect::<Value>()
            };
            head["witnesses"] = graph.outcomes.iter().map(|(line, state)| (line, schedule(*state))).collect();
            head["choose"] = json!(witnesses);
        }
        let states =
            graph.states.iter_enumerated().map(|(id, state)| self.state_json(id, state, &mut namesakes));
        let edges = graph.edges.iter().map(|edge| {
            let steps: Vec<_> = edge.moves.iter().map(|step| self.narrator.json(step)).collect();
            json!({"from": edge.from.raw(), "to": edge.to.raw(), "step": steps.first(), "steps": steps})
        });
        write!(output, "{},\"states\":", head.to_string().strip_suffix('}').expect("it is an object"))?;
        array(states, output)?;
        write!(output, ",\"edges\":")?;
        array(edges, output)?;
        writeln!(output, "}}")
    }

    fn state_json(&self, id: StateId, state: &State<N::Label>, namesakes: &mut Namesakes) -> Value {
        let bare = || json!({"label": state.outcome().unwrap_or(HUNG)});
        let mut json = state.label().map_or_else(bare, |label| self.narrator.state_json(label));
        if self.narrator.labels_configurations() {
            let mut label = json["label"].as_str().unwrap_or_default().to_owned();
            if let Some(output) = json["output"].as_str() {
                label += &format!(" printed {}", output.lines().collect::<Vec<_>>().join(" / "));
            }
            json["label"] = format!("{label}{}", namesakes.suffix(&label)).into();
        }
        (json["id"], json["kind"]) = (id.raw().into(), state.kind.name().into());
        if let Some(outcome) = state.outcome() {
            json["outcome"] = outcome.into();
        }
        json
    }
}

fn array(items: impl Iterator<Item = Value>, output: &mut dyn Write) -> io::Result<()> {
    write!(output, "[")?;
    for (position, item) in items.enumerate() {
        write!(output, "{}{item}", if position == 0 { "" } else { "," })?;
    }
    write!(output, "]")
}

impl<Label> StateKind<Label> {
    pub fn name(&self) -> &'static str {
        match self {
            Self::Running(_) => "running",
            Self::Finished(_) => "finished",
            Self::Failed(_) => "failed",
            Self::Hung => "hung",
        }
    }
}
