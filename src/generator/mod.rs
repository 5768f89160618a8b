//! Random well-typed programs, and the properties that every one of them must have.
//!
//! `cargo test generator` tries a few programs on each property. `L3_PROGRAMS` sets how many,
//! `L3_SEED` the first seed, and `L3_LINES` how long they may be. `make test-long` tries many.
//! A failing program is shrunk, and printed in the form of a case file.

// Making programs.
mod expr;
mod grammar;
mod sample;
mod ty;

// Trying them.
mod campaign;
mod subject;
mod theorems;

// The tests.
mod agreement;
mod long;
mod quality;
mod sheets;
mod soundness;

pub use campaign::{for_each_seed, generator};
pub use grammar::Generator;
pub use sample::Sample;
