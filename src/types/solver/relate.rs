//! Solving one constraint: that a type is a subtype of another, or equal to it.
//!
//! Two types with the same constructor are decomposed into constraints on their parts, by variance:
//!
//! ```text
//! {a: int} -> ?0 ref  <:  {a: int, b: int} -> bool ref
//!     {a: int, b: int} <: {a: int}      an argument is contravariant
//!     ?0 = bool                         a ref's contents are invariant
//! ```

use super::conflict::{Fault, Outcome, Step};
use super::{Solver, State, Unknown};
use crate::stack::with_room;
use crate::types::{Name, Type, TypeId};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Relation {
    Subtype,
    Equal,
}

impl Solver {
    /// Makes `found` a subtype of `expected`, or else changes nothing.
    pub fn subtype(&mut self, found: TypeId, expected: TypeId) -> Outcome {
        self.attempt(|solver| solver.relate(found, expected, Relation::Subtype))
    }

    /// Makes the types equal, or else changes nothing.
    pub fn unify(&mut self, found: TypeId, expected: TypeId) -> Outcome {
        self.attempt(|solver| solver.relate(found, expected, Relation::Equal))
    }

    /// Whether [`Self::subtype`] would succeed. Changes nothing.
    pub fn could_be_subtype(&mut self, found: TypeId, expected: TypeId) -> bool {
        self.probe(|solver| solver.relate(found, expected, Relation::Subtype).is_ok())
    }

    /// Makes a type `unit` or `proc`, without choosing between them.
    pub fn make_command(&mut self, ty: TypeId) -> Outcome {
        let (ty, unit, process) = (self.resolve(ty), self.intern(Type::Unit), self.intern(Type::Proc));
        match self.unknown(ty) {
            Some(Unknown { number, state: State::Free | State::Waiting, .. }) => {
                self.set_lower_bound(number, unit)
            }
            _ => self.subtype(ty, process),
        }
    }

    /// Makes a type `int` or `string`, without choosing between them.
    pub fn make_ordered(&mut self, ty: TypeId) -> Outcome {
        let (ty, int) = (self.resolve(ty), self.intern(Type::Int));
        match self.unknown(ty) {
            Some(Unknown { number, state: State::Free | State::Waiting | State::Ordered, .. }) => {
                self.set(number, State::Ordered);
                Ok(())
            }
            _ if matches!(self.types[ty], Type::Int | Type::String | Type::Error) => Ok(()),
            _ => Err(Fault::Different(ty, int).into()),
        }
    }

    pub(super) fn relate(&mut self, found: TypeId, expected: TypeId, relation: Relation) -> Outcome {
        self.steps += 1;
        let (named_found, named_expected) = (self.find(found), self.find(expected));
        let (found, expected) = (self.types.unfold(named_found), self.types.unfold(named_expected));
        if found == expected || self.is_exhausted() {
            return Ok(());
        }
        let has_lower_bound = matches!(self.unknown(found), Some(Unknown { state: State::AtLeast(_), .. }));
        if relation == Relation::Subtype && has_lower_bound {
            if !self.is_unit_so_far(found) {
                // Its least solution is a subtype of all that any other solution is.
                let least = self.settle(found);
                return with_room(|| self.relate(least, expected, relation));
            }
            if self.types[expected] == Type::Proc {
                // This holds of both `unit` and `proc`, so the choice between them can wait.
                return Ok(());
            }
        }
        with_room(|| match (self.unknown(found), self.unknown(expected)) {
            (None, None) => self.decompose(found, expected, relation),
            (Some(one), Some(other)) => self.merge(one, other),
            (Some(unknown), None)
                if relation == Relation::Subtype && matches!(self.types[expected], Type::Record(_)) =>
            {
                self.narrow(unknown, named_expected)
            }
            (Some(unknown), None) => self.solve(unknown, named_expected),
            (None, Some(unknown)) if relation == Relation::Equal => self.solve(unknown, named_found),
            (None, Some(unknown)) => self.widen(unknown, named_found),
        })
    }

    /// Relates two types that are not unknowns, part by part.
    fn decompose(&mut self, found: TypeId, expected: TypeId, relation: Relation) -> Outcome {
        let is_cacheable =
            relation == Relation::Subtype && self.types.is_closed(found) && self.types.is_closed(expected);
        if is_cacheable && self.proved.contains(&(found, expected)) {
            return Ok(());
        }
        for (step, found, expected) in self.corresponding_parts(found, expected, relation)? {
            let outcome = match step {
                Step::Argument => self.relate(expected, found, relation),
                Step::Content(_) | Step::Parameter => self.relate(found, expected, Relation::Equal),
                Step::Field(_) | Step::Covariant => self.relate(found, expected, relation),
            };
            if let Err(mut conflict) = outcome {
                conflict.path.push(step);
                return Err(conflict);
            }
        }
        if is_cacheable {
            self.proved.insert((found, expected));
        }
        Ok(())
    }

