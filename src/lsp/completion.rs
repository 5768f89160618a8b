//! The words that could be written at the cursor.

use std::collections::{BTreeMap, BTreeSet};

use gen_lsp_types::{CompletionItem, CompletionItemKind};

use super::document::Document;
use super::highlight::Role;
use crate::source::Span;
use crate::syntax::Token;
use crate::syntax::tree::{Annotation, Container, Expr, Pat};

impl Document {
    pub(super) fn completions(&self, offset: u32) -> Vec<CompletionItem> {
        let before = &self.syntax.lexemes[..self.syntax.lexeme_from(offset)];
        let is_in_comment = self.syntax.comments.iter().any(|it| it.start < offset && offset < it.end);
        match before {
            _ if is_in_comment => Vec::new(),
            [.., last] if last.token == Token::String && offset < last.span.end => Vec::new(),
            [.., last] if last.token == Token::Hash => self.labels(),
            [.., hash, label] if hash.token == Token::Hash && offset <= label.span.end => self.labels(),
            // A scope ends with its last token, and the cursor may be past that.
            _ => self.words_in_scope(before.last().map_or(offset, |last| last.span.end.min(offset))),
        }
    }

    fn words_in_scope(&self, offset: u32) -> Vec<CompletionItem> {
        let definitions = self.analysis.symbols.definitions.iter();
        let in_scope =
            definitions.filter(|it| it.span.is_none() || (it.scope.start < offset && offset <= it.scope.end));
        let innermost: BTreeMap<_, _> =
            in_scope.map(|it| ((self.role(it.symbol) == Role::Type, &*it.name), it.symbol)).collect();
        let names =
            innermost.into_iter().filter(|((_, name), _)| !name.is_empty()).map(|((_, name), symbol)| {
                let kind = self.completion_kind(self.role(symbol));
                CompletionItem { detail: self.describe(symbol), ..item(name, kind) }
            });
        let keywords = Token::RESERVED.iter().map(|it| it.0).chain(["as", "exception", "when"]);
        let keywords = keywords.map(|word| item(word, CompletionItemKind::Keyword));
        let containers =
            [Container::List, Container::Maybe].map(|it| item(it.word(), self.completion_kind(Role::Type)));
        names.chain(keywords).chain(containers).collect()
    }

    fn completion_kind(&self, role: Role) -> CompletionItemKind {
        match (role, self.client.later_completion_kinds) {
            (Role::Function, _) => CompletionItemKind::Function,
            (Role::Constructor, true) => CompletionItemKind::EnumMember,
            (Role::Constructor, false) => CompletionItemKind::Constructor,
            (Role::Type, true) => CompletionItemKind::Struct,
            (Role::Type, false) => CompletionItemKind::Class,
            _ => CompletionItemKind::Variable,
        }
    }

    /// The record comes after `#label`, so any label in the program may be meant.
    fn labels(&self) -> Vec<CompletionItem> {
        let labels: BTreeSet<_> = self.label_spans().map(|span| &self.source[span]).collect();
        labels.into_iter().map(|label| item(label, CompletionItemKind::Field)).collect()
    }

    /// The labels in records, and in their patterns and types.
    pub(super) fn label_spans(&self) -> impl Iterator<Item = Span> {
        let in_values = self.syntax.expressions.iter().flat_map(|expression| match &expression.kind {
            Expr::Record(fields) => &fields[..],
            _ => &[],
        });
        let in_types = self.syntax.annotations.iter().flat_map(|annotation| match &annotation.kind {
            Annotation::Record(fields) => &fields[..],
            _ => &[],
        });
        let in_patterns = self.syntax.patterns.iter().flat_map(|pattern| match &pattern.kind {
            Pat::Record(fields) => &fields[..],
            _ => &[],
        });
        in_values
            .map(|field| field.0)
            .chain(in_patterns.map(|field| field.0))
            .chain(in_types.map(|field| field.0))
            .filter(|span| span.start < span.end)
    }
}

fn item(label: &str, kind: CompletionItemKind) -> CompletionItem {
    CompletionItem { label: label.to_owned(), kind: Some(kind), ..CompletionItem::default() }
}
