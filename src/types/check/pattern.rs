//! Patterns.

use super::Checker;
use super::scope::{Mark, Namespace};
use super::store::type_of_literal;
use crate::diagnostic::{Diagnostic, Suggestion};
use crate::dialect::Literal;
use crate::source::Span;
use crate::stack::with_room;
use crate::syntax::Side;
use crate::syntax::tree::{Container, Pat, PatId};
use crate::types::symbols::Symbol;
use crate::types::tree::{Pattern, PatternId, PatternKind, Tag};
use crate::types::{Type, TypeId};

/// A pattern being checked. If it does not fit, its type becomes [`Type::Error`].
struct Site {
    ty: TypeId,
    span: Span,
    /// The scope before the whole pattern.
    mark: Mark,
}

impl Checker<'_> {
    /// The type that a parameter's annotations give it. `hint` fills in the rest.
    pub(super) fn parameter_type(&mut self, id: PatId, hint: Option<TypeId>) -> TypeId {
        with_room(|| match &self.syntax.patterns[id].kind {
            Pat::Group(inner) | Pat::As(inner, _) => self.parameter_type(*inner, hint),
            Pat::Annotated(_, annotation) => self.annotation(*annotation),
            Pat::Skip => self.intern(Type::Unit),
            Pat::Tuple(components) => {
                let hints = hint.and_then(|hint| self.solver.as_tuple(hint, components.len()));
                let component =
                    |(index, &id)| self.parameter_type(id, hints.as_ref().map(|hints: &Vec<_>| hints[index]));
                let components = components.iter().enumerate().map(component).collect();
                self.intern(Type::Tuple(components))
            }
            _ => hint.unwrap_or_else(|| self.solver.fresh()),
        })
    }

    pub(super) fn finish_pattern(&mut self, kind: PatternKind, ty: TypeId, span: Span) -> PatternId {
        self.patterns.push(Pattern { kind, ty, span })
    }

    /// Checks a pattern for values of type `ty`, and brings its variables into scope.
    pub(super) fn pattern(&mut self, id: PatId, ty: TypeId, mark: Mark) -> PatternId {
        let written = &self.syntax.patterns[id];
        if let Pat::Group(inner) = written.kind {
            return with_room(|| self.pattern(inner, ty, mark));
        }
        let mut site = Site { ty, span: written.span, mark };
        let kind = with_room(|| self.pattern_kind(&written.kind, &mut site));
        self.finish_pattern(kind, site.ty, site.span)
    }

    fn pattern_kind(&mut self, pattern: &Pat, site: &mut Site) -> PatternKind {
        let mark = site.mark;
        match pattern {
            Pat::Wildcard | Pat::Group(_) | Pat::Missing => PatternKind::Wildcard,
            Pat::String => {
                self.matches(site, [], |[]| Type::String);
                PatternKind::String(self.string(site.span))
            }
            Pat::Record(fields) => self.record_pattern(fields, site),
            Pat::Or(sides) => PatternKind::Or(self.alternatives(sides, site.ty, mark)),
            Pat::As(inner, name) => PatternKind::As(
                self.pattern(*inner, site.ty, mark),
                self.pattern_variable(*name, site.ty, mark),
            ),
            Pat::Binder => self.binder(site),
            Pat::Name => self.name_pattern(site),
            Pat::Construct(name, argument) => self.constructor_pattern(*name, Some(*argument), site),
            Pat::Skip => {
                self.matches(site, [], |[]| Type::Unit);
                PatternKind::Skip
            }
            Pat::Constant(constant) => {
                let literal = self.constant(*constant);
                self.matches(site, [], |[]| type_of_literal(&literal));
                match literal {
                    Literal::Int(integer) => PatternKind::Int(integer),
                    Literal::Bool(truth) => PatternKind::Bool(truth),
                }
            }
            Pat::Tuple(components) => self.tuple_pattern(components, site),
            Pat::Inject(side, inner) => {
                let [left, right] = self.matches(site, [(); 2], |[left, right]| Type::Sum(left, right));
                PatternKind::Inject(
                    *side,
                    self.pattern(*inner, if *side == Side::Left { left } else { right }, mark),
                )
            }
            Pat::List(items) => {
                let item = self.list_item(site);
                PatternKind::List(items.iter().map(|&id| self.pattern(id, item, mark)).collect())
            }
            Pat::Cons(head, tail) => {
                let item = self.list_item(site);
                PatternKind::Cons(self.pattern(*head, item, mark), self.pattern(*tail, site.ty, mark))
            }
            Pat::Annotated(inner, annotation) => {
                let ty = self.annotation(*annotation);
                if self.solver.subtype(site.ty, ty).is_err() {
                    self.report_pattern_mismatch(site, ty);
                }
                PatternKind::Annotated(self.pattern(*inner, ty, mark), self.as_written(*annotation))
            }
        }
    }

    /// Makes the pattern's type one that `build` makes, and gives its parts.
    fn matches<const N: usize>(
        &mut self,
        site: &mut Site,
        parts: [(); N],
        build: impl Fn([TypeId; N]) -> Type,
    ) -> [TypeId; N] {
        let parts = parts.map(|()| self.solver.fresh());
        let shape = self.intern(build(parts));
        self.require(site, shape);
        if *self.solver.peek(site.ty) == Type::Error { [site.ty; N] } else { parts }
    }

    fn require(&mut self, site: &mut Site, shape: TypeId) {
        let ty = self.solver.settle(site.ty);
        if self.solver.unify(ty, shape).is_err() {
            self.report_pattern_mismatch(site, shape);
        }
    }

    fn report_pattern_mismatch(&mut self, site: &mut Site, shape: TypeId) {
        if self.may_report() {
            let [value, shape] = self.describe([site.ty, shape]);
            let error =
                Diagnostic::error(site.span, format!("this pattern cannot match a value of type `{value}`"));
            let error = error.label(format!("this is a pattern for `{shape}`"));
            self.report(if value == shape {
                error.note(format!("these are two different types called `{shape}`"))
            } else {
                error
            });
        }
        site.ty = self.intern(Type::Error);
    }

    fn list_item(&mut self, site: &mut Site) -> TypeId {
        let known = self.solver.as_container(site.ty, Container::List);
        known.unwrap_or_else(|| self.matches(site, [()], |[item]| Type::List(item))[0])
    }

    fn tuple_pattern(&mut self, components: &[PatId], site: &mut Site) -> PatternKind {
        let types = self.solver.as_tuple(site.ty, components.len()).unwrap_or_else(|| {
            let shape = Type::Tuple(components.iter().map(|_| self.solver.fresh()).collect());
            let shape = self.intern(shape);
            self.report_pattern_mismatch(site, shape);
            vec![site.ty; components.len()]
        });
        PatternKind::Tuple(
            components.iter().zip(types).map(|(&id, ty)| self.pattern(id, ty, site.mark)).collect(),
        )
    }

    fn record_pattern(&mut self, fields: &[(Span, PatId)], site: &mut Site) -> PatternKind {
        let known = |&(label, _): &(Span, _)| {
            (label, self.solver.field(site.ty, &self.source[label]).unwrap_or_else(|| self.solver.fresh()))
        };
        let types: Vec<_> = fields.iter().map(known).collect();
        let shape = self.record_type(types.clone());
        if self.solver.subtype(site.ty, shape).is_err() {
            self.report_pattern_mismatch(site, shape);
        }
        let is_wrong = *self.solver.peek(site.ty) == Type::Error;
        let field = |(&(label, id), (_, ty)): (&(Span, _), _)| {
            (self.text(label).into(), self.pattern(id, if is_wrong { site.ty } else { ty }, site.mark))
        };
        PatternKind::Record(fields.iter().zip(types).map(field).collect())
    }

    fn binder(&mut self, site: &Site) -> PatternKind {
        PatternKind::Bind(self.pattern_variable(site.span, site.ty, site.mark))
    }

    fn find_constructor(&self, name: Span) -> Option<Tag> {
        match self.scope.find(Namespace::Values, self.text(name))?.symbol {
            Symbol::Constructor(tag) => Some(tag),
            _ => None,
        }
    }

    fn name_pattern(&mut self, site: &mut Site) -> PatternKind {
        if self.find_constructor(site.span).is_some() {
            return self.constructor_pattern(site.span, None, site);
        }
        let name = self.text(site.span);
        if name.starts_with(char::is_uppercase) && self.diagnostics.has_room_for_warnings() {
            let warning = Diagnostic::warning(
                site.span,
                format!("`{name}` is not a constructor, so it matches anything"),
            )
            .label("this binds a new variable")
            .note("a variable's name usually starts with a small letter");
            self.report(self.suggest_constructor(warning));
        }
        self.binder(site)
    }

    fn constructor_pattern(&mut self, span: Span, argument: Option<PatId>, site: &mut Site) -> PatternKind {
        let (name, error) = (self.text(span), self.intern(Type::Error));
        let Some(tag) = self.find_constructor(span) else {
            if self.may_report() {
                self.report_unknown_name(
                    self.suggest_constructor(Diagnostic::error(
                        span,
                        format!("`{name}` is not a constructor"),
                    )),
                );
            }
            site.ty = error;
            return argument.map_or(PatternKind::Wildcard, |id| {
                PatternKind::Annotated(self.pattern(id, error, site.mark), error)
            });
        };
        self.look_up(Namespace::Values, span);
        let item = self.solver.fresh();
        let (parameter, result) = self.constructor_types(tag, item, span);
        self.require(site, result);
        if parameter.is_some() != argument.is_some() {
            self.report(wrong_arity(name, span, site.span));
            site.ty = error;
        }
        let parameter = parameter.filter(|_| *self.solver.peek(site.ty) != Type::Error).unwrap_or(error);
        PatternKind::Constructor(tag, argument.map(|id| self.pattern(id, parameter, site.mark)))
    }

    /// Whether a `case` looks into a ref as if it were the ref's contents.
    pub(super) fn is_unread_cell(&mut self, subject: TypeId, first: PatId) -> bool {
        let pattern = &self.syntax.patterns[first];
        let matches_anything = match pattern.kind {
            Pat::Wildcard | Pat::Group(_) | Pat::As(..) | Pat::Or(_) | Pat::Missing => true,
            Pat::Name => self.find_constructor(pattern.span).is_none(),
            _ => false,
        };
        !matches_anything && matches!(self.solver.peek(subject), Type::Ref(_))
    }
}

fn wrong_arity(name: &str, constructor: Span, pattern: Span) -> Diagnostic {
    if constructor == pattern {
        Diagnostic::error(pattern, format!("`{name}` takes an argument")).guess([Suggestion::insert(
            "to match any, write `_`",
            pattern.end,
            " _",
        )])
    } else {
        Diagnostic::error(pattern, format!("`{name}` takes no argument"))
    }
}