    /// The pairs of parts on which the relation between two types that are not unknowns depends.
    fn corresponding_parts(
        &self,
        found: TypeId,
        expected: TypeId,
        relation: Relation,
    ) -> Result<Vec<(Step, TypeId, TypeId)>, Fault> {
        let (one, other) = (&self.types[found], &self.types[expected]);
        let covariant = || one.parts().into_iter().zip(other.parts()).map(|(a, b)| (Step::Covariant, a, b));
        let field = |record: TypeId, label: &Name| {
            self.types[record]
                .field(label)
                .ok_or_else(|| Fault::MissingField { label: label.clone(), record })
        };
        match (one, other) {
            (Type::Error, _) | (_, Type::Error) => Ok(Vec::new()),
            (Type::Unit, Type::Proc) if relation == Relation::Subtype => Ok(Vec::new()),
            (Type::Sum(..), Type::Sum(..)) => Ok(covariant().collect()),
            (Type::Tuple(a), Type::Tuple(b)) if a.len() == b.len() => Ok(covariant().collect()),
            (Type::Data(a, _), Type::Data(b, _)) if a == b => {
                Ok(covariant().map(|(_, a, b)| (Step::Parameter, a, b)).collect())
            }
            (&Type::Function(a, r), &Type::Function(b, s)) => {
                Ok(vec![(Step::Argument, a, b), (Step::Covariant, r, s)])
            }
            (Type::Record(offered), Type::Record(needed)) => {
                if relation == Relation::Equal {
                    offered.iter().try_for_each(|(label, _)| field(expected, label).map(drop))?;
                }
                needed
                    .iter()
                    .map(|(label, ty)| Ok((Step::Field(label.clone()), field(found, label)?, *ty)))
                    .collect()
            }
            _ => match (one.as_container(), other.as_container()) {
                (Some((outer, a)), Some((same, b))) if outer == same => {
                    Ok(vec![(Step::Content(outer), a, b)])
                }
                _ => Err(Fault::Different(found, expected)),
            },
        }
    }

    /// Makes an unknown equal to a type that is not one.
    fn solve(&mut self, unknown: Unknown, ty: TypeId) -> Outcome {
        self.absorb(unknown.number, ty)?;
        self.set(unknown.number, State::Solved(ty));
        self.impose(unknown.state, ty)
    }

    /// Requires of a type what was required of an unknown that it takes the place of.
    fn impose(&mut self, state: State, ty: TypeId) -> Outcome {
        match state {
            State::AtLeast(bound) => self.relate(bound, ty, Relation::Subtype),
            State::Record { at_most, at_least } => {
                self.relate(ty, at_most, Relation::Subtype)?;
                at_least.map_or(Ok(()), |bound| self.relate(bound, ty, Relation::Subtype))
            }
            State::Ordered => self.make_ordered(ty),
            State::Free | State::Waiting | State::Solved(_) => Ok(()),
        }
    }

    /// Makes an unknown a supertype of a type that is not one.
    fn widen(&mut self, unknown: Unknown, ty: TypeId) -> Outcome {
        match unknown.state {
            State::AtLeast(bound) => {
                self.absorb(unknown.number, ty)?;
                let wider = self.join(ty, bound)?;
                self.set_lower_bound(unknown.number, wider)
            }
            State::Record { at_most, at_least }
                if matches!(self.types[self.types.unfold(ty)], Type::Record(_)) =>
            {
                self.absorb(unknown.number, ty)?;
                let wider = at_least.map_or(Ok(ty), |bound| self.join(ty, bound))?;
                self.set_record_bounds(unknown.number, at_most, Some(wider))
            }
            State::Waiting => self.set_lower_bound(unknown.number, ty),
            State::Free if self.types[self.types.unfold(ty)] == Type::Unit => {
                self.set_lower_bound(unknown.number, ty)
            }
            _ => self.solve(unknown, ty),
        }
    }

    /// Makes an unknown a subtype of a record type.
    fn narrow(&mut self, unknown: Unknown, record: TypeId) -> Outcome {
        match unknown.state {
            State::Free | State::Waiting => self.set_record_bounds(unknown.number, record, None),
            State::Record { at_most, .. } if self.subtype(at_most, record).is_ok() => Ok(()),
            State::Record { at_most, at_least } => {
                self.absorb(unknown.number, record)?;
                let narrower = self.meet(at_most, record)?;
                self.set_record_bounds(unknown.number, narrower, at_least)
            }
            _ => self.solve(unknown, record),
        }
    }

    /// A bound that has no proper supertype is the only solution.
    fn set_lower_bound(&mut self, number: u32, bound: TypeId) -> Outcome {
        self.absorb(number, bound)?;
        let state = if self.has_supertypes(bound) { State::AtLeast(bound) } else { State::Solved(bound) };
        self.set(number, state);
        Ok(())
    }

    fn set_record_bounds(&mut self, number: u32, at_most: TypeId, at_least: Option<TypeId>) -> Outcome {
        self.absorb(number, at_most)?;
        self.set(number, State::Record { at_most, at_least });
        at_least.map_or(Ok(()), |bound| self.relate(bound, at_most, Relation::Subtype))
    }

    /// Makes two unknowns one. The older stands for both, and takes on the bounds of both.
    fn merge(&mut self, one: Unknown, other: Unknown) -> Outcome {
        let (older, newer) = if one.number < other.number { (one, other) } else { (other, one) };
        let representative = self.intern(Type::Open(older.number));
        self.absorb(newer.number, representative)?;
        self.set(newer.number, State::Solved(representative));
        match (older.state, newer.state) {
            (State::Free, State::AtLeast(bound)) => self.set_lower_bound(older.number, bound),
            _ => self.impose(newer.state, representative),
        }
    }
}
