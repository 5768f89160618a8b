//! Unification, extended with the bounds that subtyping needs.
//!
//! The checker makes a unification variable, an *unknown*, for each type that the program leaves out, and
//! hands over constraints as it meets them. For `fn f => fn x => (f (x + 1); x)`:
//!
//! ```text
//! before    f : ?0,  x : ?1
//! asked     ?0 = ?2 -> ?3      ?1 <: int      int <: ?2      ?3 is unit or proc
//! after     f : int -> unit,  x : int
//! ```
//!
//! An unknown is a [`Type::Open`]. It is solved as in Robinson's unification ("A Machine-Oriented Logic
//! Based on the Resolution Principle", 1965), with an occurs check, on a union-find forest with path
//! compression. `?a <: T` and `T <: ?a` are solved greedily, as `?a = T`, except that these wait with a bound:
//! - One that is a supertype of `unit`, or is used as a statement, is `unit` until something forces `proc`.
//! - The items of a list, `just` or array being built are at least what was put in, and so is each variable of
//!   a polymorphic function at one call. Only the context can say how far they are to be upcast.
//! - One whose fields are read is a record with at least those fields.
//! - An operand of `<` is `int` until something forces `string`.
//!
//! # What inference guarantees
//!
//! 1. *Soundness.* A constraint that was accepted holds of the types that [`Solver::expand`] gives at any later
//!    time, and one that was refused changed nothing.
//! 2. *Principal types without subtyping.* With no record, no `unit` and no `<`, this is Damas and Milner's
//!    inference under the value restriction: every typable program is accepted, with its most general type.
//! 3. *Order within a call.* Whether a call of a polymorphic function is accepted, and at which instance, does
//!    not depend on the order of its data arguments, and its function arguments see the types of all of those.
//! 4. *No principal types with subtyping.* A scheme has no bounds but equality, so `fn r => (#x r, r)` is given
//!    `{x: 'a} -> 'a * {x: 'a}`, which forgets other fields. A greedy choice can refuse a program that an
//!    annotation would save.
//!
//! `types/tests.rs` tests each. Nothing is guaranteed once [`Solver::is_exhausted`], or of a type that holds
//! [`Type::Error`], which is related to every type so that one mistake gives one error.

mod bounds;
mod conflict;
mod expand;
mod generalise;
mod relate;
mod shape;

pub use conflict::{Conflict, Fault, Step};
pub use expand::Expansion;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Name, Type, TypeId, TypeVariableId, Types};
use crate::source::limits;

#[derive(Clone, Copy, Debug, PartialEq)]
enum State {
    Free,
    /// Free, but a subtype gives it a lower bound instead of a solution.
    Waiting,
    AtLeast(TypeId),
    /// A record with all the fields of `at_most`, which it will be unless something makes it wider.
    Record {
        at_most: TypeId,
        at_least: Option<TypeId>,
    },
    /// `int` or `string`.
    Ordered,
    Solved(TypeId),
}

/// How many bindings' values are around a place.
type Level = u32;

/// What is known of a [`Type::Open`].
#[derive(Clone, Copy, Debug)]
struct Unknown {
    number: u32,
    state: State,
    /// The outermost level at which something has a type that holds it.
    level: Level,
}

/// All the unknowns of a solver, from which a later one can go on.
#[derive(Clone, Debug, Default)]
pub struct Unknowns(Vec<Unknown>);

pub struct Solver {
    pub types: Types,
    unknowns: Vec<Unknown>,
    level: Level,
    /// The level of the binding that each written type variable belongs to.
    rigid: FxHashMap<TypeVariableId, Level>,
    /// The unknowns that the transactions in progress have changed, as they were before.
    trail: Vec<Unknown>,
    transactions: usize,
    /// The unknowns that wait for lower bounds, and have not been settled.
    flexible: Vec<TypeId>,
    /// Pairs of closed types that are known to be in the subtype relation.
    proved: FxHashSet<(TypeId, TypeId)>,
    steps: usize,
}

