//! A trace as a list to step through.

use std::io::{self, Write};

use super::frame::{Frame, LONGEST_LINE, can_show, definitions};
use crate::render::markup::{Html, Lines, Marks};
use crate::render::notation::Phrase;
use crate::render::trace::{Row, TypesetTrace};
use crate::source::Source;

pub fn trace(trace: TypesetTrace, source: &Source, output: &mut dyn Write) -> io::Result<()> {
    let frame = Frame {
        kind: "trace",
        title: "Small-step trace",
        source,
        buttons: &[
            "<output id=\"count\"></output>",
            "<span class=\"group\"><button id=\"back\">← Back</button><button id=\"forward\">Step →</button></span>",
        ],
        hint: "Step with the arrow keys, Home and End, or click a step.",
        script: include_str!("../page/trace.js"),
    };
    let fitted = |phrase: Phrase| phrase.showing_only(can_show).lay_out(LONGEST_LINE);
    let (arrow, mut equations) = (Phrase::default().sign(&trace.arrow), Vec::new());
    frame.begin(output)?;
    writeln!(output, "<ol>")?;
    for stage in trace {
        write!(output, "<li{}>", Marks(stage.redex))?;
        for row in stage.rows() {
            match row {
                Row::Step(number, rules) => {
                    write!(output, "<p class=\"rule\"><b>{} {number}.</b> {}</p>", Html(&arrow), Html(&rules))
                }
                Row::Configuration(phrase) => {
                    write!(output, "<p class=\"lines\">{}</p>", Lines(&fitted(phrase)))
                }
                Row::Definition(phrase) => {
                    equations.push(phrase);
                    Ok(())
                }
                Row::Remark(phrase) => {
                    write!(output, "<p class=\"lines remark\">{}</p>", Lines(&fitted(phrase)))
                }
            }?;
        }
        writeln!(output, "</li>")?;
    }
    writeln!(output, "</ol>")?;
    frame.end(output, |output| definitions(equations, output))
}
