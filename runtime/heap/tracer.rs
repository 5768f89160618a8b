//! The copying loop, which minor and major collections share.

use alloc::vec::Vec;
use core::slice;

use super::super::budget::OutOfMemory;
use super::super::layout::{Elements, Header, LOW_BITS, WORD};
use super::super::object::Object;
use super::large::LargeSpace;
use super::nursery::Range;
use super::old::OldSpace;

/// How many slots ahead of the copying the cache is asked for objects.
const LOOKAHEAD: usize = 12;
/// How many bytes ahead it is asked for their neighbours.
const STRIDE: u64 = 1024;

/// Evacuates what it is shown, and all that can be reached from there.
pub struct Tracer<'a> {
    /// Pointers to anywhere else are left alone.
    condemned: Range,
    old: &'a mut OldSpace,
    large: &'a mut LargeSpace,
    /// Slots of copies, which still point at condemned objects.
    worklist: Vec<*mut u64>,
    root_count: usize,
    /// After a failure the heap is good only for dropping.
    outcome: Result<(), OutOfMemory>,
}

impl<'a> Tracer<'a> {
    pub(super) fn minor(young: Range, old: &'a mut OldSpace, large: &'a mut LargeSpace) -> Self {
        Self { condemned: young, old, large, worklist: Vec::new(), root_count: 0, outcome: Ok(()) }
    }

    pub(super) fn major(old: &'a mut OldSpace, large: &'a mut LargeSpace) -> Self {
        Self::minor(Range::EVERYWHERE, old, large)
    }

    /// If not, roots that have not changed since the last collection may be left out.
    pub fn is_major(&self) -> bool {
        self.condemned.size == Range::EVERYWHERE.size
    }

    /// Each root must hold a valid value, and be shown only once.
    pub fn roots(&mut self, roots: &mut [u64]) {
        self.root_count += roots.len();
        self.follow_all(roots);
    }

    #[inline]
    pub fn root(&mut self, root: &mut u64) {
        self.root_count += 1;
        self.follow(root);
    }

    /// Reports other work in finding roots, as that of scanning this many more.
    #[inline]
    pub fn count_roots(&mut self, count: usize) {
        self.root_count += count;
    }

    /// # Safety
    /// Each slot holds a valid value.
    pub(super) unsafe fn remembered(&mut self, slots: &[*mut u64]) {
        for (index, &slot) in slots.iter().enumerate() {
            // SAFETY: the caller's promise.
            unsafe {
                if let Some(&later) = slots.get(index + 2 * LOOKAHEAD) {
                    prefetch(later as u64);
                    prefetch(*slots[index + LOOKAHEAD]);
                }
                self.follow(&mut *slot);
            }
        }
    }

    /// Gives the number of roots.
    pub(super) fn finish(mut self) -> Result<usize, OutOfMemory> {
        while let Some(array) = self.large.unscanned.pop() {
            // SAFETY: only arrays of pointers are put on the list.
            self.follow_all(unsafe { slice::from_raw_parts_mut(array.element(0), array.length()) });
        }
        self.outcome.map(|()| self.root_count)
    }

    fn follow_all(&mut self, slots: &mut [u64]) {
        let condemned = self.condemned;
        for index in 0..slots.len() {
            if condemned.holds(slots[index]) {
                slots.get(index + LOOKAHEAD).inspect(|&&later| prefetch(later));
                self.follow(&mut slots[index]);
            }
        }
    }

    #[inline]
    fn follow(&mut self, slot: &mut u64) {
        if self.condemned.holds(*slot) && self.outcome.is_ok() {
            // SAFETY: the slot holds a valid value, which is a pointer.
            self.outcome = unsafe { self.evacuate_all_from(slot) };
        }
    }