impl Solver {
    pub fn new(types: Types, Unknowns(mut unknowns): Unknowns) -> Self {
        let others = unknowns.len() as u32..types.open_count();
        unknowns.extend(others.map(|number| Unknown { number, state: State::Free, level: 0 }));
        Self {
            types,
            unknowns,
            level: 0,
            rigid: FxHashMap::default(),
            trail: Vec::new(),
            transactions: 0,
            flexible: Vec::new(),
            proved: <_>::default(),
            steps: 0,
        }
    }

    pub fn unknowns(&self) -> Unknowns {
        Unknowns(self.unknowns.clone())
    }

    pub fn intern(&self, ty: Type) -> TypeId {
        self.types.intern(ty)
    }

    pub fn fresh(&mut self) -> TypeId {
        let number = self.add(State::Free);
        self.intern(Type::Open(number))
    }

    fn add(&mut self, state: State) -> u32 {
        let number = self.unknowns.len() as u32;
        self.unknowns.push(Unknown { number, state, level: self.level });
        number
    }

    /// A type that is `definition` in all but name.
    pub fn abbreviate(&mut self, name: Name, arguments: Vec<TypeId>, definition: TypeId) -> TypeId {
        self.add(State::Solved(definition));
        self.types.abbreviate(name, arguments, definition)
    }

    /// `bound`, or a supertype of it if its uses call for one before it is settled.
    pub fn at_least(&mut self, bound: TypeId) -> TypeId {
        let bound = self.find(bound);
        if !self.has_supertypes(bound) {
            return bound;
        }
        let number = self.add(State::AtLeast(bound));
        let unknown = self.intern(Type::Open(number));
        self.flexible.push(unknown);
        unknown
    }

    /// Lets a free unknown gather lower bounds until it is settled.
    pub fn let_wait(&mut self, ty: TypeId) {
        let ty = self.resolve(ty);
        if let Some(Unknown { number, state: State::Free, .. }) = self.unknown(ty) {
            self.set(number, State::Waiting);
            self.flexible.push(ty);
        }
    }

    fn has_supertypes(&self, ty: TypeId) -> bool {
        matches!(
            self.types[self.types.unfold(ty)],
            Type::Unit | Type::Record(_) | Type::Tuple(_) | Type::Sum(..) | Type::Function(..)
        )
    }

    /// A mark for [`Self::settle_since`].
    pub fn mark(&self) -> usize {
        self.flexible.len()
    }

    /// Gives their least types to the unknowns that began to wait since `mark`.
    pub fn settle_since(&mut self, mark: usize) {
        for ty in self.flexible.split_off(mark) {
            let ty = self.resolve(ty);
            match self.unknown(ty) {
                Some(Unknown { number, state: State::Waiting, .. }) => self.set(number, State::Free),
                Some(Unknown { state: State::AtLeast(_), .. }) => _ = self.settle_unless_unit(ty),
                _ => {}
            }
        }
    }

    /// The work done so far.
    pub fn steps(&self) -> usize {
        self.steps
    }

    /// Whether the limit on work has been passed. From then on, every constraint is accepted.
    pub fn is_exhausted(&self) -> bool {
        self.steps > limits::INFERENCE_STEPS
    }

    /// Follows solved unknowns and abbreviations, at the top of the type only.
    pub fn resolve(&mut self, ty: TypeId) -> TypeId {
        let named = self.find(ty);
        self.types.unfold(named)
    }

    /// Like [`Self::resolve`], but stops at an abbreviation, so that its name is passed on.
    pub fn find(&mut self, start: TypeId) -> TypeId {
        let mut end = start;
        while let Some(Unknown { state: State::Solved(next), .. }) = self.unknown(end) {
            end = next;
        }
        let mut link = start;
        while let Some(Unknown { number, state: State::Solved(next), .. }) =
            self.unknown(link).filter(|_| link != end)
        {
            if next != end {
                self.set(number, State::Solved(end));
            }
            link = next;
        }
        end
    }

    /// Resolves the type, and takes the default of an unknown that has one.
    pub fn settle(&mut self, ty: TypeId) -> TypeId {
        let ty = self.resolve(ty);
        let Some((unknown, default)) = self.unknown(ty).and_then(|it| Some((it, self.default_of(it)?)))
        else {
            return ty;
        };
        self.set(unknown.number, State::Solved(default));
        self.types.unfold(default)
    }

