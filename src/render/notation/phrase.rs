//! A line of notation with its styles, which every output format draws in its own way.

use std::ops::Range;

use index_vec::define_index_type;
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

define_index_type! {
    /// An entry of a legend.
    pub struct DefinitionId = u32;
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Phrase {
    text: String,
    /// Where each run of one look ends.
    runs: Vec<(usize, Look)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Look {
    pub style: Style,
    /// Whether it is part of the redex.
    pub is_marked: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Style {
    Code,
    Keyword,
    Literal,
    Type,
    /// A remark in plain words.
    Prose,
    /// What a program has printed.
    Output,
    /// The notation around program text: `⊢`, `⟨`, `↦`.
    Sign,
    /// A letter and a number that stand for something drawn elsewhere.
    Name,
    /// An environment or a store, which the legend has yet to name or spell out.
    Pending(DefinitionId),
    /// `‹f›`, which stands for a function or a loop.
    Nickname,
    /// It has no text.
    Hint(Hint),
}

/// How a phrase is laid out if it takes several lines.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Hint {
    /// Starts a group, which stays on one line if it fits.
    Open,
    Close,
    /// Groups that start here line up with this column or, if it is far to the right, are indented.
    Align,
    Break(Break),
}

/// A place where a line may end.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Break {
    /// Before an `else`, or after a `;`. Taken if its group does not fit.
    Clause,
    /// The same, and the new line starts with `|`.
    FirstArm,
    /// The same, and the new line is indented.
    Block,
    /// Before a closing bracket. Taken if the break after the opening one was.
    Closer,
    /// After a `,`. Taken if the text up to its group's next break does not fit, or the item before took several lines.
    Item,
    /// After a `then` or a `=>`. Taken if that text does not fit, and the new line is indented.
    Body,
    /// Before a part that can start on this line and end on another. Taken only if its start does not fit.
    Hug,
}

impl Phrase {
    pub fn of(text: &str, style: Style) -> Self {
        Self::default().with(text, style)
    }

    pub fn with(mut self, text: &str, style: Style) -> Self {
        self.push(text, Look { style, is_marked: false });
        self
    }

    pub fn sign(self, sign: &str) -> Self {
        self.with(sign, Style::Sign)
    }

    pub fn then(mut self, next: &Phrase) -> Self {
        next.runs().for_each(|(text, look)| self.push(text, look));
        self
    }

    pub fn hint(self, hint: Hint) -> Self {
        self.with("", Style::Hint(hint))
    }

    /// A sign between spaces, which may start a line: the `⇓` of a judgement.
    pub fn relation(self, sign: &str) -> Self {
        self.sign(" ").hint(Hint::Break(Break::Clause)).sign(sign).sign(" ").hint(Hint::Align)
    }

    /// `⟨self, store⟩`
    pub fn with_store(&self, store: &Phrase) -> Self {
        let term = Self::of("⟨", Style::Sign).hint(Hint::Align).hint(Hint::Open).then(self).sign(", ");
        let term = if store.text() == "{}" { term } else { term.hint(Hint::Break(Break::Item)) };
        term.then(store).hint(Hint::Close).sign("⟩")
    }

    pub fn push(&mut self, text: &str, look: Look) {
        self.text.push_str(text);
        match self.runs.last_mut() {
            _ if matches!(look.style, Style::Hint(_)) => self.runs.push((self.text.len(), look)),
            Some((end, last)) if *last == look => *end = self.text.len(),
            _ if text.is_empty() => {}
            _ => self.runs.push((self.text.len(), look)),
        }
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// In a terminal's columns.
    pub fn width(&self) -> usize {
        self.text.width()
    }

    pub fn runs(&self) -> impl Iterator<Item = (&str, Look)> {
        let starts = std::iter::once(0).chain(self.runs.iter().map(|(end, _)| *end));
        starts.zip(&self.runs).map(|(start, (end, look))| (&self.text[start..*end], *look))
    }

    /// Writes the code point of each character that an output format cannot show.
    pub fn showing_only(self, can_show: fn(char) -> bool) -> Self {
        if self.text.chars().all(can_show) {
            return self;
        }
        let spell =
            |letter| if can_show(letter) { letter.into() } else { format!("<U+{:04X}>", u32::from(letter)) };
        let mut shown = Self::default();
        self.runs().for_each(|(text, look)| shown.push(&text.chars().map(spell).collect::<String>(), look));
        shown
    }

    /// How many spaces it starts with, and what is left without those at either end.
    pub fn trimmed(&self) -> (usize, Phrase) {
        let end = self.text.trim_end_matches(' ').len();
        let start = end - self.text[..end].trim_start_matches(' ').len();
        (start, self.slice(start..end))
    }

    /// Breaks a phrase that has no hints into lines of at most `width` columns, at spaces where it can.
    pub fn wrap(&self, width: usize) -> Vec<Phrase> {
        let (mut lines, mut start) = (Vec::new(), 0);
        while let Some(overflow) = overflow(&self.text[start..], width).map(|offset| start + offset) {
            let space = best_space(&self.text.as_bytes()[start..=overflow]);
            let (end, next) = space.map_or((overflow, overflow), |space| (start + space, start + space + 1));
            lines.push(self.slice(start..end));
            start = next;
        }
        lines.push(self.slice(start..self.text.len()));
        lines
    }

    fn slice(&self, range: Range<usize>) -> Self {
        let (mut slice, mut start) = (Self::default(), range.start);
        for (end, look) in &self.runs[self.runs.partition_point(|(end, _)| *end <= range.start)..] {
            slice.push(&self.text[start..range.end.min(*end)], *look);
            start = *end;
            if start >= range.end {
                break;
            }
        }
        slice
    }
}

/// The offset of the first character that does not fit. The first of all always does.
fn overflow(text: &str, width: usize) -> Option<usize> {
    let mut used = 0;
    text.char_indices().find_map(|(offset, letter)| {
        used += letter.width().unwrap_or(1);
        (used > width && offset > 0).then_some(offset)
    })
}

/// Where to break a line: late in it, outside as many brackets as can be, and between the parts of a construct.
fn best_space(line: &[u8]) -> Option<usize> {
    const BEFORE: [&str; 7] = [" in ", " then ", " else ", " | ", " || ", " ⇓ ", " → "];
    let mut depth = 0_isize;
    let spaces = line.iter().enumerate().filter_map(|(offset, byte)| {
        depth += isize::from(b"([{".contains(byte)) - isize::from(b")]}".contains(byte));
        (*byte == b' ' && offset > 0).then_some((offset, depth))
    });
    let is_natural = |offset: usize| {
        line[..offset].ends_with(b"=>")
            || b";,".contains(&line[offset - 1])
            || BEFORE.iter().any(|word| line[offset..].starts_with(word.as_bytes()))
    };
    let merit = |(offset, depth): &(usize, isize)| {
        (*offset >= line.len() * 2 / 3).then(|| (-depth, is_natural(*offset)))
    };
    spaces.max_by_key(merit).map(|(offset, _)| offset)
}
