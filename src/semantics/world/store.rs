//! The store σ: refs and arrays by location, and which of them a term can reach.

use std::rc::Rc;

use fixedbitset::FixedBitSet;
use index_vec::IndexVec;
use rustc_hash::FxHashSet;

use crate::semantics::term::{Form, Location, Term};
use crate::types::{Name, TypeId};

#[derive(Clone, Debug, Default)]
pub struct Store {
    slots: IndexVec<Location, Option<Slot>>,
    free: Vec<Location>,
    /// How many more values may be stored before it pays to collect.
    allowance: usize,
}

#[derive(Clone, Debug)]
pub struct Slot {
    pub shape: Shape,
    /// The type of the location itself: its entry in the store typing.
    pub ty: TypeId,
    /// Shared between copies of the store until one of them writes.
    pub values: Rc<Vec<Term>>,
    /// What a graph of states calls it.
    pub name: Option<Name>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Shape {
    Ref,
    Array,
}

/// The locations that some terms can reach.
pub struct Reach {
    locations: FixedBitSet,
    /// How many terms it took to find them.
    work: usize,
}

impl Reach {
    pub fn contains(&self, location: Location) -> bool {
        self.locations.contains(location.index())
    }
}

const LEAST_ALLOWANCE: usize = 1 << 16;

impl Store {
    pub fn allocate(&mut self, slot: Slot) -> Location {
        self.allowance = self.allowance.saturating_sub(1 + slot.values.len());
        let location = self.free.pop().unwrap_or_else(|| self.slots.push(None));
        self.slots[location] = Some(slot);
        location
    }

    pub fn release(&mut self, location: Location) {
        self.slots[location] = None;
        self.free.push(location);
    }

    pub fn slot(&self, location: Location) -> &Slot {
        self.slots[location].as_ref().expect("a location that a term holds is never released")
    }

    pub fn slots(&self) -> impl Iterator<Item = (Location, &Slot)> {
        self.slots.iter_enumerated().filter_map(|(location, slot)| Some((location, slot.as_ref()?)))
    }

    /// Gives back the value that was there.
    pub fn replace(&mut self, location: Location, index: usize, value: Term) -> Term {
        let slot = self.slots[location].as_mut().expect("a location that a term holds is never released");
        std::mem::replace(&mut Rc::make_mut(&mut slot.values)[index], value)
    }

    pub fn christen(&mut self, location: Location, name: Name) {
        self.slots[location].as_mut().expect("a location that a term holds is never released").name =
            Some(name);
    }

    pub fn reach<'a>(&'a self, roots: impl IntoIterator<Item = &'a Term>) -> Reach {
        let mut reach = Reach { locations: FixedBitSet::with_capacity(self.slots.len()), work: 0 };
        let mut seen = FxHashSet::default();
        let mut pending: Vec<&[Term]> = roots.into_iter().map(std::slice::from_ref).collect();
        while let Some(terms) = pending.pop() {
            reach.work += terms.len();
            for term in terms.iter().filter(|term| term.has_locations()) {
                if let Form::Location(location) | Form::CellContents(location) = term.form {
                    if !reach.locations.put(location.index()) {
                        pending.push(&self.slot(location).values);
                    }
                } else if !term.is_shared() || seen.insert(term.address()) {
                    pending.push(&term.parts);
                }
            }
        }
        reach
    }

    pub fn is_due_for_collection(&self) -> bool {
        self.allowance == 0
    }

    /// Releases every location outside `reach`.
    pub fn keep(&mut self, reach: &Reach) {
        self.slots.truncate(reach.locations.maximum().map_or(0, |last| last + 1));
        self.free.clear();
        for location in self.slots.indices().rev().filter(|location| !reach.contains(*location)) {
            self.release(location);
        }
        self.allowance = reach.work.max(LEAST_ALLOWANCE);
    }
}