    /// What an unknown is if nothing more is learnt of it.
    fn default_of(&self, unknown: Unknown) -> Option<TypeId> {
        match unknown.state {
            State::Free | State::Waiting => None,
            State::AtLeast(ty) | State::Record { at_most: ty, .. } | State::Solved(ty) => Some(ty),
            State::Ordered => Some(self.intern(Type::Int)),
        }
    }

    fn settle_unless_unit(&mut self, ty: TypeId) -> TypeId {
        let ty = self.resolve(ty);
        if self.is_unit_so_far(ty) { ty } else { self.settle(ty) }
    }

    /// Whether a resolved type is `unit`, or an unknown that will be unless something forces `proc`.
    fn is_unit_so_far(&self, ty: TypeId) -> bool {
        match self.unknown(ty) {
            Some(Unknown { state: State::AtLeast(bound), .. }) => {
                self.types[self.types.unfold(bound)] == Type::Unit
            }
            _ => self.types[ty] == Type::Unit,
        }
    }

    fn unknown(&self, ty: TypeId) -> Option<Unknown> {
        let Type::Open(number) = self.types[ty] else { return None };
        (!self.types.is_closed(ty)).then(|| self.unknowns[number as usize])
    }

    fn set(&mut self, number: u32, state: State) {
        self.replace(Unknown { state, ..self.unknowns[number as usize] });
    }

    fn replace(&mut self, unknown: Unknown) {
        let old = std::mem::replace(&mut self.unknowns[unknown.number as usize], unknown);
        if self.transactions > 0 {
            self.trail.push(old);
        }
    }

    /// Runs `work`, and forgets what it learnt if it fails.
    fn attempt<T, E>(&mut self, work: impl FnOnce(&mut Self) -> Result<T, E>) -> Result<T, E> {
        self.transaction(work, Result::is_ok)
    }

    /// Runs `work`, and forgets what it learnt.
    fn probe<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        self.transaction(work, |_| false)
    }

    fn transaction<T>(&mut self, work: impl FnOnce(&mut Self) -> T, commits: impl FnOnce(&T) -> bool) -> T {
        let mark = self.trail.len();
        self.transactions += 1;
        let result = work(self);
        self.transactions -= 1;
        if !commits(&result) {
            for old in self.trail.drain(mark..).rev() {
                self.unknowns[old.number as usize] = old;
            }
        } else if self.transactions == 0 {
            self.trail.clear();
        }
        result
    }

    /// Whether every unknown in `ty` is solved.
    pub fn is_known(&mut self, ty: TypeId) -> bool {
        self.leaves(&[ty]).into_iter().all(|leaf| self.unknown(leaf).is_none())
    }

    /// The unsolved unknowns and the type variables in some types, or in their unknowns' bounds, from the left.
    fn leaves(&mut self, types: &[TypeId]) -> Vec<TypeId> {
        let mut pending: Vec<_> = types.iter().rev().copied().collect();
        let (mut leaves, mut seen) = (Vec::new(), FxHashSet::default());
        while let Some(ty) = pending.pop() {
            self.steps += 1;
            let ty = self.types.unfold(ty);
            if (self.types.is_closed(ty) && !self.types.has_variable(ty)) || !seen.insert(ty) {
                continue;
            }
            let state = self.unknown(ty).map(|unknown| unknown.state);
            match state {
                Some(State::Solved(inner) | State::AtLeast(inner)) => pending.push(inner),
                Some(State::Record { at_most, at_least }) => {
                    pending.extend(at_least.into_iter().chain([at_most]))
                }
                Some(State::Free | State::Waiting | State::Ordered) => {}
                None => pending.extend(self.types[ty].parts().into_iter().rev()),
            }
            if matches!(self.types[ty], Type::Open(_) | Type::Variable(_))
                && !matches!(state, Some(State::Solved(_)))
            {
                leaves.push(ty);
            }
        }
        leaves
    }
}
