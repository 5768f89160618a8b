//! What the engines that run inside `l3` have in common: their console, and how a run can stop.

use std::io;

use num_bigint::BigInt;

pub use crate::runtime::cause::Cause;
use crate::source::Span;

/// A running program's standard input and output.
pub trait Console {
    fn write(&mut self, text: &[u8]) -> io::Result<()>;

    /// Takes the next whitespace-separated word, and gives its value if it is an integer.
    /// Output is flushed before any wait for input.
    fn read_integer(&mut self) -> Option<BigInt>;
}

/// Why a run ended before its program did.
#[derive(Debug)]
pub enum Stop {
    Failed(Failure),
    /// The console refused the output.
    Output(io::Error),
}

/// A run-time error.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Failure {
    pub cause: Cause,
    pub span: Span,
    /// In a deadlock, where each thread waits.
    pub waiting: Vec<Span>,
}
