//! The state graph, for Graphviz.

use std::io::{self, Write};

use super::labels::{Labeller, fitted};
use super::narrator::{Caption, Narrator};
use super::report::Report;
use crate::explore::graph::StateKind;
use crate::render::notation::Phrase;

/// Outside any `||`, and then for each thread.
const COLOURS: [&str; 6] = ["black", "#1864ab", "#c2410c", "#1b7a36", "#9c36b5", "#8a6d00"];
/// Graphviz refuses a string of more than 16 KB.
const LONGEST_LEGEND: usize = 40;
const LEGEND_WIDTH: usize = 80;

impl<N: Narrator> Report<'_, N> {
    pub fn dot(&self, output: &mut dyn Write) -> io::Result<()> {
        let mut labeller = Labeller::new(&self.narrator);
        writeln!(output, "digraph states {{")?;
        writeln!(output, "  node [shape=box, style=\"rounded,filled\", fontname=monospace, fontsize=11];")?;
        writeln!(output, "  edge [fontname=monospace, fontsize=9];")?;
        for (id, state) in self.graph.states.iter_enumerated() {
            let colour = match state.kind {
                StateKind::Running(_) => "white",
                StateKind::Finished(_) => "palegreen",
                StateKind::Failed(_) | StateKind::Hung => "mistyrose",
            };
            let label = quoted(labeller.state(state).iter().map(Phrase::text));
            writeln!(output, "  s{} [label={label}, fillcolor={colour}];", id.raw())?;
        }
        for edge in &self.graph.edges {
            let captions = labeller.edge(edge);
            let colour =
                COLOURS[captions.first().map_or(0, |it| labeller.colour(&it.thread, COLOURS.len() - 1))];
            let lines: Vec<_> = captions.iter().map(|caption| self.told(caption)).collect();
            let (from, to, label) =
                (edge.from.raw(), edge.to.raw(), quoted(lines.iter().map(String::as_str)));
            writeln!(
                output,
                "  s{from} -> s{to} [label={label}, color=\"{colour}\", fontcolor=\"{colour}\"];"
            )?;
        }
        let definitions = self.narrator.definitions().into_iter().flat_map(|it| fitted(it, LEGEND_WIDTH));
        let definitions: Vec<_> = definitions.take(LONGEST_LEGEND).collect();
        let key = "An outcome is green, and an error or a deadlock red.";
        let legend = quoted([key].into_iter().chain(definitions.iter().map(Phrase::text)));
        writeln!(output, "  graph [label={legend}, labeljust=l, fontname=monospace, fontsize=9];\n}}")
    }

    fn told(&self, Caption { text, thread, span, .. }: &Caption) -> String {
        let thread = (!thread.is_empty()).then(|| format!("thread {thread}"));
        let line = span.map(|span| format!("line {}", self.source.position(span.start).line));
        let who = thread.into_iter().chain(line).collect::<Vec<_>>().join(", ");
        if who.is_empty() { text.clone() } else { format!("{who}: {text}") }
    }
}

/// Several lines are set flush left.
fn quoted<'a>(lines: impl Iterator<Item = &'a str>) -> String {
    let escaped = |line: &str| line.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;");
    let lines: Vec<_> = lines.map(escaped).collect();
    format!("\"{}{}\"", lines.join("\\l"), if lines.len() > 1 { "\\l" } else { "" })
}
