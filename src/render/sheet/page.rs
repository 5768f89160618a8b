//! A sheet as it would be handed out: its grammar, judgements, rules and theorems, in LaTeX or HTML.

use std::io::{self, Write};

use indexmap::IndexSet;

use crate::render::latex;
use crate::render::markup::Escaped;
use crate::sheet::token::{Class, tokens};
use crate::sheet::{Figure, Heading, Sheet};
use crate::source::{Source, Span};

/// A token as mathematics.
enum Piece {
    Space,
    /// Between the columns of a declaration.
    Gap,
    Metavariable {
        stem: String,
        index: String,
        primes: usize,
    },
    Word(String),
    Symbol(String),
}

/// A heading, with lines and then figures under it.
struct Part<'a> {
    title: String,
    lines: Vec<(&'a Source, Span)>,
    figures: Vec<(&'a Source, &'a Figure)>,
}

fn parts(sheet: &Sheet) -> Vec<Part<'_>> {
    let sections = || {
        sheet
            .text
            .documents
            .iter()
            .flat_map(|it| it.sections.iter().map(move |section| (&*it.source, section)))
    };
    let declared = |title: &str, heading| {
        let lines =
            sections().filter(|(_, section)| section.variant.is_none()).flat_map(|(source, section)| {
                section
                    .declarations
                    .iter()
                    .filter(move |(own, _)| *own == heading)
                    .map(move |(_, span)| (source, *span))
            });
        Part { title: title.into(), lines: lines.collect(), figures: Vec::new() }
    };
    let mut parts = vec![
        declared("Syntax", Heading::Syntax),
        declared("Binding", Heading::Binding),
        declared("Precedence, loosest first", Heading::Precedence),
        declared("Sugar", Heading::Sugar),
        declared("Judgements", Heading::Judgement),
    ];
    let (theorems, rules): (Vec<_>, Vec<_>) =
        sheet.text.figures.iter().map(|(source, figure)| (&**source, figure)).partition(|it| it.1.is_theorem);
    for name in sheet.judgements.iter().map(|it| &it.name).collect::<IndexSet<_>>() {
        let is_own =
            |form| sheet.judgements.iter().find(|it| it.form == form).is_some_and(|it| it.name == *name);
        let own = rules.iter().zip(&sheet.rules).filter(|(_, rule)| is_own(rule.judgement));
        parts.push(Part {
            title: if name.is_empty() { "Rules".into() } else { format!("Rules: {name}") },
            lines: Vec::new(),
            figures: own.map(|(figure, _)| *figure).collect(),
        });
    }
    parts.push(Part { title: "Theorems".into(), lines: Vec::new(), figures: theorems });
    for (source, section) in sections() {
        let (lines, figures) =
            (section.declarations.iter().filter(|it| it.0 == Heading::Syntax), section.figures.iter());
        let removed = section
            .declarations
            .iter()
            .filter(|it| it.0 == Heading::Remove)
            .map(|it| format!(", without {}", &source[it.1]));
        parts.extend(section.variant.map(|name| Part {
            title: format!("Variant {}{}", &source[name], removed.collect::<String>()),
            lines: lines.map(|(_, span)| (source, *span)).collect(),
            figures: figures.map(|figure| (source, figure)).collect(),
        }));
    }
    parts.retain(|part| !part.lines.is_empty() || !part.figures.is_empty());
    parts
}

fn pieces(sheet: &Sheet, source: &Source, span: Span) -> Vec<Piece> {
    let (grammar, mut pieces) = (&sheet.grammar, Vec::new());
    for token in tokens(source.text(), span, Some(&grammar.vocabulary))
        .into_iter()
        .skip_while(|token| token.is("where"))
    {
        let is_apart = source.text()[..token.span.start as usize].ends_with("  ") && !token.is("::=");
        let space = if is_apart { Piece::Gap } else { Piece::Space };
        pieces.extend((token.is_spaced && !pieces.is_empty()).then_some(space));
        let primes = token.text.matches('\'').count();
        let plain =
            grammar.metavariable(&token.text).filter(|_| token.class == Class::Word).map(|(_, name)| {
                let name = name.trim_end_matches('\'');
                let (stem, index) =
                    name.split_at(name.trim_end_matches(|it: char| it.is_ascii_digit()).len());
                Piece::Metavariable { stem: stem.into(), index: index.into(), primes }
            });
        let indexed = || {
            sheet.indexed(&token).map(|(stem, index)| Piece::Metavariable {
                stem,
                index: index.into(),
                primes,
            })
        };
        let text = token.text.to_string();
        pieces.push(plain.or_else(indexed).unwrap_or(if token.class == Class::Word {
            Piece::Word(text)
        } else {
            Piece::Symbol(text)
        }));
    }
    pieces
}

