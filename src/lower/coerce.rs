//! Subtyping, as code that rebuilds a value in the layout of its supertype.

use super::layout::position_of_label;
use super::{Binding, Lowering};
use crate::core::{Atom, Builder, End, Function, Rep, Variable};
use crate::stack::with_room;
use crate::types::{Type, TypeId};

impl Lowering<'_> {
    /// Whether a value of `from` already is one of its supertype `to`.
    pub(super) fn same_layout(&self, from: TypeId, to: TypeId) -> bool {
        let same = |from, to| with_room(|| self.same_layout(from, to));
        match (&self.source.types[from], &self.source.types[to]) {
            _ if from == to => true,
            (Type::Tuple(from), Type::Tuple(to)) => from.iter().zip(to).all(|(&from, &to)| same(from, to)),
            (Type::Record(from), Type::Record(to)) => {
                from.len() == to.len() && from.iter().zip(to).all(|(from, to)| same(from.1, to.1))
            }
            (&Type::Sum(left, right), &Type::Sum(to_left, to_right)) => {
                same(left, to_left) && same(right, to_right)
            }
            (&Type::Function(parameter, result), &Type::Function(to_parameter, to_result)) => {
                same(to_parameter, parameter) && same(result, to_result)
            }
            // All that is left is `unit <: proc`.
            _ => true,
        }
    }

    pub(super) fn coerce(&mut self, value: Atom, from: TypeId, to: TypeId) -> Atom {
        if self.same_layout(from, to) {
            return value;
        }
        with_room(|| match &self.source.types[to] {
            Type::Tuple(components) => self.coerce_product(value, from, to, 0..components.len()),
            Type::Record(fields) => {
                let record = &self.source.types[from];
                self.coerce_product(
                    value,
                    from,
                    to,
                    fields.iter().map(|field| position_of_label(&field.0, record)),
                )
            }
            Type::Sum(..) => self.coerce_sum(value, from, to),
            _ => {
                let name = self.code.tables.variable(Rep::Pointer);
                let wrapper = self.wrapper(name, value, from, to);
                self.define(wrapper, false)
            }
        })
    }

    /// `positions` tells where in `from` each member of `to` is.
    fn coerce_product(
        &mut self,
        value: Atom,
        from: TypeId,
        to: TypeId,
        positions: impl Iterator<Item = usize>,
    ) -> Atom {
        let to = self.product(to);
        let mut members = Vec::new();
        for (position, wanted) in positions.zip(&to.members) {
            let component = self.component((value.into(), from), position);
            let member = self.fetch(component);
            members.push(self.coerce(member, component.1, wanted.ty));
        }
        self.make_product(&to, &members)
    }

    fn coerce_sum(&mut self, value: Atom, from: TypeId, to: TypeId) -> Atom {
        let (from, to) = (self.sum(from), self.sum(to));
        self.join_value(Rep::Pointer, |this, done| {
            this.each_variant(value, &from, |this, position| {
                let (old, new) = (&from.variants[position], &to.variants[position]);
                let (from, to) =
                    old.argument.zip(new.argument).expect("both sides of a sum have an argument");
                let payload = this.payload(value, old, 0);
                let payload = this.fetch(payload);
                let payload = this.coerce(payload, from, to);
                End::Jump(done, vec![this.make_variant(new, &[payload])])
            })
        })
    }

    /// A function of type `to` that calls `inner`, which has type `from`.
    pub(super) fn wrapper(&mut self, name: Variable, inner: Atom, from: TypeId, to: TypeId) -> Function {
        let ((parameter, result), (to_parameter, to_result)) = (self.arrow(from), self.arrow(to));
        self.lambda(name, to, |this, argument| {
            let argument = this.coerce_argument(argument, to_parameter, parameter);
            if this.same_layout(result, to_result) {
                return End::tail_call(inner, [argument]);
            }
            let rep = this.rep(result);
            let value = this.call(rep, inner, [argument]);
            End::Return(this.coerce(value, result, to_result))
        })
    }

    /// Coerces a value now, or a thunk's value each time that it is forced.
    pub(super) fn coerce_argument(&mut self, argument: Binding, from: TypeId, to: TypeId) -> Atom {
        if matches!(argument, Binding::Value(_)) || self.same_layout(from, to) {
            return self.coerce(argument.atom(), from, to);
        }
        let (from_rep, to_rep) = (self.rep(from), self.rep(to));
        self.thunk(to_rep, |this| {
            let value = this.force(argument, from_rep);
            End::Return(this.coerce(value, from, to))
        })
    }
}
