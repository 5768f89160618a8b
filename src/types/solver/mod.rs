//! Unification, extended with the lower bounds that subtyping needs.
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
//! compression. `?a <: T` and `T <: ?a` are solved greedily, as `?a = T`. Two kinds of unknown wait with a
//! lower bound instead:
//! - One that is a supertype of `unit`, or is used as a statement, is `unit` until something forces `proc`.
//! - The items of a list, `just` or array being built are at least what was put in. These types are
//!   invariant, so only the context can say how far the items are to be upcast.
//!
//! Assumes that every unknown was made by this solver, or was in the table that it started from.
//!
//! Guarantees that a constraint which was accepted holds of the types that [`Solver::expand`] gives at any
//! later time, and that one which was refused changed nothing. Without records and `proc`, subtyping is
//! equality, and the solution is the most general one. With them, the greedy choice can refuse a program
//! that an annotation would save. Nothing is guaranteed once [`Solver::is_exhausted`], or of a type that
//! holds [`Type::Error`], which is related to every type so that one mistake gives one error.

mod bounds;
mod conflict;
mod relate;
mod shape;

pub use conflict::{Conflict, Fault, Step};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Name, Type, TypeId, Types};
use crate::source::limits;
use crate::stack::with_room;

#[derive(Clone, Copy, PartialEq)]
enum State {
    Free,
    AtLeast(TypeId),
    Solved(TypeId),
}

/// A [`Type::Open`], with its state when it was looked up.
#[derive(Clone, Copy)]
struct Unknown {
    number: u32,
    state: State,
}

pub struct Solver {
    pub types: Types,
    states: Vec<State>,
    /// The old states of the unknowns that the transactions in progress have changed.
    trail: Vec<(u32, State)>,
    transactions: usize,
    /// The unknowns made by [`Self::at_least`] that have not been settled.
    flexible: Vec<TypeId>,
    /// Pairs of closed types that are known to be in the subtype relation.
    proved: FxHashSet<(TypeId, TypeId)>,
    steps: usize,
}

impl Solver {
    pub fn new(types: Types) -> Self {
        let states = vec![State::Free; types.open_count() as usize];
        Self {
            types,
            states,
            trail: Vec::new(),
            transactions: 0,
            flexible: Vec::new(),
            proved: <_>::default(),
            steps: 0,
        }
    }

    pub fn intern(&mut self, ty: Type) -> TypeId {
        self.types.intern(ty)
    }

    pub fn fresh(&mut self) -> TypeId {
        self.states.push(State::Free);
        self.intern(Type::Open(self.states.len() as u32 - 1))
    }

    /// A type that is `definition` in all but name.
    pub fn abbreviate(&mut self, name: Name, definition: TypeId) -> TypeId {
        self.states.push(State::Solved(definition));
        self.types.abbreviate(name, Vec::new(), definition)
    }

    /// `bound`, or a supertype of it if its uses call for one before it is settled.
    pub fn at_least(&mut self, bound: TypeId) -> TypeId {
        let bound = self.find(bound);
        if !self.has_supertypes(bound) {
            return bound;
        }
        let unknown = self.fresh();
        self.set(self.states.len() as u32 - 1, State::AtLeast(bound));
        self.flexible.push(unknown);
        unknown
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

    /// Gives their least types to the results of [`Self::at_least`] since `mark`.
    pub fn settle_since(&mut self, mark: usize) {
        for unknown in self.flexible.split_off(mark) {
            self.settle_unless_unit(unknown);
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
        while let Some(Unknown { number, state: State::Solved(next) }) =
            self.unknown(link).filter(|_| link != end)
        {
            if next != end {
                self.set(number, State::Solved(end));
            }
            link = next;
        }
        end
    }

    /// Resolves the type, and takes the lower bound of an unknown that has one.
    pub fn settle(&mut self, ty: TypeId) -> TypeId {
        let ty = self.resolve(ty);
        let Some(Unknown { number, state: State::AtLeast(bound) }) = self.unknown(ty) else { return ty };
        self.set(number, State::Solved(bound));
        self.types.unfold(bound)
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
        (!self.types.is_closed(ty)).then(|| Unknown { number, state: self.states[number as usize] })
    }

    fn set(&mut self, number: u32, state: State) {
        let old = std::mem::replace(&mut self.states[number as usize], state);
        if self.transactions > 0 {
            self.trail.push((number, old));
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
            for (number, old) in self.trail.drain(mark..).rev() {
                self.states[number as usize] = old;
            }
        } else if self.transactions == 0 {
            self.trail.clear();
        }
        result
    }

    /// Whether every unknown in `ty` is solved.
    pub fn is_known(&mut self, ty: TypeId) -> bool {
        !self.has_unknown(ty, |_, state| !matches!(state, State::Solved(_)))
    }

    fn has_unknown(&mut self, ty: TypeId, is_sought: impl Fn(u32, State) -> bool) -> bool {
        let (mut pending, mut seen) = (vec![ty], FxHashSet::default());
        while let Some(ty) = pending.pop() {
            self.steps += 1;
            if self.types.is_closed(ty) || !seen.insert(ty) {
                continue;
            }
            match self.unknown(ty) {
                Some(Unknown { number, state }) if is_sought(number, state) => return true,
                Some(Unknown { state: State::AtLeast(inner) | State::Solved(inner), .. }) => {
                    pending.push(inner)
                }
                _ => pending.extend(self.types[ty].parts()),
            }
        }
        false
    }

    /// The type with each unknown replaced by its solution or lower bound.
    pub fn expand(&mut self, ty: TypeId, expansion: &mut Expansion) -> TypeId {
        if self.types.is_closed(ty) && (expansion.keeps_abbreviations || !self.types.has_abbreviation(ty)) {
            return ty;
        }
        if let Some(&expanded) = expansion.done.get(&ty) {
            return expanded;
        }
        let expanded = with_room(|| match self.unknown(ty).map(|unknown| unknown.state) {
            Some(State::Free) => ty,
            Some(State::AtLeast(inner) | State::Solved(inner)) => self.expand(inner, expansion),
            None => {
                let top = self.types[self.types.unfold(ty)].clone();
                let expanded = top.map_parts(|part| self.expand(part, expansion));
                self.intern(expanded)
            }
        });
        expansion.done.insert(ty, expanded);
        expanded
    }
}

/// How [`Solver::expand`] treats abbreviations, and its earlier answers. The default unfolds them.
#[derive(Default)]
pub struct Expansion {
    keeps_abbreviations: bool,
    done: FxHashMap<TypeId, TypeId>,
}

impl Expansion {
    pub fn keeping_abbreviations() -> Self {
        Self { keeps_abbreviations: true, ..Self::default() }
    }
}
