//! Renaming, which never changes what a program prints or whether it is accepted.
//!
//! The renamed text is parsed and checked, and must have the same tree, with each name bound as before.

use std::mem::discriminant;

use gen_lsp_types as lsp;
use rustc_hash::{FxHashMap, FxHashSet};
use serde_json::Value;

use super::document::{Document, Settings};
use crate::diagnostic::Edit;
use crate::source::{Source, Span};
use crate::syntax::tree::{Spanned, Syntax};
use crate::syntax::{Mode, Token, Verdict, parse};
use crate::types::symbols::Symbol;
use crate::types::tree::{Kind, Predefined, Program, Tag};
use crate::types::{DatatypeId, Type};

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
        if !is_name(name) {
            return Err(format!("`{name}` cannot be a name"));
        }
        let edits: Vec<_> =
            self.occurrences(offset).map(|it| Edit { span: it.span, replacement: name.to_owned() }).collect();
        let (mut text, mut copied) = (String::new(), 0);
        for Edit { span, .. } in &edits {
            text.extend([&self.source[Span { start: copied, end: span.start }], name]);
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
        let mut pairs = self.syntax.lexemes.iter().zip(&renamed.syntax.lexemes);
        let (moved, _) =
            pairs.find(|(old, new)| old.token.starts_declaration() && old.column != new.column)?;
        Some(self.source.position(moved.span.start).line)
    }
}

fn is_name(text: &str) -> bool {
    let parse = parse(&Source::new("", text), Mode::Program);
    let first = parse.syntax.lexemes[0];
    let is_one_word = first.token == Token::Name && first.span.range() == (0..text.len());
    parse.verdict == Verdict::Sound && is_one_word && text != "_"
}

/// Whether the same tokens make the same forms.
fn is_same_tree(old: &Syntax, new: &Syntax) -> bool {
    fn forms<T>(syntax: &Syntax, nodes: &[Spanned<T>]) -> Vec<impl Eq + use<T>> {
        let tokens = |span: Span| syntax.lexeme_from(span.start)..syntax.lexeme_from(span.end);
        nodes.iter().map(|node| (discriminant(&node.kind), tokens(node.span))).collect()
    }
    old.lexemes.iter().map(|it| it.token).eq(new.lexemes.iter().map(|it| it.token))
        && forms(old, &old.expressions.raw) == forms(new, &new.expressions.raw)
        && forms(old, &old.patterns.raw) == forms(new, &new.patterns.raw)
        && forms(old, &old.annotations.raw) == forms(new, &new.annotations.raw)
}

/// Whether a value of the datatype can be inside the program's result, or an argument of `print` or `show`.
fn is_printed(program: &Program, datatype: DatatypeId) -> bool {
    let types = &program.types;
    let arguments = program.nodes.iter().filter_map(|node| match (&node.kind, &types[node.ty]) {
        (Kind::Predefined(Predefined::Print | Predefined::Show), Type::Function(argument, _)) => {
            Some(*argument)
        }
        _ => None,
    });
    let mut pending: Vec<_> = arguments.chain([program.nodes[program.body].ty]).collect();
    let mut seen = FxHashSet::default();
    while let Some(ty) = pending.pop() {
        match &types[ty] {
            _ if !seen.insert(ty) => {}
            Type::Data(id, _) if *id == datatype => return true,
            Type::Data(id, _) => {
                pending.extend(
                    types.datatypes[*id]
                        .constructors
                        .iter()
                        .filter_map(|&it| types.constructors[it].argument),
                );
            }
            // It prints as `<fn>`.
            Type::Function(..) => {}
            other => pending.extend(other.parts()),
        }
    }
    false
}
