//! A derivation as a tree that folds and zooms.

use std::io::{self, Write};

use super::frame::{Frame, LONGEST_LINE, ZOOM, can_show, section};
use crate::render::derivation::TypesetDerivation;
use crate::render::layout::{Layout, Page, Tree};
use crate::render::markup::{Escaped, Html, Lines, Marks};
use crate::render::notation::{Phrase, Style, without_middle};
use crate::source::Source;

/// A page scrolls and its trees fold, but browsers limit how deep elements nest.
const PAGE: Page = Page {
    width: usize::MAX,
    height: usize::MAX,
    depth: 100,
    spelled_width: 160,
    longest_line: LONGEST_LINE,
    can_show,
};

/// The premises show what a taller one leaves out.
const TALLEST_JUDGEMENT: usize = 24;

pub fn derivation(
    title: &str,
    derivation: &TypesetDerivation,
    source: &Source,
    output: &mut dyn Write,
) -> io::Result<()> {
    let Layout { figures, equations, failures, footnotes } = Layout::of(derivation, PAGE);
    let folding = "<span class=\"group\"><button id=\"fold\">Fold</button><button id=\"unfold\">Unfold all</button></span>";
    let frame = Frame {
        kind: "tree",
        title,
        source,
        buttons: &[folding, ZOOM],
        hint: "Click a judgement, or Tab to it and press Enter, to fold or unfold its premises. \
               Drag or use the arrow keys to move, and +, − and 0 to zoom.",
        script: include_str!("../page/tree.js"),
    };
    frame.begin(output)?;
    writeln!(output, "<div id=\"sheet\"><div id=\"drawing\">")?;
    for figure in figures.iter().rev() {
        match &figure.name {
            Some(name) => writeln!(
                output,
                "<figure id=\"{name}\"><figcaption>{}</figcaption>",
                Html(&Phrase::of(name, Style::Name))
            ),
            None => writeln!(output, "<figure>"),
        }?;
        tree(&figure.tree, output)?;
        writeln!(output, "</figure>")?;
    }
    writeln!(output, "</div></div>")?;
    frame.end(output, |output| {
        section("What fails", "failures", &failures, output)?;
        section("Where", "equations", &[equations, footnotes].concat(), output)
    })
}

fn tree(node: &Tree, output: &mut dyn Write) -> io::Result<()> {
    let lines = without_middle(node.lines.clone(), TALLEST_JUDGEMENT);
    let judgement = Lines(&lines);
    let Some(inference) = node.inference else {
        let is_figure =
            node.lines[0].runs().all(|(text, look)| look.style == Style::Name && text.starts_with('D'));
        return match node.lines[0].text() {
            name if is_figure => {
                writeln!(output, "<a class=\"judgement lines\" href=\"#{name}\">{judgement}</a>")
            }
            _ => writeln!(output, "<div class=\"judgement lines\">{judgement}</div>"),
        };
    };
    let failing = if inference.failure.is_some() { " failing" } else { "" };
    write!(output, "<div class=\"inference{failing}\"><div class=\"premises\">")?;
    node.premises.iter().try_for_each(|premise| tree(premise, output))?;
    let (label, marks) = (inference.label(), Marks(inference.span));
    writeln!(
        output,
        "</div><span class=\"rule\">{}</span><button class=\"judgement lines\"{marks}>{judgement}</button></div>",
        Escaped(&label)
    )
}
