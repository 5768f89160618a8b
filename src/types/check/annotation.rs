//! From written types to types.

use super::Checker;
use super::expected::{Expected, Reason};
use super::scope::Namespace;
use super::type_declaration::Declaring;
use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::stack::with_room;
use crate::syntax::tree::{Annotation, AnnotationId, Container};
use crate::types::symbols::Symbol;
use crate::types::{Name, Type, TypeId};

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
        if self.refusal.is_some() {
            return ty;
        }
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
            Annotation::Name => return self.named_type(self.syntax.annotations[id].span, None),
            Annotation::Variable => return self.type_variable(self.syntax.annotations[id].span),
            Annotation::Apply(name, argument) => return self.named_type(*name, Some(*argument)),
            Annotation::Container(container, content) if let Some(name) = self.redeclared(*container, id) => {
                return self.named_type(name, Some(*content));
            }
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

    /// The word in `T list`, if the program has declared a `list` of its own that takes a parameter.
    fn redeclared(&self, container: Container, id: AnnotationId) -> Option<Span> {
        let definition = self.scope.find(Namespace::Types, container.word())?;
        let end = self.syntax.annotations[id].span.end;
        let word = Span { start: end.checked_sub(container.word().len() as u32)?, end };
        let is_suffix = self.source.text().get(word.range()) == Some(container.word());
        (is_suffix && !self.parameters_of(&definition.name, definition.symbol).is_empty()).then_some(word)
    }

    fn type_variable(&mut self, span: Span) -> TypeId {
        let name = self.text(span);
        let is_foreign = |it: &Declaring| !self.scope.is_defined_since(it.scope, Namespace::Types, name);
        if !self.declaring.as_ref().is_some_and(is_foreign)
            && let Some(Symbol::Type(ty, _)) = self.look_up(Namespace::Types, span)
        {
            return ty;
        }
        let error = Diagnostic::error(span, format!("`{name}` is not a parameter of this declaration"));
        self.report_unknown_name(error.note(format!(
            "a type's parameters come before its name, as in `datatype {name} tree = …`; an exception has none"
        )));
        self.intern(Type::Error)
    }

    /// A declared type, after its `argument` if it is given any.
    fn named_type(&mut self, span: Span, argument: Option<AnnotationId>) -> TypeId {
        let name = Name::from(self.text(span));
        let Some(symbol @ Symbol::Type(general, _)) = self.look_up(Namespace::Types, span) else {
            self.report_unknown_type(span);
            return self.intern(Type::Error);
        };
        let parameters = self.parameters_of(&name, symbol);
        let written = match argument.map(|id| (id, &self.syntax.annotations[id].kind)) {
            Some((_, Annotation::Tuple(components))) if parameters.len() > 1 => components.clone(),
            other => Vec::from_iter(other.map(|(id, _)| id)),
        };
        let arguments: Vec<_> = written.iter().map(|&id| self.annotation(id)).collect();
        let named = self.abbreviations.get(&(name.clone(), symbol)).copied();
        if arguments.len() != parameters.len() {
            self.report(wrong_arity(&name, span, parameters.len()));
            return self.intern(Type::Error);
        }
        self.note_mention(general, &written, &arguments);
        if parameters.is_empty() {
            return named.unwrap_or(general);
        }
        if self.refusal.is_some() {
            return self.intern(Type::Error);
        }
        let instance = self.solver.instantiate(&parameters, &arguments, general);
        if named.is_some() { self.solver.abbreviate(name, arguments, instance) } else { instance }
    }
}

fn wrong_arity(name: &str, span: Span, parameters: usize) -> Diagnostic {
    let error = |takes: &str| Diagnostic::error(span, format!("the type `{name}` takes {takes}"));
    match parameters {
        0 => error("no argument"),
        1 => error("one argument").note(format!("write it first, as in `int {name}`")),
        _ => error(&format!("{parameters} arguments")).note(format!(
            "write them first, as in `({}) {name}`",
            vec!["int"; parameters.min(8)].join(", ")
        )),
    }
}
