//! Address space for a stack, with a guard at each end.

use core::ops::Range;

use super::libc;
use crate::memory::{HUGE_PAGE, OutOfMemory, Region};

/// Wider than any frame that has no stack probes, GMP's among them.
const GUARD: usize = 1 << 20;
/// A stack no deeper than this should not have to wait for a whole huge page to be cleared.
const SHALLOW: usize = 256 << 10;

pub struct Stack(Region);

impl Stack {
    /// Settles for less than `size` if the system will not promise so much.
    pub fn new(size: usize) -> Result<Self, OutOfMemory> {
        let mut sizes = (0..usize::BITS).map(|halvings| (size >> halvings).next_multiple_of(HUGE_PAGE));
        let stack = Self(sizes.find_map(|size| Region::map(size + 2 * GUARD).ok()).ok_or(OutOfMemory)?);
        let usable = stack.usable();
        for guard in [usable.start - GUARD, usable.end] {
            // SAFETY: the range is inside the new mapping.
            unsafe { libc::mprotect(guard, GUARD, libc::PROT_NONE) };
        }
        stack.0.prefer_huge_pages(usable.start + SHALLOW..usable.end - SHALLOW);
        Ok(stack)
    }

    pub fn usable(&self) -> Range<usize> {
        self.0.start() + GUARD..self.0.end() - GUARD
    }

    pub fn is_guarding(&self, address: usize) -> bool {
        (self.0.start()..self.0.end()).contains(&address) && !self.usable().contains(&address)
    }
}
