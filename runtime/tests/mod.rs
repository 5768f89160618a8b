//! Tests of the parts of the runtime that have no global state.

mod heap;
mod scheduler;
