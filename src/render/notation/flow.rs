//! Lays a long phrase out in indented lines, in the formatter's style, by the hints that were left in it.
//!
//! ```text
//! 3 * (if n = 0 then 1 else n * f (n - 1))       ⟹       3 * (
//!                                                          if n = 0 then 1
//!                                                          else n * f (n - 1)
//!                                                        )
//! ```
//!
//! This is Oppen's algorithm ("Prettyprinting", 1980), but a group is indented from the line on which it starts.
//! Under Wadler's, which the formatter uses, the indentation would grow with each frame of an evaluation context.

use unicode_width::UnicodeWidthStr;

use super::phrase::{Break, Hint, Phrase, Style};

const INDENT: usize = 2;

#[derive(Clone, Copy, Default)]
struct Group {
    /// The indentation of the line on which it starts.
    margin: usize,
    /// How many lines come before that one.
    line: usize,
    /// How many come before the line on which its latest item starts.
    item_line: usize,
    fits: bool,
    has_broken: bool,
}

#[derive(Default)]
struct Page {
    width: usize,
    lines: Vec<Phrase>,
    line: Phrase,
    column: usize,
    margin: usize,
    group: Group,
    outer: Vec<Group>,
}

impl Phrase {
    /// Lines of at most `width` columns, which start with their indentation and hold no hints.
    pub fn lay_out(&self, width: usize) -> Vec<Phrase> {
        let whole = Group { fits: self.width() <= width, ..Group::default() };
        let mut page = Page { width, group: whole, ..Page::default() };
        for ((text, look), stretch) in self.runs().zip(self.stretches()) {
            match look.style {
                Style::Hint(hint) => page.follow(hint, page.column.saturating_add(stretch) <= width),
                _ => {
                    page.line.push(text, look);
                    page.column += text.width();
                }
            }
        }
        page.end_line();
        page.lines
    }

    /// For each hint, how many columns after it must fit on its line for it to break nothing.
    fn stretches(&self) -> Vec<usize> {
        // Going back from the end, a place is the number of columns after it.
        let (mut here, mut offset, mut next_break) = (0_usize, self.text().len(), 0);
        // For each group that is open: the first break after it, and its own next break.
        let mut groups = vec![(0, 0)];
        let runs: Vec<_> = self.runs().collect();
        let mut stretches = vec![0; runs.len()];
        for ((text, look), stretch) in runs.into_iter().zip(&mut stretches).rev() {
            let end = match look.style {
                Style::Hint(Hint::Close) => {
                    groups.push((next_break, next_break));
                    here
                }
                Style::Hint(Hint::Open) => groups.pop().map_or(0, |(after, _)| after),
                Style::Hint(Hint::Break(kind)) => {
                    // A space before a break takes no room.
                    let place = here + usize::from(self.text()[..offset].ends_with(' '));
                    let own = groups.last_mut().map_or(0, |(_, own)| std::mem::replace(own, place));
                    let any = std::mem::replace(&mut next_break, place);
                    if kind == Break::Hug { any } else { own }
                }
                _ => here,
            };
            *stretch = here.saturating_sub(end);
            (here, offset) = (here + text.width(), offset - text.len());
        }
        stretches
    }
}

impl Page {
    fn follow(&mut self, hint: Hint, fits: bool) {
        match hint {
            Hint::Open => {
                let line = self.lines.len();
                let inner = Group { margin: self.margin, line, item_line: line, fits, has_broken: false };
                self.outer.push(std::mem::replace(&mut self.group, inner));
            }
            Hint::Close => {
                let inner = std::mem::replace(&mut self.group, self.outer.pop().unwrap_or_default());
                if inner.line == self.lines.len() {
                    self.margin = inner.margin;
                }
            }
            Hint::Align if self.column <= self.margin + self.width / 4 => self.margin = self.column,
            Hint::Align => self.margin += INDENT,
            Hint::Break(kind) => self.offer(kind, fits),
        }
    }

    fn offer(&mut self, kind: Break, fits: bool) {
        let (is_wanted, indent) = match kind {
            Break::Clause | Break::FirstArm => (!self.group.fits, 0),
            Break::Block => (!self.group.fits, INDENT),
            Break::Closer => (self.group.has_broken, 0),
            Break::Body | Break::Hug => (!fits, INDENT),
            Break::Item => (!fits || self.group.item_line < self.lines.len(), 0),
        };
        let margin = (self.group.margin + indent).min(self.width / 2);
        if is_wanted && self.column <= margin {
            // A break would gain nothing, so what follows lines up where it is.
            self.margin = self.column;
        } else if is_wanted {
            self.end_line();
            let bar = if kind == Break::FirstArm { "| " } else { "" };
            self.line = Phrase::of(&format!("{:margin$}{bar}", ""), Style::Code);
            (self.margin, self.column, self.group.has_broken) = (margin, margin + bar.len(), true);
        }
        self.group.item_line = self.lines.len();
    }

    /// A line that is still too long is wrapped like prose.
    fn end_line(&mut self) {
        let (indent, line) = std::mem::take(&mut self.line).trimmed();
        let hang = if indent + line.width() > self.width { INDENT } else { 0 };
        for (position, piece) in line.wrap(self.width.saturating_sub(indent + hang).max(1)).iter().enumerate()
        {
            let indent = if position == 0 { indent } else { indent + hang };
            self.lines.push(Phrase::of(&" ".repeat(indent), Style::Code).then(piece));
        }
    }
}

/// Both ends stay, since a store or a type comes last.
pub fn without_middle(mut lines: Vec<Phrase>, most: usize) -> Vec<Phrase> {
    if lines.len() > most {
        lines.splice(most / 2..lines.len() - (most - 1) / 2, [Phrase::of("⋮", Style::Sign)]);
    }
    lines
}
