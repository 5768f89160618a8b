//! The large-object space: sequences that have a region each, and are marked and swept.

use alloc::vec::Vec;

use super::super::budget::{Budget, OutOfMemory};
use super::super::layout::ELEMENTS_OFFSET;
use super::super::memory::Region;
use super::super::object::Object;
use super::{POISON, Pace};

/// A region starts with its mark. The object follows, with its elements at the start of a cache line.
const OBJECT_OFFSET: usize = 64 - ELEMENTS_OFFSET;
/// So much freed memory is kept even if it is not wanted at once, for loops that make arrays of several sizes.
const SPARE: usize = 4 << 20;

#[derive(Default)]
pub struct LargeSpace {
    regions: Vec<Region>,
    used: usize,
    /// What the last sweeps freed. Using one again costs no page faults.
    pub free: Vec<Region>,
    /// Marked arrays whose elements are still to be traced.
    pub unscanned: Vec<Object>,
}

/// Memory for an object.
pub struct Allocation {
    pub address: usize,
    pub is_zeroed: bool,
}

impl LargeSpace {
    pub fn used(&self) -> usize {
        self.used
    }

    pub fn allocate(&mut self, bytes: usize, budget: &'static Budget) -> Result<Allocation, OutOfMemory> {
        let size = size_class(bytes + OBJECT_OFFSET);
        let reused = self.take_free(size);
        let is_zeroed = reused.is_none();
        let region = match reused {
            Some(region) => region,
            None => Region::new(size, budget).or_else(|_| Region::new(bytes + OBJECT_OFFSET, budget))?,
        };
        let address = region.start() + OBJECT_OFFSET;
        self.used += region.size();
        self.regions.push(region);
        Ok(Allocation { address, is_zeroed })
    }

    fn take_free(&mut self, size: usize) -> Option<Region> {
        let fitting = self.free.iter().rposition(|region| (size..=2 * size).contains(&region.size()));
        if fitting.is_none() {
            // The free list must not be what makes the heap grow.
            let listed: usize = self.free.iter().map(|region| region.size()).sum();
            self.keep_free(listed.saturating_sub(size).max(SPARE));
        }
        fitting.map(|index| self.free.remove(index))
    }

    /// Keeps the regions that were freed last, up to so many bytes.
    fn keep_free(&mut self, mut bytes: usize) {
        let mut fits = |region: &&Region| bytes.checked_sub(region.size()).map(|left| bytes = left).is_some();
        let kept = self.free.iter().rev().take_while(|region| fits(region)).count();
        self.free.drain(..self.free.len() - kept);
    }

    /// Marks an object of this space, and tells whether it was unmarked.
    pub fn mark(object: Object) -> bool {
        // SAFETY: that is the start of the object's region.
        unsafe { !((object.address() - OBJECT_OFFSET) as *mut bool).replace(true) }
    }

    /// Frees what is not marked, and clears the marks.
    pub fn sweep(&mut self, pace: Pace) {
        self.keep_free(SPARE);
        // SAFETY: every region starts with its mark.
        let is_dead = |region: &mut Region| unsafe { !(region.start() as *mut bool).replace(false) };
        for region in self.regions.extract_if(.., is_dead) {
            if pace == Pace::Stress {
                let object = (region.start() + OBJECT_OFFSET) as *mut u8;
                // SAFETY: the object is dead, and fills the region at most.
                unsafe { object.write_bytes(POISON, region.size() - OBJECT_OFFSET) };
            }
            self.used -= region.size();
            self.free.push(region);
        }
    }
}

/// Rounds up by at most an eighth, so that a region fits the next of a series of growing sequences too.
fn size_class(bytes: usize) -> usize {
    bytes.next_multiple_of(1 << (bytes.ilog2() - 3))
}
