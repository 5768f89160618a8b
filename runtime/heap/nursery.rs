//! The nursery, and the choice of its size.

use super::super::budget::{Budget, OutOfMemory};
use super::super::layout::{POINTER_TAG, WORD};
use super::super::memory::Region;

/// Small enough to stay in the second-level cache.
const SMALLEST: usize = 512 << 10;
/// The most that a high rate of survival makes it. Many roots can make it larger still.
const LARGEST: usize = 8 << 20;

/// A range of addresses.
#[derive(Clone, Copy, Debug)]
pub struct Range {
    pub start: usize,
    pub size: usize,
}

impl Range {
    pub(super) const EVERYWHERE: Self = Self { start: 0, size: usize::MAX };

    #[inline]
    pub fn contains(self, address: usize) -> bool {
        address.wrapping_sub(self.start) < self.size
    }

    /// Whether the value is a pointer into the range.
    #[inline]
    pub fn holds(self, value: u64) -> bool {
        // The rotation makes an immediate huge, so that one comparison tests both things.
        (value as usize).wrapping_sub(self.start + POINTER_TAG).rotate_right(1) < self.size / 2
    }
}

pub struct Nursery {
    region: Region,
    /// How much of the region, at its end, is in use.
    size: usize,
    /// The size that the rate of survival calls for.
    preferred: usize,
    budget: &'static Budget,
}

impl Nursery {
    /// The first region has ordinary pages, which suit a program that allocates little.
    pub fn new(budget: &'static Budget) -> Result<Self, OutOfMemory> {
        let size = SMALLEST / 2;
        Ok(Self { region: Region::new(size, budget)?, size, preferred: SMALLEST, budget })
    }

    #[inline]
    pub fn range(&self) -> Range {
        Range { start: self.region.start(), size: self.region.size() }
    }

    /// The lowest and the highest address to allocate between.
    pub fn window(&self) -> (usize, usize) {
        (self.region.end() - self.size, self.region.end())
    }

    /// A larger nursery gives objects more time to die, and a smaller one is kinder to the cache.
    pub fn adapt(&mut self, allocated: usize, survived: usize) {
        if survived > allocated / 4 {
            // They are not going to die, so they are best copied while they are still in the cache.
            self.preferred = SMALLEST;
        } else if survived > allocated / 32 {
            self.preferred = (self.preferred * 2).min(LARGEST);
        } else if survived < allocated / 256 {
            self.preferred = (self.preferred / 8 * 7).next_multiple_of(WORD).max(SMALLEST);
        }
    }

    /// Resizes the empty nursery. Its being larger than the roots keeps the cost of scanning them linear.
    pub fn resize(&mut self, bytes: usize, root_count: usize) -> Result<(), OutOfMemory> {
        let most = self.budget.limit() / 16 / WORD * WORD;
        self.size = self.preferred.max(2 * root_count * WORD).min(most).max(bytes);
        if self.size > self.region.size() {
            let ample = self.size.max(LARGEST).next_power_of_two().min(most).max(self.size);
            match Region::new(ample, self.budget) {
                Ok(region) => self.region = region,
                Err(_) if bytes <= self.region.size() => self.size = self.region.size(),
                Err(error) => return Err(error),
            }
        }
        Ok(())
    }
}
