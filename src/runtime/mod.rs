//! The parts of `runtime/` that `l3` itself uses, as well as the programs that it builds; and its allocator.

#![allow(unsafe_code)]

pub mod allocator;

#[path = "../../runtime/budget.rs"]
pub mod budget;
#[path = "../../runtime/capacity.rs"]
pub mod capacity;
#[path = "../../runtime/cause.rs"]
pub mod cause;
#[path = "../../runtime/characters.rs"]
pub mod characters;
#[path = "../../runtime/heap/mod.rs"]
pub mod heap;
#[path = "../../runtime/input.rs"]
pub mod input;
#[path = "../../runtime/integer.rs"]
pub mod integer;
#[path = "../../runtime/layout.rs"]
pub mod layout;
#[cfg(target_os = "linux")]
#[path = "../../runtime/system/mod.rs"]
pub mod linux;
#[path = "../../runtime/memory.rs"]
pub mod memory;
#[path = "../../runtime/object.rs"]
pub mod object;
#[path = "../../runtime/scheduler.rs"]
pub mod scheduler;
#[path = "../../runtime/text.rs"]
pub mod text;
#[path = "../../runtime/transactions.rs"]
pub mod transactions;
#[path = "../../runtime/watches.rs"]
pub mod watches;

// The files above call it by this path.
use crate::system;

/// The whole runtime as an object file, compiled by `build.rs`.
#[cfg(feature = "native")]
pub const OBJECT: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/runtime.o"));
