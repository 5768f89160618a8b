//! From text to the syntax tree.

mod operator;

pub use operator::{Arithmetic, Comparison, Side};
