//! Text and phrases in HTML and SVG. Whatever a program holds stays text.

use std::fmt;

use super::notation::{Nicknames, Phrase, Style};
use crate::source::Span;

pub struct Escaped<'a>(pub &'a str);

impl fmt::Display for Escaped<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let text =
            self.0.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;");
        formatter.write_str(&text)
    }
}

/// The attribute that ties an element to the bytes of the source that it marks.
pub struct Marks(pub Option<Span>);

impl fmt::Display for Marks {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.0.map_or(Ok(()), |span| write!(formatter, " data-span=\"{} {}\"", span.start, span.end))
    }
}

pub struct Html<'a>(pub &'a Phrase);

impl fmt::Display for Html<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let mut is_marking = false;
        for (text, look) in self.0.runs() {
            if std::mem::replace(&mut is_marking, look.is_marked) != look.is_marked {
                formatter.write_str(if is_marking { "<mark>" } else { "</mark>" })?;
            }
            match look.style {
                Style::Keyword => write!(formatter, "<b>{}</b>", Escaped(text)),
                Style::Literal | Style::Output => write!(formatter, "<i>{}</i>", Escaped(text)),
                Style::Name => {
                    let (letter, number) = text.split_at(text.ceil_char_boundary(1));
                    write!(formatter, "<var>{letter}<sub>{number}</sub></var>")
                }
                Style::Nickname => {
                    let (stem, number) = Nicknames::parts(text);
                    write!(formatter, "<var>‹{}›<sub>{number}</sub></var>", Escaped(stem))
                }
                _ => Escaped(text).fmt(formatter),
            }?;
        }
        formatter.write_str(if is_marking { "</mark>" } else { "" })
    }
}

/// Lines that keep their indentation, even if a narrow window wraps them again.
pub struct Lines<'a>(pub &'a [Phrase]);

impl fmt::Display for Lines<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.0.iter().map(Phrase::trimmed).try_for_each(|line| match line {
            (0, line) => writeln!(formatter, "<span>{}</span>", Html(&line)),
            (indent, line) => {
                writeln!(formatter, "<span style=\"--indent: {indent}\">{}</span>", Html(&line))
            }
        })
    }
}

pub struct Svg<'a>(pub &'a Phrase);

impl fmt::Display for Svg<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.0.runs().try_for_each(|(text, look)| {
            let class = match look.style {
                Style::Keyword => "keyword",
                Style::Literal | Style::Output => "literal",
                Style::Name | Style::Nickname => "name",
                Style::Prose => "remark",
                _ => return Escaped(text).fmt(formatter),
            };
            write!(formatter, "<tspan class=\"{class}\">{}</tspan>", Escaped(text))
        })
    }
}
