//! Traces and derivations as lines of text, perhaps with ANSI colours.

use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

use super::derivation::TypesetDerivation;
use super::layout::{GAP, Layout, Page, Tree};
use super::notation::{Look, Phrase, Style};
use super::trace::{Row, TypesetTrace, introduced};

#[derive(Clone, Copy)]
pub struct TextStyle {
    /// In columns.
    pub width: usize,
    pub has_colour: bool,
}

/// Room for the longest rule name and a few letters of judgement.
const NARROWEST: usize = 20;
const TALLEST: usize = 60;
/// Where the configurations of a trace start.
const INDENT: usize = 4;

const BOLD_RED: &str = "1;31";
const CYAN: &str = "36";
const DIM: &str = "2";

/// A control character in a string could move the cursor, or worse.
fn can_show(letter: char) -> bool {
    !letter.is_control()
}

impl TextStyle {
    pub fn derivation(self, derivation: &TypesetDerivation, output: &mut dyn Write) -> io::Result<()> {
        let width = self.width.max(NARROWEST);
        let layout = Layout::of(
            derivation,
            Page {
                width,
                height: TALLEST,
                depth: usize::MAX,
                spelled_width: width,
                longest_line: usize::MAX,
                can_show,
            },
        );
        for figure in &layout.figures {
            let mut lines = vec![Line::default(); figure.tree.shape.height];
            self.draw(&figure.tree, 0, &mut lines);
            if let Some(name) = &figure.name {
                writeln!(output, "{}:", self.painted(&Phrase::of(name, Style::Name)))?;
            }
            lines.iter().try_for_each(|line| writeln!(output, "{}", line.text.trim_end()))?;
            write!(output, "{}", if figure.name.is_some() { "\n" } else { "" })?;
        }
        for (heading, notes) in
            [("\nwhere", &layout.equations), ("", &layout.failures), ("", &layout.footnotes)]
        {
            if !notes.is_empty() {
                writeln!(output, "{heading}")?;
            }
            for (position, line) in notes.iter().flat_map(|lines| lines.iter().enumerate()) {
                writeln!(output, "{:1$}{2}", "", if position == 0 { 1 } else { GAP }, self.painted(line))?;
            }
        }
        Ok(())
    }

    /// Draws the tree at the bottom of `lines`. Going left to right, it only ever adds to the end of one.
    fn draw(self, tree: &Tree, left: usize, lines: &mut [Line]) {
        let (mut above, conclusion) = lines.split_at_mut(lines.len() - tree.lines.len());
        for (line, phrase) in conclusion.iter_mut().zip(&tree.lines) {
            line.put(left + tree.shape.conclusion_left, &self.painted(phrase), phrase.width());
        }
        if let Some(inference) = tree.inference {
            let (line, rest) = above.split_last_mut().expect("a tree's height counts its bar");
            let (bar, colour) = if inference.failure.is_some() { ("╌", BOLD_RED) } else { ("─", CYAN) };
            let bar = format!("{} {}", bar.repeat(tree.shape.bar_width), inference.label());
            line.put(left + tree.shape.bar_left, &self.coloured(&bar, colour), bar.width());
            above = rest;
        }
        let mut left = left + tree.shape.premises_left;
        for premise in &tree.premises {
            self.draw(premise, left, above);
            left += premise.shape.width + GAP;
        }
    }

    pub fn trace(self, trace: TypesetTrace, output: &mut dyn Write) -> io::Result<()> {
        let width = self.width.max(NARROWEST);
        let fitted = |phrase: Phrase, indent: usize| phrase.showing_only(can_show).lay_out(width - indent);
        for line in fitted(trace.declarations.clone(), 0).iter().filter(|line| line.width() > 0) {
            writeln!(output, "{}", self.painted(line).trim_end())?;
        }
        for row in trace.flat_map(|stage| stage.rows()) {
            match row {
                Row::Step(number, rules) => {
                    let mut head = format!("→ {number}. ");
                    for line in rules.showing_only(can_show).wrap(width - head.width()) {
                        writeln!(output, "{}", self.coloured(&format!("{head}{}", line.text()), CYAN))?;
                        head = " ".repeat(head.width());
                    }
                }
                Row::Configuration(phrase) => self.underlined(&fitted(phrase, INDENT), output)?,
                Row::Definition(phrase) => self.underlined(&fitted(introduced(&phrase), INDENT), output)?,
                Row::Remark(phrase) => {
                    for line in fitted(phrase, INDENT) {
                        writeln!(output, "{:INDENT$}{}", "", self.coloured(line.text(), DIM))?;
                    }
                }
            }
        }
        Ok(())
    }

    /// Without colour, carets on a line of their own mark the redex: its first line and its last.
    fn underlined(self, lines: &[Phrase], output: &mut dyn Write) -> io::Result<()> {
        let is_marked = |line: &Phrase| !self.has_colour && line.runs().any(|(_, look)| look.is_marked);
        let ends = [lines.iter().position(is_marked), lines.iter().rposition(is_marked)];
        for (number, line) in lines.iter().enumerate() {
            writeln!(output, "{:INDENT$}{}", "", self.painted(line))?;
            if ends.contains(&Some(number)) {
                let under =
                    |(text, look): (&str, Look)| if look.is_marked { "^" } else { " " }.repeat(text.width());
                writeln!(output, "{:INDENT$}{}", "", line.runs().map(under).collect::<String>().trim_end())?;
            }
        }
        Ok(())
    }

    fn painted(self, phrase: &Phrase) -> String {
        if !self.has_colour {
            return phrase.text().to_owned();
        }
        let paint = |(text, look): (&str, Look)| match look.style {
            _ if look.is_marked => self.coloured(text, "1;4;33"),
            Style::Keyword => self.coloured(text, "1"),
            Style::Name | Style::Nickname => self.coloured(text, "35"),
            _ => text.to_owned(),
        };
        phrase.runs().map(paint).collect()
    }

    fn coloured(self, text: &str, colour: &str) -> String {
        if self.has_colour { format!("\x1b[{colour}m{text}\x1b[0m") } else { text.to_owned() }
    }
}

#[derive(Clone, Default)]
struct Line {
    text: String,
    /// Colour codes take no columns, so the text cannot say.
    width: usize,
}

impl Line {
    fn put(&mut self, column: usize, text: &str, width: usize) {
        self.text.extend(std::iter::repeat_n(' ', column - self.width).chain(text.chars()));
        self.width = column + width;
    }
}
