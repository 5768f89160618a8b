//! The results of a search: its states and moves in words, and the graph as text, JSON, Graphviz or a picture.

mod dot;
mod labels;
mod layers;
mod narrator;
mod picture;
mod report;
mod selection;

pub use narrator::{Caption, Narrator, ProgramNarrator};
pub(super) use picture::Painter;
pub use report::Report;
pub(super) use selection::{Selection, selections};
