//! The protocol's way of counting places: from 0, in the code units of an agreed encoding.

use gen_lsp_types as lsp;

use crate::source::{Source, Span};

const BYTE_ORDER_MARK: char = '\u{FEFF}';

#[derive(Clone, Copy, Default)]
pub(super) enum Encoding {
    Utf8,
    #[default]
    Utf16,
    Utf32,
}

impl Encoding {
    pub const ALL: [Self; 3] = [Self::Utf8, Self::Utf16, Self::Utf32];

    pub fn name(self) -> &'static str {
        match self {
            Self::Utf8 => "utf-8",
            Self::Utf16 => "utf-16",
            Self::Utf32 => "utf-32",
        }
    }

    fn units(self, character: char) -> u32 {
        match self {
            Self::Utf8 => character.len_utf8() as u32,
            Self::Utf16 => character.len_utf16() as u32,
            Self::Utf32 => 1,
        }
    }

    /// The offset of `column` in `line`. One that is past the end stands for the end.
    fn offset_in_line(self, line: &str, column: u32) -> usize {
        let mut units = 0;
        let is_reached = |&(_, character): &(usize, char)| {
            units += self.units(character);
            units > column
        };
        line.char_indices().find(is_reached).map_or(line.len(), |(offset, _)| offset)
    }

    /// The offset of `position` in a text as the client has it, with any line ends.
    pub fn offset_in(self, text: &str, position: lsp::Position) -> usize {
        let mut rest = text;
        for _ in 0..position.line {
            let Some(end) = rest.find(['\r', '\n']) else { return text.len() };
            rest = rest[end..].strip_prefix("\r\n").unwrap_or(&rest[end + 1..]);
        }
        let line = rest.split(['\r', '\n']).next().unwrap_or_default();
        text.len() - rest.len() + self.offset_in_line(line, position.character)
    }
}

/// Converts between the client's positions and offsets in a [`Source`].
pub(super) struct Positions {
    encoding: Encoding,
    /// The length of a byte order mark, which the client counts and the source lacks.
    first_line_shift: u32,
    /// For each character with fewer units than bytes: its end, and how many fewer there are up to there.
    savings: Vec<(u32, u32)>,
}

impl Positions {
    /// The source that a client's text is, and the places in it.
    pub fn read(name: &str, text: &str, encoding: Encoding) -> (Source, Self) {
        let unmarked = text.strip_prefix(BYTE_ORDER_MARK);
        let source = Source::new(name, unmarked.unwrap_or(text));
        let mut saved = 0;
        let savings = source.text().char_indices().filter_map(|(offset, character)| {
            let bytes = character.len_utf8() as u32;
            saved += bytes - encoding.units(character);
            (bytes > encoding.units(character)).then_some((offset as u32 + bytes, saved))
        });
        let first_line_shift = unmarked.map_or(0, |_| encoding.units(BYTE_ORDER_MARK));
        let positions = Self { encoding, first_line_shift, savings: savings.collect() };
        (source, positions)
    }

    pub fn offset(&self, source: &Source, position: lsp::Position) -> u32 {
        let line = source.line(position.line.saturating_add(1));
        let column = position.character.saturating_sub(self.shift(position.line));
        line.start + self.encoding.offset_in_line(&source[line], column) as u32
    }

    pub fn position(&self, source: &Source, offset: u32) -> lsp::Position {
        let number = source.position(offset).line;
        let Span { start, end } = source.line(number);
        let column = self.units_before(offset.min(end)) - self.units_before(start);
        lsp::Position::new(number - 1, column + self.shift(number - 1))
    }

    fn shift(&self, line: u32) -> u32 {
        if line == 0 { self.first_line_shift } else { 0 }
    }

    fn units_before(&self, offset: u32) -> u32 {
        let earlier = &self.savings[..self.savings.partition_point(|&(end, _)| end <= offset)];
        offset - earlier.last().map_or(0, |&(_, saved)| saved)
    }
}
