//! Traces, derivations and graphs as self-contained pages. Program text is only ever in the markup, never in a script.
//!
//! The scripts are built from `web/pages/`.

mod frame;
mod graph;
mod trace;
mod tree;

pub use graph::graph;
pub use trace::trace;
pub use tree::derivation;
