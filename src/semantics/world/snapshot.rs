//! A record of the store at one moment, for a judgement, a stage of a trace or a state of a search.

use std::collections::BTreeSet;
use std::rc::Rc;

use super::{Slot, World};
use crate::semantics::term::Location;
use crate::types::Name;

/// It holds only as much as could be shown, so keeping one for every step does not copy a large array each time.
pub struct Snapshot {
    pub slots: Vec<(Location, Slot)>,
    pub locked: Rc<BTreeSet<Name>>,
}

/// The fewest bytes that show a value in a store: `1, `.
const SHORTEST_VALUE: usize = 3;

impl World {
    /// Enough of the start of the store to fill more than `room` bytes.
    pub fn snapshot(&self, room: usize) -> Snapshot {
        let mut left = values_in(room);
        let slots = self.store.slots().map_while(|(location, slot)| {
            let kept = (left > 0).then(|| abridged(slot, left))?;
            left -= kept.values.len().max(1);
            Some((location, kept))
        });
        Snapshot { slots: slots.collect(), locked: Rc::clone(&self.locked) }
    }

    /// Every location, each with enough of its contents to fill more than `room` bytes.
    pub fn snapshot_of_each(&self, room: usize) -> Snapshot {
        let slots = self.store.slots().map(|(location, slot)| (location, abridged(slot, values_in(room))));
        Snapshot { slots: slots.collect(), locked: Rc::clone(&self.locked) }
    }
}

fn values_in(room: usize) -> usize {
    room / SHORTEST_VALUE + 2
}

fn abridged(slot: &Slot, most_values: usize) -> Slot {
    match slot.values.get(..most_values) {
        Some(start) => Slot { values: Rc::new(start.to_vec()), ..slot.clone() },
        None => slot.clone(),
    }
}

/// Two are equal if they hold the very same terms, which is quick to tell.
impl PartialEq for Snapshot {
    fn eq(&self, other: &Self) -> bool {
        let are_same = |((here, one), (there, other)): (&(Location, Slot), &(Location, Slot))| {
            (here, one.shape, one.values.len()) == (there, other.shape, other.values.len())
                && one.values.iter().zip(other.values.iter()).all(|(one, other)| one.is(other))
        };
        self.locked == other.locked
            && self.slots.len() == other.slots.len()
            && self.slots.iter().zip(&other.slots).all(are_same)
    }
}
