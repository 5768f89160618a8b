//! Room for recursion over deep trees.

/// Runs `work`, on a new stack segment if this one is nearly used up.
/// Every function that recurses as deep as a program's tree goes through here.
pub fn with_room<R>(work: impl FnOnce() -> R) -> R {
    const RED_ZONE: usize = 256 << 10;
    const SEGMENT: usize = 8 << 20;
    stacker::maybe_grow(RED_ZONE, SEGMENT, work)
}
