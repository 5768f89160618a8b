//! Traces and derivations as self-contained pages. Program text is only ever in the markup, never in a script.

use std::fmt;
use std::io::{self, Write};

use super::derivation::TypesetDerivation;
use super::layout::{Layout, Page, Tree};
use super::notation::{Phrase, Style};
use super::trace::{Row, TypesetTrace};
use crate::source::{Source, Span};

/// A page scrolls and its trees fold, but browsers limit how deep elements nest.
const PAGE: Page =
    Page { width: usize::MAX, height: 200, spelled_width: 160, can_show: |letter| !letter.is_control() };

pub fn derivation(
    title: &str,
    derivation: &TypesetDerivation,
    source: &Source,
    output: &mut dyn Write,
) -> io::Result<()> {
    let layout = Layout::of(derivation, PAGE);
    begin(
        output,
        title,
        source,
        "Click a judgement to fold or unfold its premises. Point at one to see it in the source.",
    )?;
    writeln!(
        output,
        "<nav><button id=\"unfold\">Unfold all</button><button id=\"fit\">Fold to fit</button></nav>"
    )?;
    for figure in layout.figures.iter().rev() {
        if let Some(name) = &figure.name {
            writeln!(output, "<h2>{}</h2>", Html(&Phrase::of(name, Style::Name)))?;
        }
        writeln!(output, "<div class=\"scroll figure\">")?;
        tree(&figure.tree, output)?;
        writeln!(output, "</div>")?;
    }
    for (class, notes) in
        [("failures", &layout.failures), ("equations", &layout.equations), ("equations", &layout.footnotes)]
    {
        writeln!(output, "<ul class=\"{class}\">")?;
        notes.iter().flatten().try_for_each(|line| writeln!(output, "<li>{}</li>", Html(line)))?;
        writeln!(output, "</ul>")?;
    }
    end(output, include_str!("page/tree.js"))
}

fn tree(node: &Tree, output: &mut dyn Write) -> io::Result<()> {
    let judgement: String = node.lines.iter().map(|line| Html(line).to_string()).collect();
    let Some(inference) = node.inference else {
        return writeln!(output, "<div class=\"judgement\">{judgement}</div>");
    };
    write!(
        output,
        "<div class=\"inference{}\"><div class=\"premises\">",
        if inference.failure.is_some() { " failing" } else { "" }
    )?;
    node.premises.iter().try_for_each(|premise| tree(premise, output))?;
    let (label, marks) = (inference.label(), Marks(inference.span));
    writeln!(
        output,
        "</div><span class=\"rule\">{}</span><button class=\"judgement\"{marks}>{judgement}</button></div>",
        Escaped(&label)
    )
}

pub fn trace(trace: TypesetTrace, source: &Source, output: &mut dyn Write) -> io::Result<()> {
    begin(output, "Small-step trace", source, "Step with the arrow keys, Home and End, or click a step.")?;
    writeln!(
        output,
        "<nav><span id=\"count\"></span><button id=\"back\">← Back</button><button id=\"forward\">Step →</button></nav>"
    )?;
    writeln!(output, "<ol class=\"trace\">")?;
    for stage in trace {
        write!(output, "<li{}>", Marks(stage.redex))?;
        for row in stage.rows() {
            match row {
                Row::Step(number, rules) => {
                    write!(output, "<p class=\"rule\"><b>{number} →</b> {}</p>", Html(&rules))
                }
                Row::Configuration(phrase) => write!(output, "<p>{}</p>", Html(&phrase)),
                Row::Remark(phrase) => write!(output, "<p class=\"remark\">{}</p>", Html(&phrase)),
            }?;
        }
        writeln!(output, "</li>")?;
    }
    writeln!(output, "</ol>")?;
    end(output, include_str!("page/trace.js"))
}

/// Everything up to a page's own content: its style, its title and the source.
pub(super) fn begin(output: &mut dyn Write, title: &str, source: &Source, hint: &str) -> io::Result<()> {
    let (name, text) = (Escaped(source.name()), Escaped(source.text()));
    writeln!(
        output,
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n<title>{title}: {name}</title>\n\
         <style>\n{}</style>\n</head>\n<body>\n<header><h1>{title} <small>{name}</small></h1>\n\
         <pre id=\"source\">\n{text}</pre></header>\n<main>\n<p class=\"remark\">{hint}</p>",
        include_str!("page/style.css")
    )
}

pub(super) fn end(output: &mut dyn Write, script: &str) -> io::Result<()> {
    writeln!(
        output,
        "</main>\n<script>\n{}\n{script}</script>\n</body>\n</html>",
        include_str!("page/source.js")
    )
}

/// The attribute that ties an element to the bytes of the source that it marks.
pub(super) struct Marks(pub Option<Span>);

impl fmt::Display for Marks {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.0.map_or(Ok(()), |span| write!(formatter, " data-span=\"{} {}\"", span.start, span.end))
    }
}

pub(super) struct Escaped<'a>(pub &'a str);

impl fmt::Display for Escaped<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let text =
            self.0.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;");
        formatter.write_str(&text)
    }
}

struct Html<'a>(&'a Phrase);

impl fmt::Display for Html<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let mut is_marking = false;
        for (text, look) in self.0.runs() {
            if std::mem::replace(&mut is_marking, look.is_marked) != look.is_marked {
                formatter.write_str(if is_marking { "<mark>" } else { "</mark>" })?;
            }
            match look.style {
                Style::Keyword => write!(formatter, "<b>{}</b>", Escaped(text)),
                Style::Literal => write!(formatter, "<i>{}</i>", Escaped(text)),
                Style::Name => {
                    let (letter, number) = text.split_at(text.ceil_char_boundary(1));
                    write!(formatter, "<var>{letter}<sub>{number}</sub></var>")
                }
                _ => Escaped(text).fmt(formatter),
            }?;
        }
        formatter.write_str(if is_marking { "</mark>" } else { "" })
    }
}
