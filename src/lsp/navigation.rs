//! What a name stands for: its definition, its uses, and renaming them all.

use gen_lsp_types as lsp;
use rustc_hash::FxHashMap;

use super::Settings;
use super::document::{Document, Occurrence};
use crate::diagnostic::Edit;
use crate::source::{Source, Span};
use crate::syntax::{Mode, Token, Verdict, parse};

impl Document {
    /// All the names that stand for the same thing as the one at `offset`.
    fn occurrences(&self, offset: u32) -> impl Iterator<Item = &Occurrence> {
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

    pub(super) fn renamable(&self, offset: u32) -> Option<lsp::Range> {
        self.definition(offset).and(self.name_at(offset)).map(|name| self.range(name.span))
    }

    /// Refuses a name that would make any name in the program stand for something else.
    pub(super) fn rename(
        &self,
        offset: u32,
        name: &str,
        settings: &Settings,
    ) -> Result<lsp::WorkspaceEdit, String> {
        self.renamable(offset).ok_or("only a name that the program defines can be renamed")?;
        if !is_name(name) {
            return Err(format!("`{name}` cannot be a name"));
        }
        let spans: Vec<Span> = self.occurrences(offset).map(|it| it.span).collect();
        let (mut text, mut copied) = (String::new(), 0);
        for span in &spans {
            text.extend([&self.source[Span { start: copied, end: span.start }], name]);
            copied = span.end;
        }
        text += &self.source.text()[copied as usize..];
        let renamed = Document::new(self.uri.clone(), text, settings);
        if renamed.bindings() != self.bindings()
            || (renamed.analysis.is_rejected() && !self.analysis.is_rejected())
        {
            return Err(format!("`{name}` would clash with another name"));
        }
        Ok(self.workspace_edit(&Vec::from_iter(
            spans.into_iter().map(|span| Edit { span, replacement: name.to_owned() }),
        )))
    }

    /// For each name, the index of the name that defines it.
    fn bindings(&self) -> Vec<Option<usize>> {
        let definitions = self.names.iter().enumerate().filter(|(_, it)| it.defines);
        let definitions: FxHashMap<_, _> = definitions.map(|(index, it)| (it.symbol, index)).collect();
        self.names.iter().map(|it| definitions.get(&it.symbol).copied()).collect()
    }
}

fn is_name(text: &str) -> bool {
    let parse = parse(&Source::new("", text), Mode::Program);
    let first = parse.syntax.lexemes[0];
    parse.verdict == Verdict::Sound && first.token == Token::Name && first.span.range() == (0..text.len())
}
