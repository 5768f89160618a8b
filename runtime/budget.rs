//! One budget for all the memory that a process takes: heap, stacks, threads, text, logs and tables.
//!
//! A container's limit is enforced by killing the process, so no allocation fails first. Counting turns
//! that kill into `out of memory` or `stack overflow`. Three things are counted: the heap's regions, native
//! stacks as they grow, and every block from `malloc`, by way of the global allocator and its [`Credit`].

use alloc::vec::Vec;
use core::cell::Cell;
use core::sync::atomic::AtomicUsize;
use core::sync::atomic::Ordering::Relaxed;

use super::capacity::Capacity;
use super::system::memory::fit_malloc_to;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct OutOfMemory;

/// The process's budget. It has no limit until [`limit_process`].
pub static PROCESS: Budget = Budget::new(isize::MAX as usize);

/// Fits the process's budget to what the system allows.
pub fn limit_process(capacity: Capacity) {
    PROCESS.fit_to(capacity);
    fit_malloc_to(PROCESS.limit());
}

/// All figures are in bytes.
#[derive(Debug)]
pub struct Budget {
    used: AtomicUsize,
    /// Somewhat past this limit, the process would be killed.
    memory: AtomicUsize,
    /// Somewhat past this one, the system would refuse to map more.
    addresses: AtomicUsize,
}

impl Budget {
    pub const fn new(limit: usize) -> Self {
        Self {
            used: AtomicUsize::new(0),
            memory: AtomicUsize::new(limit),
            addresses: AtomicUsize::new(limit),
        }
    }

    /// The margins are for what is not counted: other processes, page tables, and gaps between blocks.
    pub fn fit_to(&self, Capacity { machine, container, resident, addresses_left }: Capacity) {
        let memory = (machine / 5 * 4).min(container / 8 * 7);
        // What is resident at the start is mostly code. If it leaves too little, the kernel must page it.
        self.memory.store(memory - resident.min(memory / 2), Relaxed);
        self.addresses.store(addresses_left.min(isize::MAX as usize) / 32 * 31, Relaxed);
    }

    #[inline]
    pub fn used(&self) -> usize {
        self.used.load(Relaxed)
    }

    #[inline]
    pub fn limit(&self) -> usize {
        self.memory.load(Relaxed).min(self.addresses.load(Relaxed))
    }

    #[inline]
    pub fn available(&self) -> usize {
        self.limit().saturating_sub(self.used())
    }

    /// What a recursion that has become a loop may build, if this is asked as the program starts.
    /// The heap can hold so much, and copy it too.
    pub fn recursion_room(&self) -> usize {
        const MOST: usize = 3 << 29;
        (self.available() / 8 * 3).min(MOST)
    }

    /// Checks that there is room, but takes none.
    #[inline]
    pub fn require(&self, bytes: usize) -> Result<(), OutOfMemory> {
        if bytes <= self.available() { Ok(()) } else { Err(OutOfMemory) }
    }

    pub fn take(&self, bytes: usize) -> Result<(), OutOfMemory> {
        self.require(bytes)?;
        self.used.fetch_add(bytes, Relaxed);
        Ok(())
    }

    pub fn give_back(&self, bytes: usize) {
        self.used.fetch_sub(bytes, Relaxed);
    }

    /// For an allocation whose failure ends the process. It may go a little past the limit, so that what
    /// can fail in good order does so first, and has the memory to say so. Addresses are left to the system.
    fn overdraw(&self, bytes: usize) -> Result<(), OutOfMemory> {
        let memory = self.memory.load(Relaxed);
        if bytes > (memory + memory / 32).saturating_sub(self.used()) {
            return Err(OutOfMemory);
        }
        self.used.fetch_add(bytes, Relaxed);
        Ok(())
    }
}

/// For a stack, whose addresses were mapped before the limits were set.
#[allow(dead_code, reason = "only built programs have such stacks")]
impl Budget {
    pub fn take_mapped(&self, bytes: usize) -> Result<(), OutOfMemory> {
        if self.used() + bytes > self.memory.load(Relaxed) {
            return Err(OutOfMemory);
        }
        self.addresses.fetch_add(bytes, Relaxed);
        self.used.fetch_add(bytes, Relaxed);
        Ok(())
    }

    pub fn give_back_mapped(&self, bytes: usize) {
        self.give_back(bytes);
        self.addresses.fetch_sub(bytes, Relaxed);
    }
}

/// Bytes that one system thread has taken from [`PROCESS`] in advance, so that most calls of `malloc` are
/// counted with no atomic operation.
pub struct Credit(Cell<usize>);

impl Credit {
    const BATCH: usize = 32 << 10;

    #[expect(clippy::declare_interior_mutable_const, reason = "each thread starts with its own")]
    pub const NONE: Self = Self(Cell::new(0));

    /// Counts a new block.
    #[inline(always)]
    pub fn charge(&self, size: usize) -> Result<(), OutOfMemory> {
        let (mut credit, bytes) = (self.0.get(), footprint(size));
        if credit < bytes {
            PROCESS.overdraw(bytes + Self::BATCH)?;
            credit += bytes + Self::BATCH;
        }
        self.0.set(credit - bytes);
        Ok(())
    }

    /// Counts a freed block.
    #[inline(always)]
    pub fn refund(&self, size: usize) {
        let mut credit = self.0.get() + footprint(size);
        if credit > 3 * Self::BATCH {
            PROCESS.give_back(credit - Self::BATCH);
            credit = Self::BATCH;
        }
        self.0.set(credit);
    }
}

/// `malloc` adds a word to each block, and rounds it up to a multiple of 16 bytes, and at least 32.
#[inline(always)]
const fn footprint(size: usize) -> usize {
    if size < 24 { 32 } else { (size + 23) & !15 }
}

/// Makes room in a vector for `needed` more items, and leaves it half empty unless memory is short.
/// Unlike the vector's own growth, this fails with an error that the caller can report.
#[cold]
pub fn grow<T>(vector: &mut Vec<T>, needed: usize) -> Result<(), OutOfMemory> {
    let (length, spare) = (vector.len(), vector.capacity() - vector.len());
    let cost = |more: usize| more.saturating_sub(spare).saturating_mul(size_of::<T>());
    let share = if cost(length) <= PROCESS.available() / 4 { length } else { length / 16 };
    let more = needed.max(share);
    PROCESS.require(cost(more))?;
    vector.reserve_exact(more);
    Ok(())
}

/// Makes sure that a vector has room for `needed` more items, as [`grow`] does.
#[inline]
pub fn reserve<T>(vector: &mut Vec<T>, needed: usize) -> Result<(), OutOfMemory> {
    if vector.capacity() - vector.len() < needed { grow(vector, needed) } else { Ok(()) }
}
