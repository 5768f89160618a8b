//! One version of an open text, parsed and checked.

use gen_lsp_types as lsp;

use super::capabilities::Client;
use super::positions::Positions;
use crate::dialect::{CellSetting, Dialect};
use crate::source::{Source, Span};
use crate::syntax::tree::Syntax;
use crate::syntax::{Mode, parse};
use crate::types::symbols::Symbol;
use crate::types::{Analysis, analyse};

/// How every document is to be read.
#[derive(Clone)]
pub struct Settings {
    pub dialect: Dialect,
    pub cells: Vec<CellSetting>,
}

pub(super) struct Document {
    pub uri: lsp::Uri,
    pub version: i32,
    pub client: Client,
    pub source: Source,
    pub syntax: Syntax,
    pub analysis: Analysis,
    /// Every name that defines or refers to something, in order.
    pub names: Vec<Occurrence>,
    positions: Positions,
}

#[derive(Clone, Copy)]
pub(super) struct Occurrence {
    pub span: Span,
    pub symbol: Symbol,
    pub defines: bool,
}

impl Document {
    pub fn new(uri: lsp::Uri, version: i32, text: &str, settings: &Settings, client: Client) -> Self {
        let (source, positions) = Positions::read(uri.as_ref(), text, client.encoding);
        let analysis = analyse(&source, settings.dialect, &settings.cells);
        let uses =
            analysis.symbols.uses.iter().map(|&(span, symbol)| Occurrence { span, symbol, defines: false });
        let definitions = analysis.symbols.definitions.iter();
        let definitions = definitions
            .filter_map(|it| Some(Occurrence { span: it.span?, symbol: it.symbol, defines: true }));
        let mut names: Vec<_> = uses.chain(definitions).filter(|it| it.span.start < it.span.end).collect();
        // A type variable is defined by its first use.
        names.sort_by_key(|it| (it.span, !it.defines));
        names.dedup_by_key(|it| it.span);
        let syntax = parse(&source, Mode::Program).syntax;
        Self { uri, version, client, source, syntax, analysis, names, positions }
    }

    pub fn offset(&self, position: lsp::Position) -> u32 {
        self.positions.offset(&self.source, position)
    }

    pub fn span(&self, range: lsp::Range) -> Span {
        let start = self.offset(range.start);
        Span { start, end: self.offset(range.end).max(start) }
    }

    pub fn position(&self, offset: u32) -> lsp::Position {
        self.positions.position(&self.source, offset)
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
