//! A precise generational heap.
//!
//! Objects are born in the nursery. A minor collection copies its survivors to the old space; a major
//! one copies both to a new old space. Large sequences have memory of their own and are never copied.

mod characters;
mod large;
mod nursery;
mod old;
mod remembered;
mod sequences;
mod tracer;

pub use nursery::Range;
pub use tracer::Tracer;

use self::large::LargeSpace;
use self::nursery::Nursery;
use self::old::OldSpace;
use self::remembered::RememberedSet;
use super::budget::{Budget, OutOfMemory};
use super::layout::WORD;

/// Shows the tracer every root. It is called once for each collection.
pub type Roots<'a> = &'a mut dyn FnMut(&mut Tracer);

/// The least growth of the old and large spaces between two major collections.
const LEAST_GROWTH: usize = 4 << 20;
/// Overwrites dead objects under [`Pace::Stress`]. As a value it is a pointer to nowhere.
const POISON: u8 = 0xdb;

/// How often to collect.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pace {
    Normal,
    /// At every allocation, poisoning what is left behind, so that a dropped root shows at once.
    Stress,
}

impl Pace {
    /// Given the value of the environment variable `L3_GC_STRESS`.
    pub fn from_setting(setting: Option<&[u8]>) -> Self {
        if matches!(setting, None | Some(b"" | b"0")) { Self::Normal } else { Self::Stress }
    }
}

pub struct Heap {
    /// The address of the newest object. Allocation lowers it, as far as `limit`.
    pub top: usize,
    pub limit: usize,
    /// Where `top` was after the last collection.
    ceiling: usize,
    nursery: Nursery,
    old: OldSpace,
    large: LargeSpace,
    remembered: RememberedSet,
    /// How many more bytes may enter the old and large spaces before a major collection.
    allowance: usize,
    /// The same for the large space alone. It can be far less: when little is live a major collection
    /// costs next to nothing, and it lets the next array have memory that is still in the cache.
    large_allowance: usize,
    budget: &'static Budget,
    pace: Pace,
}

impl Heap {
    pub fn new(budget: &'static Budget, pace: Pace) -> Result<Self, OutOfMemory> {
        let nursery = Nursery::new(budget)?;
        let (limit, top) = nursery.window();
        Ok(Self {
            top,
            limit: if pace == Pace::Stress { top } else { limit },
            ceiling: top,
            nursery,
            old: OldSpace::new(budget),
            large: LargeSpace::default(),
            remembered: RememberedSet::default(),
            allowance: if pace == Pace::Stress { 0 } else { LEAST_GROWTH },
            large_allowance: 0,
            budget,
            pace,
        })
    }

    /// Where young objects are. A collection may change it.
    #[inline]
    pub fn young(&self) -> Range {
        self.nursery.range()
    }

    /// Takes `bytes`, if that needs no collection.
    #[inline]
    pub fn bump(&mut self, bytes: usize) -> Option<usize> {
        let top = self.top - bytes;
        (top >= self.limit).then(|| {
            self.top = top;
            top
        })
    }

    /// Collects, and then takes `bytes`.
    #[cold]
    pub fn collect_and_bump(&mut self, bytes: usize, roots: Roots) -> Result<usize, OutOfMemory> {
        self.collect(bytes, roots)?;
        self.top -= bytes;
        Ok(self.top)
    }

    /// Frees every object.
    #[allow(dead_code, reason = "only built programs start again")]
    pub fn clear(&mut self) -> Result<(), OutOfMemory> {
        self.allowance = 0;
        self.collect(0, &mut |_| {})
    }

    /// Writes a traced value to a cell or an element, with the barrier.
    ///
    /// # Safety
    /// `slot` is a traced word of a live object.
    #[inline]
    pub unsafe fn store(&mut self, slot: *mut u64, new: u64) {
        // SAFETY: the caller's promise.
        let old = unsafe { slot.replace(new) };
        let young = self.young();
        if young.holds(new) && !young.holds(old) && !young.contains(slot as usize) {
            // SAFETY: the caller's promise.
            unsafe { self.remember(slot) };
        }
    }

    /// Records that `slot` may point into the nursery.
    ///
    /// # Safety
    /// `slot` is a traced word of a live object outside the nursery.
    #[inline]
    pub unsafe fn remember(&mut self, slot: *mut u64) {
        self.remembered.insert(slot);
    }

