//! Terms from text, and text from terms, by a sheet's grammar.

mod chart;
mod edges;
mod names;
mod print;
mod read;

pub use chart::{Definitions, Metavariables, Scope};
pub use names::Certainty;
pub use print::{Ink, Printer, Role, Shape};
pub use read::Reader;
