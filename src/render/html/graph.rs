//! A state graph to pan and zoom, beside its outcomes and its legend.

use std::io::{self, Write};

use super::frame::{Frame, ZOOM, definitions};
use crate::choices::spelled;
use crate::render::graph::{Narrator, Painter, Report, Selection, selections};
use crate::render::markup::Escaped;

pub fn graph(report: &Report<impl Narrator>, output: &mut dyn Write) -> io::Result<()> {
    let (mut painter, selections) = (Painter::new(report), selections(report.graph));
    let frame = Frame {
        kind: "graph",
        title: "States and outcomes",
        source: report.source,
        buttons: &[ZOOM],
        hint: "Point at an arrow to see its source, or at a state to see a shortest way to it. \
               Drag or use the arrow keys to move, and +, − and 0 to zoom.",
        script: include_str!("../page/graph.js"),
    };
    frame.begin(output)?;
    writeln!(output, "<div id=\"sheet\"><div id=\"drawing\">")?;
    for Selection { outcome, states, is_whole } in &selections {
        write!(output, "<figure")?;
        if let Some(outcome) = outcome {
            write!(output, " hidden data-outcome=\"{}\"", outcome.raw())?;
        }
        if !is_whole {
            write!(output, " data-omission=\"The picture shows {} of the states.\"", states.len())?;
        }
        write!(output, ">")?;
        painter.draw(states, output)?;
        writeln!(output, "</figure>")?;
    }
    writeln!(output, "</div></div>")?;
    frame.end(output, |output| {
        outcomes(report, &selections[1..], output)?;
        legend(&painter, output)?;
        definitions(report.narrator.definitions(), output)
    })
}

fn outcomes(report: &Report<impl Narrator>, drawn: &[Selection], output: &mut dyn Write) -> io::Result<()> {
    let graph = report.graph;
    writeln!(output, "<section><h2>Pick an outcome, to see the ways to it</h2><ul class=\"outcomes\">")?;
    for (position, (outcome, state)) in graph.outcomes.iter().enumerate() {
        let (kind, id) = (graph.states[*state].kind.name(), state.raw());
        let disabled = if position < drawn.len() { "" } else { " disabled" };
        let attributes = format!("class=\"{kind}\" value=\"{id}\" aria-pressed=\"false\"{disabled}");
        write!(output, "<li><button {attributes}>{}</button>", Escaped(outcome))?;
        if let Some(numbers) = report.witness(outcome).filter(|numbers| !numbers.is_empty()) {
            write!(output, "<code>--choose {}</code>", spelled(numbers))?;
        }
        writeln!(output, "</li>")?;
    }
    let incomplete = if graph.is_complete { "" } else { " The search is incomplete." };
    let summary = report.summary();
    writeln!(
        output,
        "</ul><p class=\"hint\">{summary}.{incomplete} <output id=\"omission\"></output></p></section>"
    )
}

fn legend(painter: &Painter<impl Narrator>, output: &mut dyn Write) -> io::Result<()> {
    write!(
        output,
        "<section><h2>Legend</h2><ul class=\"legend\"><li class=\"box start\">start</li>\
         <li class=\"box\">⟨term, store⟩</li><li class=\"box finished\">outcome</li><li class=\"box failed\">failure</li>"
    )?;
    for (thread, class) in painter.threads() {
        write!(output, "<li class=\"arrow {class}\">thread {thread}</li>")?;
    }
    writeln!(output, "</ul><p class=\"hint\">An arrow lists what it does, in order.</p></section>")
}
