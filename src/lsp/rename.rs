//! Renaming, which never changes what a program prints or whether it is accepted.
//!
//! The renamed text is parsed and checked, and must have the same tree, with each name bound as before.

use std::mem::{Discriminant, discriminant};
use std::ops::Range;

use gen_lsp_types as lsp;
use rustc_hash::{FxHashMap, FxHashSet};
use serde_json::Value;

use super::document::{Document, Settings};
use super::printed::is_printed;
use crate::diagnostic::Edit;
use crate::source::{Source, Span};
use crate::syntax::tree::{Pat, Spanned, Syntax};
use crate::syntax::{Lexeme, Mode, Token, Verdict, parse};
use crate::types::symbols::Symbol;
use crate::types::tree::Tag;

impl Document {
    /// The name at `offset`, or `None` if the program defines none there. The error says why it has to stay.
    pub(super) fn prepare_rename(&self, offset: u32) -> Result<Option<lsp::Range>, String> {
        let Some(name) = self.definition(offset).and(self.name_at(offset)) else { return Ok(None) };
        let (program, word) = (&self.analysis.program, &self.source[name.span]);
        match name.symbol {
            _ if !self.analysis.parsed => {
                Err(format!("a syntax error may hide uses of `{word}`: fix it first"))
            }
            Symbol::Variable(it) if program.store.iter().flatten().any(|cell| cell.variable == it) => {
                Err(format!("`{word}` is a store cell, so its name is part of what the program prints"))
            }
            Symbol::Constructor(Tag::Declared(it))
                if is_printed(program, program.types.constructors[it].datatype) =>
            {
                Err(format!(
                    "the program prints or shows values of this datatype, so `{word}` is part of its result"
                ))
            }
            _ => Ok(Some(self.range(name.span))),
        }
    }

    /// A workspace edit, or the reason for refusing.
    pub(super) fn rename(&self, offset: u32, name: &str, settings: &Settings) -> Result<Value, String> {
        self.prepare_rename(offset)?.ok_or("only a name that the program defines can be renamed")?;
        check_spelling(self.name_at(offset).map_or("", |it| &self.source[it.span]), name)?;
        // In `{a}` the name is a label too, which has to stay.
        let puns: FxHashSet<_> =
            named_fields(&self.syntax).filter(|(label, name)| label == name).map(|it| it.0).collect();
        let edit = |span: Span| {
            let label =
                if puns.contains(&span) { format!("{} = ", &self.source[span]) } else { String::new() };
            Edit { span, replacement: label + name }
        };
        let edits: Vec<_> = self.occurrences(offset).map(|it| edit(it.span)).collect();
        let (mut text, mut copied) = (String::new(), 0);
        for Edit { span, replacement } in &edits {
            text.extend([&self.source[Span { start: copied, end: span.start }], replacement]);
            copied = span.end;
        }
        text += &self.source.text()[copied as usize..];
        let renamed = Document::new(self.uri.clone(), self.version, &text, settings, self.client);
        if !renamed.analysis.parsed || !is_same_tree(&self.syntax, &renamed.syntax) {
            return Err(match self.moved_line(&renamed) {
                Some(line) => format!(
                    "`{name}` would move code on line {line} sideways, and change where the layout rule ends it: format the program first"
                ),
                None => format!("`{name}` has a meaning of its own in one of these places"),
            });
        }
        if renamed.bindings() != self.bindings()
            || renamed.analysis.is_rejected() != self.analysis.is_rejected()
        {
            return Err(format!("`{name}` would clash with another name"));
        }
        Ok(self.workspace_edit(&edits))
    }

    /// For each name, the index of the name that defines it.
    fn bindings(&self) -> Vec<Option<usize>> {
        let definitions = self.names.iter().enumerate().filter(|(_, it)| it.defines);
        let definitions: FxHashMap<_, _> = definitions.map(|(index, it)| (it.symbol, index)).collect();
        self.names.iter().map(|it| definitions.get(&it.symbol).copied()).collect()
    }

    /// The first line with a declaration that stands in another column in `renamed`.
    fn moved_line(&self, renamed: &Document) -> Option<u32> {
        let mut pairs = lexemes(&self.syntax).into_iter().zip(lexemes(&renamed.syntax));
        let (moved, _) =
            pairs.find(|(old, new)| old.token.starts_declaration() && old.column != new.column)?;
        Some(self.source.position(moved.span.start).line)
    }
}

/// A type variable keeps its quotes, which say whether it has equality.
fn check_spelling(old: &str, new: &str) -> Result<(), String> {
    let quotes = &old[..old.len() - old.trim_start_matches('\'').len()];
    match new.strip_prefix(quotes) {
        Some(word) if is_name(word) => Ok(()),
        _ if quotes.is_empty() => Err(format!("`{new}` cannot be a name")),
        _ => Err(format!("`{new}` cannot be a name for `{old}`: write one such as `{quotes}item`")),
    }
}

fn is_name(text: &str) -> bool {
    let parse = parse(&Source::new("", text), Mode::Program);
    let first = parse.syntax.lexemes[0];
    let is_one_word = first.token == Token::Name && first.span.range() == (0..text.len());
    parse.verdict == Verdict::Sound && is_one_word && text != "_"
}

/// The label and the name of each field like `a = b` or `a` in a record pattern.
fn named_fields(syntax: &Syntax) -> impl Iterator<Item = (Span, Span)> {
    let fields = syntax.patterns.iter().flat_map(|pattern| match &pattern.kind {
        Pat::Record(fields) => &fields[..],
        _ => &[],
    });
    let fields = fields.map(|&(label, field)| (label, &syntax.patterns[field]));
    fields
        .filter(|(_, field)| matches!(field.kind, Pat::Binder | Pat::Name))
        .map(|(label, it)| (label, it.span))
}

/// The lexemes without the `a =` of each `{a = b}`, so that it looks like the `{a}` that it may come from.
fn lexemes(syntax: &Syntax) -> Vec<Lexeme> {
    let labels = named_fields(syntax)
        .flat_map(|(label, name)| syntax.lexeme_from(label.start)..syntax.lexeme_from(name.start));
    let labels: FxHashSet<_> = labels.collect();
    syntax
        .lexemes
        .iter()
        .enumerate()
        .filter(|(index, _)| !labels.contains(index))
        .map(|(_, &it)| it)
        .collect()
}

/// Whether the same tokens make the same forms.
fn is_same_tree(old: &Syntax, new: &Syntax) -> bool {
    fn forms<'s, T: 's>(
        lexemes: &[Lexeme],
        nodes: impl Iterator<Item = &'s Spanned<T>>,
    ) -> Vec<(Discriminant<T>, Range<usize>)> {
        let index = |offset| lexemes.partition_point(|it| it.span.start < offset);
        nodes.map(|node| (discriminant(&node.kind), index(node.span.start)..index(node.span.end))).collect()
    }
    let outline = |syntax: &Syntax| {
        let lexemes = lexemes(syntax);
        let Syntax { expressions, patterns, annotations, .. } = syntax;
        let patterns = patterns.iter().filter(|it| !matches!(it.kind, Pat::Binder | Pat::Name));
        let tokens = Vec::from_iter(lexemes.iter().map(|it| it.token));
        (
            tokens,
            forms(&lexemes, expressions.iter()),
            forms(&lexemes, patterns),
            forms(&lexemes, annotations.iter()),
        )
    };
    outline(old) == outline(new)
}
