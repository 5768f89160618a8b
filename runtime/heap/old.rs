//! The old space: chunks that survivors are copied into, one after another.

use alloc::vec::Vec;

use super::super::budget::{Budget, OutOfMemory};
use super::super::capacity::HUGE_PAGE;
use super::super::memory::Region;
use super::{POISON, Pace};

const CHUNK: usize = HUGE_PAGE;

pub struct OldSpace {
    /// The free part of the last chunk.
    pub next: usize,
    pub end: usize,
    chunks: Vec<Region>,
    /// The bytes of the objects in the chunks before the last.
    filled: usize,
    /// Empty chunks. Using one again costs no page faults.
    pub free: Vec<Region>,
    budget: &'static Budget,
}

/// The chunks that a major collection is evacuating.
pub struct FromSpace {
    chunks: Vec<Region>,
    next: usize,
}

impl OldSpace {
    pub fn new(budget: &'static Budget) -> Self {
        Self { next: 0, end: 0, chunks: Vec::new(), filled: 0, free: Vec::new(), budget }
    }

    pub fn used(&self) -> usize {
        self.filled + self.chunks.last().map_or(0, |chunk| self.next - chunk.start())
    }

    /// Leaves the last chunk, filled as far as `next`, for one that has room for `bytes`. Gives its start.
    #[cold]
    pub fn extend(&mut self, next: usize, bytes: usize) -> Result<usize, OutOfMemory> {
        self.next = next;
        let chunk = match self.free.pop_if(|chunk| chunk.size() >= bytes) {
            Some(chunk) => chunk,
            None => Region::new(bytes.max(CHUNK), self.budget)?,
        };
        self.filled = self.used();
        (self.next, self.end) = (chunk.start(), chunk.end());
        self.chunks.push(chunk);
        Ok(self.next)
    }

    /// Starts afresh.
    pub fn flip(&mut self) -> FromSpace {
        let from_space = FromSpace { chunks: core::mem::take(&mut self.chunks), next: self.next };
        (self.next, self.end, self.filled) = (0, 0, 0);
        from_space
    }

    /// Keeps about `needed` bytes of empty chunks, and gives the rest back to the system.
    pub fn recycle(&mut self, from_space: FromSpace, needed: usize, pace: Pace) {
        for chunk in from_space.chunks {
            if pace == Pace::Stress {
                let used = from_space.next.wrapping_sub(chunk.start()).min(chunk.size());
                // SAFETY: that much lies in the chunk, whose objects are all dead or evacuated.
                unsafe { (chunk.start() as *mut u8).write_bytes(POISON, used) };
            }
            self.free.push(chunk);
        }
        self.free.truncate(needed.div_ceil(CHUNK) + 1);
    }
}
