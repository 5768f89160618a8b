//! Address space for a stack, of which only the part that the budget has paid for can be touched.
//!
//! ```text
//! | guard | reserved: a touch asks the budget for more | committed | guard |
//!                                        the stack grows <-------- base
//! ```

use core::ops::Range;
use core::sync::atomic::AtomicUsize;
use core::sync::atomic::Ordering::Relaxed;

use super::libc;
use crate::budget::{OutOfMemory, PROCESS, limit_process};
use crate::capacity::HUGE_PAGE;
use crate::system::memory::{Mapping, PROT_READ_WRITE, capacity, madvise};

/// Wider than any frame that has no stack probes, GMP's among them.
const GUARD: usize = 1 << 20;
/// A stack no deeper than this should not have to wait for a whole huge page to be cleared.
const SHALLOW: usize = 256 << 10;

#[derive(Clone, Copy)]
enum Direction {
    Down,
    Up,
}

pub struct Stack {
    mapping: Mapping,
    direction: Direction,
    /// How much is committed at a time.
    step: usize,
    /// How many bytes from the base are committed. The signal handler changes it.
    committed: AtomicUsize,
}

impl Stack {
    /// Settles for less than `size` if the system will not promise so much. Nothing is committed yet.
    fn new(size: usize, step: usize, direction: Direction) -> Result<Self, OutOfMemory> {
        let whole_pages = |bytes: usize| bytes.max(1).next_multiple_of(HUGE_PAGE);
        let mut sizes = (0..usize::BITS).map(|halvings| whole_pages(size >> halvings));
        let mapping = sizes.find_map(|size| Mapping::new(size + 2 * GUARD)).ok_or(OutOfMemory)?;
        // SAFETY: the mapping is new.
        unsafe { libc::mprotect(mapping.start(), mapping.size(), libc::PROT_NONE) };
        mapping.prefer_huge_pages(mapping.start() + GUARD + SHALLOW..mapping.end() - GUARD - SHALLOW);
        Ok(Self { mapping, direction, step: whole_pages(step), committed: AtomicUsize::new(0) })
    }

    pub fn base(&self) -> usize {
        self.addresses(0..0).start
    }

    /// With the guards.
    pub fn reserved(&self) -> Range<usize> {
        self.mapping.start()..self.mapping.end()
    }

    pub fn committed(&self) -> Range<usize> {
        self.addresses(0..self.committed.load(Relaxed))
    }

    /// Commits the next step. It fails at the guard, and when the budget is spent.
    pub fn grow(&self) -> Result<(), OutOfMemory> {
        let from = self.committed.load(Relaxed);
        let to = (from + self.step).min(self.mapping.size() - 2 * GUARD);
        let more = self.addresses(from..to);
        PROCESS.take_mapped(more.len())?;
        // SAFETY: the range is inside the mapping.
        if more.is_empty() || unsafe { libc::mprotect(more.start, more.len(), PROT_READ_WRITE) } != 0 {
            return Err(OutOfMemory);
        }
        self.committed.store(to, Relaxed);
        Ok(())
    }

    /// Gives back what a deep recursion has left behind, if that is most of what is committed.
    ///
    /// # Safety
    /// Nothing that is still needed lies more than a huge page beyond `top`.
    pub unsafe fn shrink_to(&self, top: usize) {
        let needed = (self.base().abs_diff(top) + HUGE_PAGE).next_multiple_of(self.step);
        let committed = self.committed.load(Relaxed);
        if committed > 2 * needed {
            let unused = self.addresses(needed..committed);
            // SAFETY: the caller's promise.
            unsafe {
                madvise(unused.start, unused.len(), libc::MADV_DONTNEED);
                libc::mprotect(unused.start, unused.len(), libc::PROT_NONE);
            }
            self.committed.store(needed, Relaxed);
            PROCESS.give_back_mapped(unused.len());
        }
    }

    /// Of the bytes at these distances from the base.
    fn addresses(&self, depths: Range<usize>) -> Range<usize> {
        let (lowest, highest) = (self.mapping.start() + GUARD, self.mapping.end() - GUARD);
        match self.direction {
            Direction::Down => highest - depths.end..highest - depths.start,
            Direction::Up => lowest + depths.start..lowest + depths.end,
        }
    }
}

/// The two stacks that all threads share.
pub struct Stacks {
    pub machine: Stack,
    pub shadow: Stack,
}

impl Stacks {
    /// Ten million frames of 200 bytes.
    const LARGEST: usize = 2 << 30;

    /// Maps the stacks, and limits the process's budget to what the system allows besides their addresses.
    pub fn new() -> Result<Self, OutOfMemory> {
        let mut capacity = capacity();
        let size = Self::LARGEST.min(capacity.addresses_left / 4);
        // Steps this large leave most of the budget to the heap, yet few programs need a second.
        let step = capacity.machine.min(capacity.container) / 64;
        let machine = Stack::new(size, step, Direction::Down)?;
        let shadow = Stack::new(size / 2, step, Direction::Up)?;
        let mapped = machine.reserved().len() + shadow.reserved().len();
        capacity.addresses_left = capacity.addresses_left.saturating_sub(mapped);
        limit_process(capacity);
        machine.grow().and_then(|()| shadow.grow()).map(|()| Self { machine, shadow })
    }
}
