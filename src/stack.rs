//! Room for recursion over deep trees.

use crate::runtime::allocator;
use crate::runtime::budget::{OutOfMemory, PROCESS};

const SEGMENT: usize = 8 << 20;

/// Runs `work`, on a new stack segment if this one is nearly used up.
/// Every function that recurses as deep as a program's tree goes through here.
pub fn with_room<R>(work: impl FnOnce() -> R) -> R {
    const RED_ZONE: usize = 256 << 10;
    if stacker::remaining_stack().is_some_and(|left| left >= RED_ZONE) {
        return work();
    }
    PROCESS.take(SEGMENT).unwrap_or_else(|OutOfMemory| allocator::out_of_memory());
    let result = on_new_segment(work);
    PROCESS.give_back(SEGMENT);
    result
}

/// A segment is mapped whole. The stack that a process starts with is mapped as it grows, and ends the
/// process with a signal if `ulimit -s` or `ulimit -v` then stands in the way.
pub fn on_new_segment<R>(work: impl FnOnce() -> R) -> R {
    stacker::grow(SEGMENT, work)
}
