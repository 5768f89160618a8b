//! Source text, and places in it.

mod encoding;
pub mod limits;
mod span;

use std::ops::Index;

use encoding::Format;
pub use encoding::{DecodeError, decode};
pub use span::Span;

/// Characters are counted ahead in blocks of this many bytes, so that a column is cheap on a long line.
const BLOCK: usize = 128;

/// A program's text, decoded, with the name that messages call it by.
#[derive(Clone, Debug)]
pub struct Source {
    name: String,
    text: String,
    format: Format,
    line_starts: Vec<u32>,
    characters_before_block: Vec<u32>,
}

/// A place as people count it: both numbers start at 1, and columns count characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    pub line: u32,
    pub column: u32,
}

impl Source {
    /// Every line end in `text` becomes `\n`.
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Self {
        let mut text = text.into();
        let format = Format::of_text(&text);
        if text.contains('\r') {
            text = text.replace("\r\n", "\n").replace('\r', "\n");
        }
        let after_breaks = text.match_indices('\n').map(|(offset, _)| offset as u32 + 1);
        let line_starts = std::iter::once(0).chain(after_breaks).collect();
        let totals = text.as_bytes().chunks(BLOCK).scan(0, |total, block| {
            *total += count_characters(block);
            Some(*total)
        });
        let characters_before_block = std::iter::once(0).chain(totals).collect();
        Self { name: name.into(), text, format, line_starts, characters_before_block }
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn position(&self, offset: u32) -> Position {
        let offset = offset.min(self.text.len() as u32);
        let line = self.line_starts.partition_point(|&start| start <= offset);
        let column = self.characters_before(offset) - self.characters_before(self.line_starts[line - 1]);
        Position { line: line as u32, column: column + 1 }
    }

    /// The line with this number, without its line end. Past the last line, the end of the text.
    pub fn line(&self, number: u32) -> Span {
        let length = self.text.len() as u32;
        let start = self.line_starts.get(number as usize - 1).copied().unwrap_or(length);
        Span { start, end: self.line_starts.get(number as usize).map_or(length, |next| next - 1) }
    }

    fn characters_before(&self, offset: u32) -> u32 {
        let block = offset as usize / BLOCK;
        let rest = &self.text.as_bytes()[block * BLOCK..offset as usize];
        self.characters_before_block[block] + count_characters(rest)
    }
}

impl Index<Span> for Source {
    type Output = str;

    fn index(&self, span: Span) -> &str {
        &self.text[span.range()]
    }
}

fn count_characters(utf8: &[u8]) -> u32 {
    let is_continuation = |byte: u8| byte & 0xC0 == 0x80;
    utf8.iter().filter(|&&byte| !is_continuation(byte)).count() as u32
}
