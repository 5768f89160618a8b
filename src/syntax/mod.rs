//! From text to the syntax tree. Parsing never fails: it gives a tree and what was wrong.

mod contextual;
mod dependencies;
pub mod habits;
mod lexer;
mod lookalike;
mod notation;
mod operator;
mod parser;
mod token;
pub mod tree;
mod verdict;

pub use dependencies::recursive_groups;
pub use lookalike::plain_letters;
pub use operator::{Arithmetic, Side};
pub use parser::{Mode, Parse, parse};
pub use token::{Lexeme, Token};
pub use verdict::Verdict;

pub use crate::comparison::Comparison;
