//! Derivations, traces and state graphs as people and programs read them.
//!
//! ```text
//! Derivation, Trace ── notation ──▶ TypesetDerivation, TypesetTrace ── layout ──▶ text, LaTeX, HTML, JSON
//! ```
//!
//! A typeset derivation or trace is made of styled phrases, so the output formats know nothing of terms or types.

// From structures to phrases.
mod derivation;
pub mod notation;
pub mod sheet;
mod trace;

// From phrases to output.
pub mod html;
pub mod json;
pub mod latex;
mod layout;
mod markup;
pub mod outline;
pub mod text;

// The results of a search.
pub mod graph;

pub use derivation::{Room, TypesetDerivation};
pub use trace::TypesetTrace;
