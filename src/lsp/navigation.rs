//! What a name stands for: its definition and its uses.

use gen_lsp_types as lsp;

use super::document::{Document, Occurrence};

impl Document {
    /// All the names that stand for the same thing as the one at `offset`.
    pub(super) fn occurrences(&self, offset: u32) -> impl Iterator<Item = &Occurrence> {
        let symbol = self.name_at(offset).map(|name| name.symbol);
        self.names.iter().filter(move |other| Some(other.symbol) == symbol)
    }

    pub(super) fn definition(&self, offset: u32) -> Option<lsp::Location> {
        self.occurrences(offset).find(|it| it.defines).map(|it| self.location(it.span))
    }

    pub(super) fn references(&self, offset: u32, with_definition: bool) -> Vec<lsp::Location> {
        self.occurrences(offset)
            .filter(|it| with_definition || !it.defines)
            .map(|it| self.location(it.span))
            .collect()
    }
}
