//! The copying loop, which minor and major collections share.

use core::slice;

use super::super::layout::{Elements, Header, POINTER_TAG, WORD};
use super::super::memory::OutOfMemory;
use super::super::object::Object;
use super::large::LargeSpace;
use super::nursery::Range;
use super::old::OldSpace;

/// Evacuates what it is shown, and all that can be reached from there.
pub struct Tracer<'a> {
    /// Pointers to anywhere else are left alone.
    condemned: Range,
    old: &'a mut OldSpace,
    large: &'a mut LargeSpace,
    root_count: usize,
    /// After a failure the heap is good only for dropping.
    outcome: Result<(), OutOfMemory>,
}

impl<'a> Tracer<'a> {
    pub(super) fn minor(young: Range, old: &'a mut OldSpace, large: &'a mut LargeSpace) -> Self {
        Self { condemned: young, old, large, root_count: 0, outcome: Ok(()) }
    }

    pub(super) fn major(old: &'a mut OldSpace, large: &'a mut LargeSpace) -> Self {
        Self::minor(Range::EVERYWHERE, old, large)
    }

    /// If not, roots that have not changed since the last collection may be left out.
    pub fn is_major(&self) -> bool {
        self.condemned.size == Range::EVERYWHERE.size
    }

    /// Each root must hold a valid value, and be shown only once.
    #[inline]
    pub fn roots(&mut self, roots: &mut [u64]) {
        self.root_count += roots.len();
        self.follow_all(roots);
    }

    #[inline]
    pub fn root(&mut self, root: &mut u64) {
        self.roots(slice::from_mut(root));
    }

    /// Reports other work in finding roots, as that of scanning this many more.
    #[inline]
    pub fn count_roots(&mut self, count: usize) {
        self.root_count += count;
    }

    #[inline]
    pub(super) fn follow(&mut self, slot: &mut u64) {
        self.follow_all(slice::from_mut(slot));
    }

    #[inline]
    fn follow_all(&mut self, slots: &mut [u64]) {
        let condemned = self.condemned;
        for slot in slots {
            if condemned.holds(*slot) && self.outcome.is_ok() {
                // SAFETY: the slot holds a valid value, which is a pointer.
                self.outcome = unsafe { self.evacuate_all_from(slot) };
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

    /// Goes depth first, so that objects end up near those that they point at. Copies still to be
    /// scanned are listed through the first fields of their originals, which takes no memory.
    ///
    /// # Safety
    /// `root` holds a valid value.
    unsafe fn evacuate_all_from(&mut self, root: *mut u64) -> Result<(), OutOfMemory> {
        let condemned = self.condemned;
        let (mut next, mut end) = (self.old.next, self.old.end);
        let mut pending = 0;
        let (mut slot, mut count) = (root, 1);
        // SAFETY: `slot` ranges over traced words, which hold valid values. Every object has a first field
        // or a length, and once it is copied nothing reads more of it than the forwarding pointer.
        unsafe {
            loop {
                for slot in (0..count).map(|index| slot.add(index)) {
                    if !condemned.holds(*slot) {
                        continue;
                    }
                    let object = Object::new(*slot);
                    let header = object.header();
                    if !header.is_movable() {
                        self.visit_in_place(slot, object);
                        continue;
                    }
                    let bytes = match header.elements() {
                        None => (1 + header.field_count()) * WORD,
                        Some(elements) => elements.object_size(object.length()),
                    };
                    if next + bytes > end {
                        self.old.next = next;
                        self.old.extend(bytes)?;
                        (next, end) = (self.old.next, self.old.end);
                    }
                    let copy = copy(object, bytes, next);
                    next += bytes;
                    *slot = copy.value();
                    object.set_header(Header(copy.value()));
                    if header.pointer_count() > 0 {
                        object.field(0).write(pending);
                        pending = object.value();
                    }
                }
                if pending == 0 {
                    break;
                }
                let original = Object::new(pending);
                pending = *original.field(0);
                (slot, count) = traced_part(Object::new(original.header().0));
            }
        }
        self.old.next = next;
        Ok(())
    }

    /// For an object that is already copied, or that never is.
    #[inline]
    unsafe fn visit_in_place(&mut self, slot: *mut u64, object: Object) {
        let header = object.header();
        if header.is_forwarding_pointer() {
            // SAFETY: the caller has just read the slot.
            unsafe { *slot = header.0 };
        } else if header.is_large() {
            self.mark(object);
        }
    }

    #[cold]
    fn mark(&mut self, object: Object) {
        if LargeSpace::mark(object) && object.header().elements() == Some(Elements::Pointers) {
            self.large.unscanned.push(object);
        }
    }
}

/// # Safety
/// The object takes `bytes`, and there is room for those at `address`.
#[inline]
unsafe fn copy(object: Object, bytes: usize, address: usize) -> Object {
    type Pair = [u64; 2];
    let (from, to) = (object.address() as *const u8, address as *mut u8);
    // SAFETY: every object has two words, so both pairs lie within it. They overlap in a triple.
    unsafe {
        if bytes <= 2 * size_of::<Pair>() {
            let last = bytes - size_of::<Pair>();
            to.cast::<Pair>().write(from.cast::<Pair>().read());
            to.add(last).cast::<Pair>().write(from.add(last).cast::<Pair>().read());
        } else {
            to.copy_from_nonoverlapping(from, bytes);
        }
        Object::new((address + POINTER_TAG) as u64)
    }
}

/// The first of an object's traced words, and their number.
#[inline]
fn traced_part(object: Object) -> (*mut u64, usize) {
    match object.header().elements() {
        None => (object.field(0), object.header().pointer_count()),
        Some(Elements::Pointers) => (object.element(0), object.length()),
        Some(_) => (object.element(0), 0),
    }
}
