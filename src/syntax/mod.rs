//! From text to the syntax tree. Parsing never fails: it gives a tree and what was wrong.

mod lexer;
mod operator;
mod parser;
mod token;
pub mod tree;

pub use operator::{Arithmetic, Comparison, Side};
pub use parser::{Mode, Verdict, parse};
pub use token::{Lexeme, Token};
