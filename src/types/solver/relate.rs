//! Making one type a subtype of another, or equal to it.

use super::{Solver, State};
use crate::stack::with_room;
use crate::syntax::tree::Container;
use crate::types::{Name, Type, TypeId};

/// Why two types do not fit.
#[derive(Debug)]
pub struct Conflict {
    pub fault: Fault,
    /// The way from the fault out to the two whole types.
    pub path: Vec<Step>,
}

#[derive(Debug)]
pub enum Fault {
    Different(TypeId, TypeId),
    MissingField {
        label: Name,
        record: TypeId,
    },
    /// A type would have to be part of itself.
    Infinite,
}

#[derive(Debug)]
pub enum Step {
    Field(Name),
    Argument,
    Content(Container),
    /// A component, a side of a sum or a function's result.
    Covariant,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Relation {
    Subtype,
    Equal,
}

pub(super) type Outcome<T = ()> = Result<T, Conflict>;

impl From<Fault> for Conflict {
    fn from(fault: Fault) -> Self {
        Self { fault, path: Vec::new() }
    }
}

impl Solver {
    /// Makes `found` a subtype of `wanted`, or else changes nothing.
    pub fn subtype(&mut self, found: TypeId, wanted: TypeId) -> Outcome {
        self.attempt(|solver| solver.relate(found, wanted, Relation::Subtype))
    }

    /// Makes the types equal, or else changes nothing.
    pub fn unify(&mut self, found: TypeId, wanted: TypeId) -> Outcome {
        self.attempt(|solver| solver.relate(found, wanted, Relation::Equal))
    }

    /// Makes a type `unit` or `proc`, without choosing between them.
    pub fn make_command(&mut self, ty: TypeId) -> Outcome {
        let (ty, unit, process) = (self.resolve(ty), self.intern(Type::Unit), self.intern(Type::Proc));
        match self.unknown(ty) {
            Some((number, State::Unknown)) => self.bound(number, unit),
            _ => self.subtype(ty, process),
        }
    }

    /// Whether [`Self::subtype`] would succeed.
    pub fn would_fit(&mut self, found: TypeId, wanted: TypeId) -> bool {
        self.attempt(|solver| Err::<(), _>(solver.subtype(found, wanted).is_ok())) == Err(true)
    }

    pub(super) fn relate(&mut self, found: TypeId, wanted: TypeId, relation: Relation) -> Outcome {
        self.steps += 1;
        let (found, wanted) = (self.resolve(found), self.resolve(wanted));
        if found == wanted || self.is_exhausted() {
            return Ok(());
        }
        with_room(|| match (self.unknown(found), self.unknown(wanted), relation) {
            (None, None, _) => self.relate_known(found, wanted, relation),
            (Some((_, State::AtLeast(_))), _, Relation::Subtype) if !self.is_unit_so_far(found) => {
                let least = self.settle(found);
                self.relate(least, wanted, relation)
            }
            (Some(one), Some(other), _) => self.merge((found, one), (wanted, other)),
            (Some((_, State::AtLeast(_))), None, Relation::Subtype) if self.types[wanted] == Type::Proc => {
                Ok(())
            }
            (Some(unknown), None, _) => self.solve(unknown, wanted),
            (None, Some(unknown), Relation::Equal) => self.solve(unknown, found),
            (None, Some(unknown), Relation::Subtype) => self.make_room(unknown, found),
        })
    }

    fn relate_known(&mut self, found: TypeId, wanted: TypeId, relation: Relation) -> Outcome {
        let may_remember =
            relation == Relation::Subtype && self.types.is_closed(found) && self.types.is_closed(wanted);
        if may_remember && self.proved.contains(&(found, wanted)) {
            return Ok(());
        }
        for (step, found, wanted) in self.corresponding_parts(found, wanted, relation)? {
            let outcome = match step {
                Step::Argument => self.relate(wanted, found, relation),
                Step::Content(_) => self.relate(found, wanted, Relation::Equal),
                Step::Field(_) | Step::Covariant => self.relate(found, wanted, relation),
            };
            if let Err(mut conflict) = outcome {
                conflict.path.push(step);
                return Err(conflict);
            }
        }
        if may_remember {
            self.proved.insert((found, wanted));
        }
        Ok(())
    }

    /// The pairs of parts on which the relation between two types that are not unknowns depends.
    fn corresponding_parts(
        &self,
        found: TypeId,
        wanted: TypeId,
        relation: Relation,
    ) -> Result<Vec<(Step, TypeId, TypeId)>, Fault> {
        let (one, other) = (&self.types[found], &self.types[wanted]);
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
            (&Type::Function(a, r), &Type::Function(b, s)) => {
                Ok(vec![(Step::Argument, a, b), (Step::Covariant, r, s)])
            }
            (Type::Record(offered), Type::Record(needed)) => {
                if relation == Relation::Equal {
                    offered.iter().try_for_each(|(label, _)| field(wanted, label).map(drop))?;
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
                _ => Err(Fault::Different(found, wanted)),
            },
        }
    }

    /// Makes an unknown equal to a type that is not one.
    fn solve(&mut self, (number, state): (u32, State), ty: TypeId) -> Outcome {
        if self.occurs(number, ty) {
            return Err(Fault::Infinite.into());
        }
        self.set(number, State::Solved(ty));
        if let State::AtLeast(bound) = state { self.relate(bound, ty, Relation::Subtype) } else { Ok(()) }
    }

    /// Makes an unknown a supertype of a type that is not one.
    fn make_room(&mut self, (number, state): (u32, State), ty: TypeId) -> Outcome {
        match state {
            State::AtLeast(_) if self.occurs(number, ty) => Err(Fault::Infinite.into()),
            State::AtLeast(bound) => {
                let higher = self.upper_bound(ty, bound)?;
                self.bound(number, higher)
            }
            _ if self.types[ty] == Type::Unit => self.bound(number, ty),
            _ => self.solve((number, state), ty),
        }
    }

    fn bound(&mut self, number: u32, bound: TypeId) -> Outcome {
        if self.occurs(number, bound) {
            return Err(Fault::Infinite.into());
        }
        self.set(
            number,
            if self.has_supertypes(bound) { State::AtLeast(bound) } else { State::Solved(bound) },
        );
        Ok(())
    }

    /// Makes two unknowns one. The older stands for both, and keeps both bounds.
    fn merge(&mut self, one: (TypeId, (u32, State)), other: (TypeId, (u32, State))) -> Outcome {
        let ((kept, older), (_, (number, state))) =
            if one.1.0 < other.1.0 { (one, other) } else { (other, one) };
        if matches!(older.1, State::AtLeast(bound) if self.occurs(number, bound)) {
            return Err(Fault::Infinite.into());
        }
        self.set(number, State::Solved(kept));
        match (older.1, state) {
            (State::AtLeast(_), State::AtLeast(bound)) => self.make_room(older, bound),
            (_, State::AtLeast(bound)) => self.bound(older.0, bound),
            _ => Ok(()),
        }
    }
}