    /// Lays objects out depth first and left to right, which is how programs mostly walk them.
    ///
    /// # Safety
    /// `slot` points at a condemned object.
    #[inline(never)]
    unsafe fn evacuate_all_from(&mut self, mut slot: *mut u64) -> Result<(), OutOfMemory> {
        let condemned = self.condemned;
        let mut next = self.old.next;
        // SAFETY: `slot` is always a traced word that holds a pointer, and so is each one in the worklist.
        unsafe {
            let mut value = *slot;
            loop {
                let object = Object::new(value);
                let header = object.header();
                // Related objects were made at about the same time, but the walk is too irregular for the
                // processor to see that it is coming to their neighbours.
                [value - 2 * STRIDE, value + STRIDE, next as u64 + STRIDE].into_iter().for_each(prefetch);
                let mut leftmost = None;
                if header.is_movable() {
                    let Extent { bytes, traced } = Extent::of(object);
                    if next + bytes > self.old.end {
                        next = self.old.extend(next, bytes)?;
                    }
                    copy(object.address(), next, bytes);
                    *slot = (next + (value as usize & LOW_BITS)) as u64;
                    object.set_header(Header(*slot));
                    for word in traced.rev() {
                        let child = *(object.address() as *const u64).add(word);
                        if condemned.holds(child)
                            && let Some((later, value)) =
                                leftmost.replace(((next as *mut u64).add(word), child))
                        {
                            self.postpone(later, value)?;
                        }
                    }
                    next += bytes;
                } else if header.is_forwarding_pointer() {
                    *slot = header.0;
                } else if header.is_large() {
                    self.mark(object);
                }
                match leftmost.or_else(|| self.worklist.pop().map(|slot| (slot, *slot))) {
                    Some(following) => (slot, value) = following,
                    None => break,
                }
            }
        }
        self.old.next = next;
        Ok(())
    }

    #[inline]
    fn postpone(&mut self, slot: *mut u64, value: u64) -> Result<(), OutOfMemory> {
        prefetch(value);
        self.worklist.try_reserve(1).map_err(|_| OutOfMemory)?;
        self.worklist.push(slot);
        Ok(())
    }

    #[cold]
    fn mark(&mut self, object: Object) {
        if LargeSpace::mark(object) && object.header().elements() == Some(Elements::Pointers) {
            self.large.unscanned.push(object);
        }
    }
}

struct Extent {
    bytes: usize,
    /// Which words are traced, counting from the header.
    traced: core::ops::Range<usize>,
}

impl Extent {
    #[inline]
    fn of(object: Object) -> Self {
        let header = object.header();
        match header.elements() {
            None => Self { bytes: (1 + header.field_count()) * WORD, traced: 1..1 + header.pointer_count() },
            Some(elements) => {
                let pointers = if elements == Elements::Pointers { object.length() } else { 0 };
                Self { bytes: elements.object_size(object.length()), traced: 2..2 + pointers }
            }
        }
    }
}

/// Copies a small object as two blocks of a fixed size, which may overlap.
///
/// # Safety
/// `bytes` is at least two words, and both places have that many.
#[inline]
unsafe fn copy(from: usize, to: usize, bytes: usize) {
    let block = |offset: usize, size: usize| {
        // SAFETY: each block below lies within `bytes`.
        unsafe { ((to + offset) as *mut u8).copy_from_nonoverlapping((from + offset) as *const u8, size) }
    };
    if bytes <= 32 {
        block(0, 16);
        block(bytes - 16, 16);
    } else if bytes <= 64 {
        block(0, 32);
        block(bytes - 32, 32);
    } else {
        block(0, bytes);
    }
}

/// Asks the cache for an address, which need not be valid.
#[inline]
#[cfg_attr(target_family = "wasm", allow(unused))]
fn prefetch(address: u64) {
    // SAFETY: a prefetch has no effect but on speed.
    unsafe {
        #[cfg(target_arch = "x86_64")]
        core::arch::asm!("prefetcht0 [{}]", in(reg) address, options(nostack, readonly, preserves_flags));
        #[cfg(target_arch = "aarch64")]
        core::arch::asm!("prfm pldl1keep, [{}]", in(reg) address, options(nostack, readonly, preserves_flags));
    }
}
