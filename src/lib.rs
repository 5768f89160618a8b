//! The `l3` compiler. Its interface is the command line, so [`main`] is all that this library exports.
//!
//! `docs/architecture.md` is the map, and `pipeline.rs` is the place to start reading.

#![cfg_attr(
    not(feature = "native"),
    allow(dead_code, unused_imports, reason = "some of it is only for LLVM")
)]

// `runtime/` has no `std`, so it names collections by this path.
extern crate alloc;

// What every stage uses.
mod bitwise;
mod choices;
mod comparison;
mod diagnostic;
mod dialect;
mod execution;
mod level;
mod runtime;
mod source;
mod stack;
mod system;

// The front end.
mod syntax;
mod types;

// The compiler.
mod closure;
mod core;
mod flat;
#[cfg(feature = "native")]
mod link;
#[cfg(feature = "native")]
mod llvm;
mod lower;
mod passes;
mod pipeline;
mod verify;
mod vm;

// The formal rules, and what is shown of them.
mod derivation;
mod explore;
mod render;
mod semantics;
mod sheet;

// The tools.
mod fmt;
mod lsp;
mod repl;

mod cli;
#[cfg(all(test, feature = "native"))]
mod generator;

#[cfg(any(test, fuzzing))]
pub mod fuzzing;

pub use cli::main;
