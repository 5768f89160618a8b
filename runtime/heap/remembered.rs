//! The remembered set: the slots outside the nursery that may point into it.

use alloc::vec::{Drain, Vec};

use super::super::budget;

/// With fewer entries than this, repeats are not worth looking for.
const WORTH_COMPACTING: usize = 1 << 19;

#[derive(Default)]
pub struct RememberedSet(Vec<*mut u64>);

impl RememberedSet {
    #[inline]
    pub fn insert(&mut self, slot: *mut u64) {
        if self.0.len() == self.0.capacity() {
            self.compact_and_grow();
        }
        self.0.push(slot);
    }

    /// A loop that never allocates can write the same few slots for ever.
    #[cold]
    fn compact_and_grow(&mut self) {
        if self.0.len() >= WORTH_COMPACTING {
            self.0.sort_unstable();
            self.0.dedup();
        }
        // The barrier cannot fail. If there is no room, the allocator says so when the set is full.
        let _ = budget::grow(&mut self.0, 1);
    }

    pub fn drain(&mut self) -> Drain<'_, *mut u64> {
        self.0.drain(..)
    }
}
