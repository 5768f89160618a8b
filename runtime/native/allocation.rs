//! The entry points that allocate, and the collector's view of a native program's roots.

use super::program::{Site, program};
use super::{Pair, Runtime, failure, nursery, or_fail, runtime};
use crate::budget::{OutOfMemory, PROCESS};
use crate::heap::{Heap, Roots, Tracer};
use crate::layout::{Elements, Header, POINTER_TAG, WORD};
use crate::object::Object;

/// The arguments that every call that may collect starts with.
pub struct Call(pub usize, pub *mut u64, pub Site);

impl Call {
    /// # Safety
    /// The arguments are those that generated code gave, and `make` does not call [`runtime`].
    #[inline]
    pub unsafe fn allocate(self, make: impl FnOnce(&mut Heap, Roots) -> Result<u64, OutOfMemory>) -> Pair {
        let Self(hp, roots, site) = self;
        // SAFETY: the caller's promise.
        let Runtime { heap, threads, transactions, .. } = unsafe { runtime() };
        heap.top = hp;
        let made = make(heap, &mut |tracer: &mut Tracer| {
            failure::note_site(site);
            threads.trace(roots, tracer);
            transactions.trace(tracer);
            // SAFETY: generated code is not running.
            tracer.roots(unsafe { &mut *program().globals.as_ptr() });
        });
        nursery::publish(heap);
        Pair { value: or_fail(made, site), hp: heap.top }
    }
}

/// `hp` has already been lowered by `bytes`, and so has the result.
#[unsafe(no_mangle)]
unsafe extern "C" fn l3_collect(hp: usize, roots: *mut u64, bytes: usize, site: Site) -> usize {
    // SAFETY: see the interface.
    unsafe {
        Call(hp + bytes, roots, site)
            .allocate(|heap, roots| heap.collect_and_bump(bytes, roots).map(|_| 0))
            .hp
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn l3_remember(slot: *mut u64) {
    // SAFETY: see the interface.
    unsafe { runtime().heap.remember(slot) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn l3_new_array(
    hp: usize,
    roots: *mut u64,
    site: Site,
    length: usize,
    value: u64,
    elements: usize,
) -> Pair {
    let elements = [Elements::Bytes, Elements::Words, Elements::Pointers][elements];
    // SAFETY: see the interface.
    unsafe { Call(hp, roots, site).allocate(|heap, roots| heap.new_array(elements, length, value, roots)) }
}

/// An array of ints that are narrower than words, as a sequence of bytes.
#[unsafe(no_mangle)]
unsafe extern "C" fn l3_new_packed_array(
    hp: usize,
    roots: *mut u64,
    site: Site,
    length: usize,
    value: u64,
    log_of_bytes: u32,
) -> Pair {
    let (width, mask) = (1 << log_of_bytes, u64::MAX >> (64 - (8 << log_of_bytes)));
    let make = |heap: &mut Heap, roots: Roots| {
        // An array that no other engine has room for is too large here too.
        if Elements::Words.object_size(length) > PROCESS.limit() {
            return Err(OutOfMemory);
        }
        let words = heap.new_array(
            Elements::Words,
            (length * width).div_ceil(WORD),
            (value & mask) * (u64::MAX / mask),
            roots,
        )?;
        // SAFETY: the same memory holds this many bytes.
        unsafe {
            let (array, bytes) = (Object::new(words), Header::sequence(0, Elements::Bytes));
            let header = if array.header().is_large() { bytes.in_large_space() } else { bytes };
            Object::create_sequence(array.address(), header, length * width);
        }
        Ok(words)
    };
    // SAFETY: see the interface.
    unsafe { Call(hp, roots, site).allocate(make) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn l3_concatenate(hp: usize, roots: *mut u64, site: Site, left: u64, right: u64) -> Pair {
    // SAFETY: see the interface.
    unsafe {
        match runtime().heap.concatenate_short(hp, [left, right]) {
            Some(address) => Pair { value: (address + POINTER_TAG) as u64, hp: address },
            None => concatenate_any(hp, roots, site, left, right),
        }
    }
}

/// Apart, so that the short way saves no registers.
#[inline(never)]
unsafe extern "C" fn concatenate_any(hp: usize, roots: *mut u64, site: Site, left: u64, right: u64) -> Pair {
    // SAFETY: see the interface.
    unsafe { Call(hp, roots, site).allocate(|heap, roots| heap.concatenate([left, right], roots)) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn l3_new_character(hp: usize, roots: *mut u64, site: Site, code: u64) -> Pair {
    // SAFETY: see the interface.
    unsafe { Call(hp, roots, site).allocate(|heap, roots| heap.new_character(code, roots)) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn l3_explode(hp: usize, roots: *mut u64, site: Site, string: u64) -> Pair {
    // SAFETY: see the interface.
    unsafe { Call(hp, roots, site).allocate(|heap, roots| heap.explode(string, roots)) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn l3_implode(hp: usize, roots: *mut u64, site: Site, list: u64) -> Pair {
    // SAFETY: see the interface.
    unsafe { Call(hp, roots, site).allocate(|heap, roots| heap.implode(list, roots)) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn l3_take_text(hp: usize, roots: *mut u64, site: Site) -> Pair {
    // SAFETY: see the interface.
    unsafe {
        let mut text = core::mem::take(&mut runtime().text);
        let string = Call(hp, roots, site).allocate(|heap, roots| heap.new_string(text.as_bytes(), roots));
        text.clear();
        runtime().text = text;
        string
    }
}
