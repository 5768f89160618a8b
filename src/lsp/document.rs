//! An open document, and the protocol's way of counting places in it: from 0, in UTF-16 code units.

use gen_lsp_types as lsp;

use super::Settings;
use crate::source::{Source, Span};
use crate::syntax::tree::Syntax;
use crate::syntax::{Mode, parse};
use crate::types::symbols::Symbol;
use crate::types::{Analysis, analyse};

pub(super) struct Document {
    pub uri: lsp::Uri,
    pub source: Source,
    pub syntax: Syntax,
    pub analysis: Analysis,
    /// Every name that defines or refers to something, in order.
    pub names: Vec<Occurrence>,
    /// The offsets of the characters that take two code units.
    wide_characters: Vec<u32>,
}

#[derive(Clone, Copy)]
pub(super) struct Occurrence {
    pub span: Span,
    pub symbol: Symbol,
    pub defines: bool,
}

impl Document {
    pub fn new(uri: lsp::Uri, mut text: String, settings: &Settings) -> Self {
        if text.starts_with('\u{FEFF}') {
            // The client counts the byte order mark that it left in, so something must hold its place.
            text.replace_range(..'\u{FEFF}'.len_utf8(), " ");
        }
        let source = Source::new(uri.as_ref(), text);
        let analysis = analyse(&source, settings.dialect, &settings.cells);
        let uses =
            analysis.symbols.uses.iter().map(|&(span, symbol)| Occurrence { span, symbol, defines: false });
        let definitions = analysis.symbols.definitions.iter();
        let definitions = definitions
            .filter_map(|it| Some(Occurrence { span: it.span?, symbol: it.symbol, defines: true }));
        let mut names: Vec<_> = uses.chain(definitions).filter(|it| it.span.start < it.span.end).collect();
        names.sort_by_key(|it| it.span);
        let wide = source.text().char_indices().filter(|(_, character)| character.len_utf16() == 2);
        let wide_characters = wide.map(|(offset, _)| offset as u32).collect();
        Self { uri, syntax: parse(&source, Mode::Program).syntax, source, analysis, names, wide_characters }
    }

    pub fn text_after(self, changes: Vec<lsp::TextDocumentContentChangeEvent>) -> String {
        use lsp::TextDocumentContentChangeEvent as Change;
        changes.into_iter().fold(
            self.source.with_line_ends(self.source.text()),
            |text, change| match change {
                Change::TextDocumentContentChangeWholeDocument(whole) => whole.text,
                Change::TextDocumentContentChangePartial(part) => {
                    let old = Source::new("", text);
                    let (span, text) = (span_in(&old, part.range), old.text());
                    let (before, after) = (&text[..span.start as usize], &text[span.end as usize..]);
                    old.with_line_ends(before) + &part.text + &old.with_line_ends(after)
                }
            },
        )
    }

    pub fn offset(&self, position: lsp::Position) -> u32 {
        offset_in(&self.source, position)
    }

    pub fn span(&self, range: lsp::Range) -> Span {
        span_in(&self.source, range)
    }

    pub fn position(&self, offset: u32) -> lsp::Position {
        let place = self.source.position(offset);
        let wide_before = |offset| self.wide_characters.partition_point(|&wide| wide < offset) as u32;
        let extra_units = wide_before(offset) - wide_before(self.source.line(place.line).start);
        lsp::Position::new(place.line - 1, place.column - 1 + extra_units)
    }

    pub fn range(&self, span: Span) -> lsp::Range {
        lsp::Range::new(self.position(span.start), self.position(span.end))
    }

    pub fn location(&self, span: Span) -> lsp::Location {
        lsp::Location::new(self.uri.clone(), self.range(span))
    }

    /// The name that the cursor is in, or at the end of.
    pub fn name_at(&self, offset: u32) -> Option<Occurrence> {
        let started = self.names.partition_point(|it| it.span.start <= offset);
        self.names[..started].last().copied().filter(|it| offset <= it.span.end)
    }
}

/// A position past the end of its line, or of the text, stands for that end.
fn offset_in(source: &Source, position: lsp::Position) -> u32 {
    let line = source.line(position.line.saturating_add(1));
    let mut units = 0;
    let is_reached = |&(_, character): &(usize, char)| {
        units += character.len_utf16() as u32;
        units > position.character
    };
    source[line].char_indices().find(is_reached).map_or(line.end, |(offset, _)| line.start + offset as u32)
}

fn span_in(source: &Source, range: lsp::Range) -> Span {
    let start = offset_in(source, range.start);
    Span { start, end: offset_in(source, range.end).max(start) }
}