    /// Empties the nursery, and leaves room in it for `bytes`.
    fn collect(&mut self, bytes: usize, roots: Roots) -> Result<(), OutOfMemory> {
        let allocated = self.ceiling - self.top;
        let root_count = if self.allowance == 0 {
            self.major_collection(roots)?
        } else {
            self.minor_collection(allocated, roots)?
        };
        self.nursery.resize(bytes, root_count)?;
        let emptied = self.top;
        (self.limit, self.top) = self.nursery.window();
        if self.pace == Pace::Stress {
            self.narrow_window(emptied, bytes, root_count);
        }
        self.ceiling = self.top;
        Ok(())
    }

    fn minor_collection(&mut self, allocated: usize, roots: Roots) -> Result<usize, OutOfMemory> {
        let before = self.old.used();
        let mut tracer = Tracer::minor(self.nursery.range(), &mut self.old, &mut self.large);
        // SAFETY: an old object stays where it is until a major collection, which clears the set.
        unsafe { tracer.remembered(self.remembered.drain().as_slice()) };
        roots(&mut tracer);
        let root_count = tracer.finish()?;
        let survived = self.old.used() - before;
        // Stacks and tables may have taken memory since the allowance was set.
        self.allowance = self.allowance.saturating_sub(survived).min(self.headroom() / 2);
        self.nursery.adapt(allocated, survived);
        self.poison_nursery();
        Ok(root_count)
    }

    fn major_collection(&mut self, roots: Roots) -> Result<usize, OutOfMemory> {
        self.remembered.drain();
        let before = self.old.used() + self.large.used();
        let from_space = self.old.flip();
        let mut tracer = Tracer::major(&mut self.old, &mut self.large);
        roots(&mut tracer);
        let root_count = tracer.finish()?;
        self.poison_nursery();
        self.large.sweep(self.pace);
        let live = self.old.used() + self.large.used() + root_count * WORD;
        // Growth in proportion to what is live makes the cost of major collections linear.
        let growth = match self.pace {
            Pace::Stress => live / 8,
            // Next to nothing had died, so copying it all again soon would take memory and free none.
            Pace::Normal if live > before / 8 * 7 => (2 * live).max(LEAST_GROWTH),
            Pace::Normal => live.max(LEAST_GROWTH),
        };
        self.old.recycle(from_space, growth + self.old.used(), self.pace);
        self.allowance = growth.min(self.affordable_growth(growth)?);
        self.large_allowance = live.max(LEAST_GROWTH / 16);
        // Suspended threads count among these roots, but not among those of a minor collection.
        Ok(0)
    }

    /// It fails when so little is left that the program would do little but collect.
    fn affordable_growth(&mut self, wanted: usize) -> Result<usize, OutOfMemory> {
        // Whatever can move needs room twice, for the next major collection to copy it.
        let affordable = self.make_headroom(2 * wanted) / 2;
        if affordable < self.old.used() / 16 { Err(OutOfMemory) } else { Ok(affordable) }
    }

    /// What the budget has left, besides the room that a major collection needs for its copies.
    fn headroom(&self) -> usize {
        self.budget.available().saturating_sub(self.old.used())
    }

    /// Gives the free lists back to the system if that may be what it takes. Gives the headroom.
    fn make_headroom(&mut self, wanted: usize) -> usize {
        if self.headroom() < wanted {
            self.old.free.clear();
            self.large.free.clear();
        }
        self.headroom()
    }

    fn poison_nursery(&mut self) {
        if self.pace == Pace::Stress {
            // SAFETY: everything between the two has just been evacuated.
            unsafe { (self.top as *mut u8).write_bytes(POISON, self.ceiling - self.top) };
        }
    }

    /// Leaves room for just this allocation, and below the last one, so that the poison stays in place.
    fn narrow_window(&mut self, emptied: usize, bytes: usize, root_count: usize) {
        /// Beyond this many roots, scanning them at every allocation would take quadratic time.
        const MANY_ROOTS: usize = 4096;
        let room = bytes + root_count.saturating_sub(MANY_ROOTS);
        if (self.limit + room..self.top).contains(&emptied) {
            self.top = emptied;
        }
        self.limit = self.limit.max(self.top - room);
        self.allowance = self.allowance.saturating_sub(room);
    }
}
