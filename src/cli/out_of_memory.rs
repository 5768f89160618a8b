//! What `l3` does last when an allocation fails: it flushes, tidies, and says where the program was.

use std::cell::{Cell, RefCell};

use super::error::Error;
use super::{scratch, terminal};
use crate::execution::{self, Cause, Failure};
use crate::source::Source;

thread_local! {
    static SOURCE: RefCell<Option<Source>> = const { RefCell::new(None) };
    static SEED: Cell<Option<u64>> = const { Cell::new(None) };
}

/// Gives the source that the places of a run are in.
pub fn note_source(source: &Source) {
    SOURCE.set(Some(source.clone()));
}

/// Gives the seed, for a run that depends on it.
pub fn note_seed(seed: Option<u64>) {
    SEED.set(seed);
}

/// This runs inside the allocator, so whatever it uses may be in use already.
pub fn report() {
    terminal::flush_before_exit();
    scratch::remove_all_before_exit();
    match execution::current_place().zip(SOURCE.try_with(RefCell::take).ok().flatten()) {
        Some((span, source)) => {
            let failure = Failure::new(Cause::OutOfMemory, span);
            terminal::note(failure.render(&source, SEED.get()));
        }
        None => Error::out_of_memory().report(),
    }
}
