//! The types of a typing derivation, with each record's labels in the order written.
//!
//! The checker has found every type but for that order, which flows through a term as types do: inwards from what
//! a rule needs, and outwards from its premises. Where two orders meet, the derivation uses `rec-perm`.
//!
//! ```text
//! (fn r : {b: int} => 0) {b = 1, a = 2}              rec-width alone
//! (fn r : {a: int, b: int} => 0) {b = 1, a = 2}      rec-perm alone
//! ```
//!
//! Each guess below is used only if it is the checker's type in some order, so none can make a derivation wrong.

use super::Derivation;
use crate::semantics::term::{Form, Pattern, Spelling, Term};
use crate::types::tree::Side;
use crate::types::{Type, TypeId};

impl Derivation<'_> {
    /// The type that the rule for `term` needs of `part`. The premises before it have the types `earlier`.
    pub(super) fn needed_of(
        &mut self,
        part: &Term,
        term: &Term,
        earlier: &[TypeId],
        needed: Option<TypeId>,
    ) -> Option<TypeId> {
        let inside = |ty: Option<TypeId>, position: usize| self.types[ty?].parts().get(position).copied();
        let guess = match (&term.form, earlier) {
            (Form::Ascribe(written), []) => Some(*written),
            (Form::Let(binder), []) => self.annotation(&binder.pattern, part.origin.ty),
            (Form::Apply | Form::Assign, [subject]) | (Form::SetElement, [subject, _]) => {
                inside(Some(*subject), 0)
            }
            (Form::If | Form::Case(_), [_, branch, ..]) | (Form::Try | Form::Handle(_), [branch, ..]) => {
                Some(*branch)
            }
            (Form::Cons(Spelling::Brackets) | Form::Compare(..), [item, ..]) => Some(*item),
            (Form::Cons(_), [head]) => Some(self.types.intern(Type::List(*head))),
            (Form::If | Form::Case(_) | Form::Let(_) | Form::Sequence | Form::DoReturn, [_]) => needed,
            (Form::Try | Form::Handle(_) | Form::Datatypes(_) | Form::Exception(_), []) => needed,
            (Form::Ref | Form::Cons(_) | Form::Inject(Side::Left), []) => inside(needed, 0),
            (Form::Function(_) | Form::Inject(Side::Right), []) => inside(needed, 1),
            (Form::Tuple, _) => inside(needed, earlier.len()),
            (Form::Record(labels), _) => needed.and_then(|record| self.field(record, &labels[earlier.len()])),
            _ => None,
        };
        self.if_it_is(part.origin.ty, guess)
    }

    /// The type that the rule for `term` gives it, from the types of its premises.
    pub(super) fn concluded(&mut self, term: &Term, premises: &[TypeId], needed: Option<TypeId>) -> TypeId {
        let checked = term.origin.ty;
        let guess = match (&term.form, premises) {
            (Form::Variable(variable), []) => self.variables.get(&variable.level).copied(),
            (Form::Tuple, _) => Some(self.types.intern(Type::Tuple(premises.into()))),
            (Form::Record(labels), _) => Some(
                self.types
                    .intern(Type::Record(labels.iter().cloned().zip(premises.iter().copied()).collect())),
            ),
            (Form::Function(parameter), [body]) => self
                .domain(term, &parameter.pattern, needed)
                .map(|domain| self.types.intern(Type::Function(domain, *body))),
            (Form::Field(label), [record]) => self.field(*record, label),
            (Form::Component(position), [tuple]) => {
                self.types[*tuple].parts().get(*position as usize).copied()
            }
            (Form::Apply | Form::Deref | Form::Element, [subject, ..]) => self.types[*subject].parts().pop(),
            (Form::Upcast, [operand]) => needed.or_else(|| Some(self.narrowed(checked, *operand))),
            _ => needed.or(premises.last().copied()),
        };
        self.if_it_is(checked, guess).unwrap_or_else(|| self.arranged(checked, premises))
    }

    /// The type of a function's parameter.
    pub(super) fn domain(
        &mut self,
        function: &Term,
        parameter: &Pattern,
        needed: Option<TypeId>,
    ) -> Option<TypeId> {
        let Type::Function(domain, _) = self.types[function.origin.ty] else { return None };
        let needed = needed.and_then(|needed| self.types[needed].parts().first().copied());
        Some(self.annotation(parameter, domain).or(needed).unwrap_or_else(|| self.arranged(domain, &[])))
    }

    /// `ty`, ordered as in `models`, or else as the program first writes those labels.
    pub(super) fn arranged(&mut self, ty: TypeId, models: &[TypeId]) -> TypeId {
        self.program.label_orders.arrange(self.types, ty, models)
    }

    /// `ty`, ordered as in the pattern's annotations, if it has any.
    fn annotation(&mut self, pattern: &Pattern, ty: TypeId) -> Option<TypeId> {
        let written = pattern.annotations();
        self.if_it_is(ty, written.first().copied())
            .or_else(|| (!written.is_empty()).then(|| self.arranged(ty, &written)))
    }

    /// A supertype that nobody wrote, as at an `if`, keeps the order of the fields that it takes from `sub`.
    fn narrowed(&mut self, sup: TypeId, sub: TypeId) -> TypeId {
        let arranged = self.arranged(sup, &[sub]);
        let Type::Record(fields) = self.types[sub].clone() else { return arranged };
        let kept =
            fields.into_iter().filter_map(|(label, _)| Some((label.clone(), self.field(arranged, &label)?)));
        let narrowed = Type::Record(kept.collect());
        self.types.intern(narrowed)
    }

    fn field(&self, record: TypeId, label: &str) -> Option<TypeId> {
        let Type::Record(fields) = &self.types[record] else { return None };
        fields.iter().find(|(name, _)| **name == *label).map(|(_, ty)| *ty)
    }

    pub(super) fn if_it_is(&mut self, checked: TypeId, guess: Option<TypeId>) -> Option<TypeId> {
        guess.filter(|guess| *guess == checked || self.types.with_sorted_labels(*guess) == checked)
    }
}
