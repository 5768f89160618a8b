//! Tests of the parts of the runtime that have no global state.

mod budget;
mod cgroup;
mod heap;
mod scheduler;
