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

    /// The type of an annotation that has been read, with its labels in the order written.
    pub(super) fn as_written(&mut self, id: AnnotationId) -> TypeId {
        let ty = self.annotation(id);
        let ty = self.solver.expand(ty, &mut self.unfolded);
        self.in_order_of(id, ty)
    }

    fn in_order_of(&self, id: AnnotationId, ty: TypeId) -> TypeId {
        let types = &self.solver.types;
        let mut parts = match (&self.syntax.annotations[id].kind, &types[ty]) {
            (Annotation::Group(inner), _) => return with_room(|| self.in_order_of(*inner, ty)),
            (Annotation::Record(fields), record) => {
                let field = |&(label, id): &(Span, _)| {
                    let label = self.text(label);
                    Some((
                        label.into(),
                        with_room(|| record.field(label).map(|ty| self.in_order_of(id, ty)))?,
                    ))
                };
                return types.intern(Type::Record(fields.iter().filter_map(field).collect()));
            }
            (Annotation::Tuple(parts), _) => parts.clone(),
            (Annotation::Container(_, content), shape) if shape.as_container().is_some() => vec![*content],
            (Annotation::Sum(left, right) | Annotation::Function(left, right), _) => vec![*left, *right],
            _ => return self.label_orders.arrange(types, ty, &[]),
        }
        .into_iter();
        let part = |ty| parts.next().map_or(ty, |id| with_room(|| self.in_order_of(id, ty)));
        types.intern(types[ty].clone().map_parts(part))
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
            Annotation::Missing | Annotation::Variable | Annotation::Apply(..) => Type::Error,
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
