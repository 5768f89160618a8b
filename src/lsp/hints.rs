//! Inferred types, on hover and as inlay hints.

use gen_lsp_types as lsp;
use rustc_hash::FxHashSet;

use super::document::Document;
use crate::source::Span;
use crate::syntax::tree::{Binding, Declaration, Expr, Pat};
use crate::types::symbols::Symbol;
use crate::types::tree::{Kind, Tag};
use crate::types::{Type, TypeId, TypeNamer};

impl Document {
    pub(super) fn hover(&self, offset: u32) -> Option<lsp::Hover> {
        let types = &self.analysis.program.types;
        let name = self.name_at(offset).filter(|name| offset < name.span.end || self.is_blank(offset));
        let (span, text) = match name {
            Some(name) => {
                let inferred =
                    || Some(types.display(self.type_at(name.span.start).filter(|it| it.0 == name.span)?.1));
                let (word, declared) = (&self.source[name.span], self.describe(name.symbol));
                match name.symbol {
                    Symbol::Type(_, place) => {
                        let (head, definition) = (self.parameters(place) + word, declared?);
                        let is_own = definition == head;
                        (
                            name.span,
                            if is_own {
                                format!("type {head}")
                            } else {
                                format!("type {head} = {definition}")
                            },
                        )
                    }
                    _ => (name.span, format!("{word} : {}", inferred().or(declared)?)),
                }
            }
            None if self.is_blank(offset) => return None,
            None => self.type_at(offset).map(|(span, ty)| (span, types.display(ty)))?,
        };
        let contents = lsp::MarkupContent::new(lsp::MarkupKind::Markdown, format!("```l3\n{text}\n```"));
        Some(lsp::Hover::new(contents.into(), Some(self.range(span))))
    }

    /// What comes before the name of the type that is declared at `place`: nothing, `'a ` or `('a, 'b) `.
    fn parameters(&self, place: Option<Span>) -> String {
        let declarations = self.syntax.expressions.iter().flat_map(|expression| match &expression.kind {
            Expr::Declarations(declarations, _) => &declarations[..],
            _ => &[],
        });
        let parameters = declarations.flat_map(|declaration| match &declaration.kind {
            Declaration::Abbreviation(head, _) | Declaration::Datatype(head, _)
                if Some(head.name) == place =>
            {
                &head.parameters[..]
            }
            _ => &[],
        });
        match &Vec::from_iter(parameters.map(|&span| &self.source[span]))[..] {
            [] => String::new(),
            [only] => format!("{only} "),
            several => format!("({}) ", several.join(", ")),
        }
    }

    /// Whether no token is at `offset`.
    fn is_blank(&self, offset: u32) -> bool {
        let started = self.syntax.lexemes.partition_point(|lexeme| lexeme.span.start <= offset);
        self.syntax.lexemes[..started].last().is_none_or(|lexeme| lexeme.span.end <= offset)
    }

    /// The smallest expression around `offset`, and its type before any upcast.
    fn type_at(&self, offset: u32) -> Option<(Span, TypeId)> {
        let nodes = self.analysis.program.nodes.iter_enumerated();
        let written = nodes.filter(|(_, node)| !matches!(node.kind, Kind::Upcast(_) | Kind::Mismatch(_)));
        let around = written.filter(|(_, node)| node.span.range().contains(&(offset as usize)));
        let (id, node) = around.rev().min_by_key(|(_, node)| node.span.range().len())?;
        Some((node.span, self.analysis.symbols.abbreviated_nodes.get(&id).copied().unwrap_or(node.ty)))
    }

    /// `ty`, which belongs to `symbol`, with the abbreviations that the program used for it.
    fn abbreviated(&self, symbol: Symbol, ty: TypeId) -> TypeId {
        self.analysis.symbols.abbreviated_symbols.get(&symbol).copied().unwrap_or(ty)
    }

    /// The type of a symbol that has the same one at every use.
    pub(super) fn describe(&self, symbol: Symbol) -> Option<String> {
        let program = &self.analysis.program;
        let brief = |ty| TypeNamer::default().brief(&program.types, self.abbreviated(symbol, ty));
        match symbol {
            Symbol::Variable(variable) => Some(brief(program.variables[variable].ty)),
            Symbol::Type(ty, _) => Some(brief(ty)),
            Symbol::Constructor(Tag::Declared(id)) => {
                let (types, constructor) = (&program.types, &program.types.constructors[id]);
                let parameters = types.datatypes[constructor.datatype].parameters.iter();
                let parameters = parameters.map(|&it| types.intern(Type::Variable(it))).collect();
                let result = types.intern(Type::Data(constructor.datatype, parameters));
                let function =
                    |argument| types.intern(Type::Function(self.abbreviated(symbol, argument), result));
                Some(TypeNamer::default().brief(types, constructor.argument.map_or(result, function)))
            }
            _ => None,
        }
    }

    /// A hint wherever an annotation has been left out.
    pub(super) fn inlay_hints(&self, view: Span) -> Vec<lsp::InlayHint> {
        let mut places: Vec<_> = self
            .unannotated_variables()
            .chain(self.syntax.bindings().filter_map(|it| self.result(it)))
            .collect();
        places.retain(|&(offset, ty)| {
            (view.start..=view.end).contains(&offset) && self.analysis.program.types[ty] != Type::Error
        });
        places.sort_by_key(|&(offset, _)| offset);
        let mut namer = TypeNamer::default();
        let hint = |(offset, ty)| lsp::InlayHint {
            position: self.position(offset),
            label: lsp::Label::String(format!(": {}", namer.brief(&self.analysis.program.types, ty))),
            kind: Some(lsp::InlayHintKind::Type),
            padding_left: Some(true),
            padding_right: None,
            text_edits: None,
            tooltip: None,
            data: None,
        };
        places.into_iter().map(hint).collect()
    }

    /// The type of the variable that is defined at `span`.
    fn type_defined_at(&self, span: Span) -> Option<TypeId> {
        match self.name_at(span.start).filter(|name| name.defines && name.span == span)?.symbol {
            symbol @ Symbol::Variable(variable) => {
                Some(self.abbreviated(symbol, self.analysis.program.variables[variable].ty))
            }
            _ => None,
        }
    }

    fn unannotated_variables(&self) -> impl Iterator<Item = (u32, TypeId)> {
        let needs_no_hint =
            |binding: &&Binding| binding.annotation.is_some() || !binding.parameters.is_empty();
        let targets: FxHashSet<_> =
            self.syntax.bindings().filter(needs_no_hint).map(|it| it.target).collect();
        // Backwards, each pattern comes just before its parts.
        let mut annotated_from = u32::MAX;
        self.syntax.patterns.iter_enumerated().rev().filter_map(move |(id, pattern)| {
            if targets.contains(&id) || matches!(pattern.kind, Pat::Annotated(..)) {
                annotated_from = annotated_from.min(pattern.span.start);
            }
            let ty = self.type_defined_at(pattern.span).filter(|_| pattern.span.start < annotated_from)?;
            Some((pattern.span.end, ty))
        })
    }

    /// Where a function's result annotation would go, and what it would be.
    fn result(&self, binding: &Binding) -> Option<(u32, TypeId)> {
        let last = binding.parameters.last().filter(|_| binding.annotation.is_none())?;
        let whole = self.type_defined_at(self.syntax.patterns[binding.target].span)?;
        let types = &self.analysis.program.types;
        let result = binding.parameters.iter().try_fold(whole, |ty, _| match types[types.unfold(ty)] {
            Type::Function(_, result) => Some(result),
            _ => None,
        })?;
        Some((self.syntax.patterns[*last].span.end, result))
    }
}
