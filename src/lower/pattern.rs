//! Binding the names in a pattern that is known to match.

use super::Lowering;
use super::layout::{CONS, position_of_label, position_of_side, position_of_tag};
use super::place::Place;
use crate::core::{Atom, Builder, End, Rep, Statement};
use crate::stack::with_room;
use crate::types::tree::{PatternId, PatternKind, Tag, VariableId};
use crate::types::{Type, TypeId};

impl Lowering<'_> {
    /// `ty` is the type that the value really has, which annotations in the pattern may widen.
    pub(super) fn bind(&mut self, pattern: PatternId, (place, ty): (Place, TypeId)) {
        let subject = (place, ty);
        with_room(|| match self.source.patterns[pattern].kind {
            PatternKind::Wildcard | PatternKind::Skip | PatternKind::Constructor(_, None) => {}
            PatternKind::Int(_) | PatternKind::Bool(_) | PatternKind::String(_) => {}
            PatternKind::Annotated(inner, _) => self.bind(inner, subject),
            PatternKind::Bind(variable) => self.bind_variable(variable, subject),
            PatternKind::As(inner, variable) => {
                self.bind_variable(variable, subject);
                self.bind(inner, subject);
            }
            PatternKind::Or(ref sides) => self.bind_first_match(sides, subject),
            PatternKind::Tuple(ref components) => {
                for (position, &component) in components.iter().enumerate() {
                    let part = self.component(subject, position);
                    self.bind(component, part);
                }
            }
            PatternKind::Record(ref fields) => {
                for (label, field) in fields {
                    let part = self.component(subject, position_of_label(label, &self.source.types[ty]));
                    self.bind(*field, part);
                }
            }
            PatternKind::Inject(side, inner) => self.bind_payload(inner, subject, position_of_side(side), 0),
            PatternKind::Constructor(tag, Some(inner)) => {
                self.bind_payload(inner, subject, position_of_tag(tag, &self.source.types), 0);
                self.remember_whole(tag, inner, subject);
            }
            PatternKind::Cons(head, tail) => {
                self.bind_payload(head, subject, CONS, 0);
                self.bind_payload(tail, subject, CONS, 1);
            }
            PatternKind::List(ref items) => {
                let mut rest = subject;
                for &item in items {
                    self.bind_payload(item, rest, CONS, 0);
                    rest = self.variant_part(rest, CONS, 1);
                }
            }
        });
    }

    fn bind_variable(&mut self, variable: VariableId, (place, ty): (Place, TypeId)) {
        let value = self.fetch((place, ty));
        let value = self.coerce(value, ty, self.source.variables[variable].ty);
        let target = self.declare(variable);
        if self.code.tables.rep(target) != Rep::Unit {
            self.push(Statement::copy(target, value, self.code.span));
        }
    }

    fn bind_payload(
        &mut self,
        pattern: PatternId,
        subject: (Place, TypeId),
        variant: usize,
        position: usize,
    ) {
        let part = self.variant_part(subject, variant, position);
        self.bind(pattern, part);
    }

    /// In `Node n => … Node n …`, the second `Node n` is the object that was matched, and not a copy of its fields.
    fn remember_whole(&mut self, tag: Tag, argument: PatternId, subject: (Place, TypeId)) {
        if let (Tag::Declared(_), Some(Some(variable))) = (tag, self.plain_name(argument))
            && let Type::Tuple(_) | Type::Record(_) = self.source.types[self.source.variables[variable].ty]
            && let name @ Atom::Variable(_) = self.bindings[variable].atom()
        {
            let whole = self.fetch(subject);
            self.matched.insert((tag, name), whole);
        }
    }

    /// Tests the sides of an or-pattern again, to tell which one binds. They meet at a join, whose parameters
    /// are the names.
    fn bind_first_match(&mut self, sides: &[PatternId], subject: (Place, TypeId)) {
        let variables = self.source.bound_by(sides[0]);
        if variables.is_empty() {
            return;
        }
        let label = self.code.tables.label();
        let body = self.arm(|this| {
            this.first_match(subject, sides, None, &mut |this, side| {
                this.bind(sides[side], subject);
                End::Jump(label, variables.iter().map(|&variable| this.bindings[variable].atom()).collect())
            })
        });
        let parameters = variables.iter().map(|&variable| self.declare(variable)).collect();
        self.push(Statement::Join { label, parameters, body });
    }
}