pub fn html(sheet: &Sheet, output: &mut dyn Write) -> io::Result<()> {
    let math = |source, span| -> String {
        let piece = |piece| match piece {
            Piece::Space => " ".into(),
            Piece::Gap => "&emsp; ".into(),
            Piece::Metavariable { stem, index, primes } => {
                format!("<var>{}<sub>{index}</sub>{}</var>", Escaped(&stem), "′".repeat(primes))
            }
            Piece::Word(word) => format!("<b>{}</b>", Escaped(&word)),
            Piece::Symbol(symbol) => Escaped(&symbol).to_string(),
        };
        pieces(sheet, source, span).into_iter().map(piece).collect()
    };
    let (name, style) = (
        Escaped(sheet.name()),
        [include_str!("../page/style.css"), include_str!("../page/sheet.css")].concat(),
    );
    writeln!(
        output,
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n<title>Sheet {name}</title>\n\
         <style>\n{style}</style>\n</head>\n<body>\n<main class=\"sheet\">\n<h1>Sheet {name}</h1>"
    )?;
    for Part { title, lines, figures } in parts(sheet) {
        writeln!(output, "<h2>{}</h2>", Escaped(&title))?;
        lines.iter().try_for_each(|(source, span)| writeln!(output, "<p>{}</p>", math(source, *span)))?;
        writeln!(output, "<div class=\"rules\">")?;
        for (source, figure) in figures {
            let row = |spans: &[Span]| {
                spans.iter().map(|span| format!("<span>{}</span>", math(source, *span))).collect::<String>()
            };
            let (above, below, name) =
                (row(&figure.premises), row(&figure.conclusion), Escaped(&source[figure.name]));
            writeln!(
                output,
                "<figure><div><div>{above}</div><div>{below}</div></div><figcaption>{name}</figcaption></figure>"
            )?;
        }
        writeln!(output, "</div>")?;
    }
    writeln!(output, "</main>\n</body>\n</html>")
}

pub fn latex(sheet: &Sheet, output: &mut dyn Write) -> io::Result<()> {
    let piece = |piece: &Piece| match piece {
        Piece::Space => "\\ ".into(),
        Piece::Gap => "\\quad\\ ".into(),
        Piece::Metavariable { stem, index, primes } => {
            format!("\\mathit{{{}}}{}_{{{}}}", latex::math(stem), "'".repeat(*primes), latex::math(index))
        }
        Piece::Word(word) => format!("\\mathsf{{{}}}", latex::math(word)),
        Piece::Symbol(symbol) => latex::math(symbol),
    };
    let math = |source, span| pieces(sheet, source, span).iter().map(piece).collect::<String>();
    let words = |text: &str| format!("$\\mathsf{{{}}}$", latex::math(text));
    writeln!(output, "{}\\section*{{Sheet {}}}", include_str!("../page/sheet.tex"), words(sheet.name()))?;
    for Part { title, lines, figures } in parts(sheet) {
        writeln!(output, "\\subsection*{{{}}}", words(&title))?;
        for (source, span) in lines {
            writeln!(output, "\\declaration{{{}}}", math(source, span).replace("{|}", "\\allowbreak{|}"))?;
        }
        writeln!(output, "\\begin{{rules}}")?;
        for (source, figure) in figures {
            let row = |spans: &[Span], gap| {
                spans.iter().map(|span| math(source, *span)).collect::<Vec<_>>().join(gap)
            };
            let (name, below, above) =
                (words(&source[figure.name]), row(&figure.conclusion, "\\ "), row(&figure.premises, " & "));
            writeln!(output, "\\onerule{{\\infer[\\mbox{{\\footnotesize{name}}}]{{{below}}}{{{above}}}}}")?;
        }
        writeln!(output, "\\end{{rules}}")?;
    }
    writeln!(output, "\\end{{document}}")
}
