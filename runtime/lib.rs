//! The runtime that is linked into every built program. `docs/runtime.md` is the overview.
//!
//! Only [`native`] and the process's [`budget`] have global state. The VM uses all but `native`, through
//! `src/runtime/`.

#![cfg_attr(not(test), no_std)]
#![allow(unsafe_code)]

extern crate alloc;

pub mod budget;
pub mod capacity;
pub mod cause;
pub mod characters;
pub mod heap;
pub mod input;
pub mod integer;
pub mod layout;
pub mod memory;
pub mod object;
pub mod scheduler;
pub mod system;
pub mod text;
pub mod transactions;
pub mod watches;

mod native;
#[cfg(test)]
mod tests;
