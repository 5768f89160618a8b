//! From written types to types.

use super::Checker;
use super::expected::{Expected, Reason};
use super::scope::Namespace;
use crate::source::Span;
use crate::stack::with_room;
use crate::syntax::tree::{Annotation, AnnotationId};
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
        if let Some(symbol @ Symbol::Type(ty, _)) = self.look_up(Namespace::Types, span) {
            return self.abbreviations.get(&(self.text(span).into(), symbol)).copied().unwrap_or(ty);
        }
        self.report_unknown_type(span);
        self.intern(Type::Error)
    }
}
