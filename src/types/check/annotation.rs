//! From written types to types.

use super::Checker;
use super::expected::{Expected, Reason};
use super::scope::Namespace;
use crate::diagnostic::{Diagnostic, Suggestion};
use crate::source::Span;
use crate::stack::with_room;
use crate::syntax::tree::{Annotation, AnnotationId, Container};
use crate::types::symbols::Symbol;
use crate::types::{Type, TypeId};

impl Checker<'_> {
    pub(super) fn annotated(&mut self, id: AnnotationId) -> Expected {
        Expected::new(self.annotation(id), Reason::Annotation(self.syntax.annotations[id].span))
    }

    pub(super) fn annotation(&mut self, id: AnnotationId) -> TypeId {
        let ty = self.annotations[id].unwrap_or_else(|| with_room(|| self.read_annotation(id)));
        self.annotations[id] = Some(ty);
        self.check_size(ty, self.syntax.annotations[id].span);
        ty
    }

    fn read_annotation(&mut self, id: AnnotationId) -> TypeId {
        let ty = match &self.syntax.annotations[id].kind {
            Annotation::Name => return self.named_type(self.syntax.annotations[id].span),
            Annotation::Group(inner) => return self.annotation(*inner),
            Annotation::Record(fields) => {
                let fields = fields.iter().map(|&(label, field)| (label, self.annotation(field))).collect();
                return self.record_type(fields);
            }
            Annotation::Tuple(components) => {
                Type::Tuple(components.iter().map(|&it| self.annotation(it)).collect())
            }
            Annotation::Container(container, content) => {
                Type::container(*container, self.annotation(*content))
            }
            Annotation::Sum(left, right) => Type::Sum(self.annotation(*left), self.annotation(*right)),
            Annotation::Function(argument, result) => {
                Type::Function(self.annotation(*argument), self.annotation(*result))
            }
            Annotation::Missing => Type::Error,
        };
        self.intern(ty)
    }

    fn named_type(&mut self, span: Span) -> TypeId {
        if let Some(Symbol::Type(ty, _)) = self.look_up(Namespace::Types, span) {
            return ty;
        }
        if self.may_report() {
            self.report(self.unknown_type(span));
        }
        self.intern(Type::Error)
    }

    fn unknown_type(&self, span: Span) -> Diagnostic {
        let name = self.text(span);
        let error =
            Diagnostic::error(span, format!("there is no type called `{name}`")).label("not in scope");
        let meant = match name {
            "integer" | "nat" | "long" => "int",
            "boolean" => "bool",
            "void" => "unit",
            "str" => "string",
            _ if Container::of_word(name).is_some() => {
                return error.note(format!("say what it holds, as in `int {name}`"));
            }
            _ if self.is_inside_own_abbreviation(span) => {
                return error.note("a `type` abbreviation cannot be recursive, but a `datatype` can");
            }
            _ => return self.explain_unbound(error, Namespace::Types),
        };
        error.suggest(Suggestion::replace(format!("write `{meant}`"), span, meant))
    }

    fn is_inside_own_abbreviation(&self, name: Span) -> bool {
        let before = &self.syntax.lexemes[..self.syntax.lexeme_from(name.start)];
        let keyword = before.iter().rposition(|lexeme| lexeme.token.starts_declaration());
        keyword.and_then(|keyword| before.get(keyword..keyword + 2)).is_some_and(|start| {
            self.text(start[0].span) == "type" && self.text(start[1].span) == self.text(name)
        })
    }
}
