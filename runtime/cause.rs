//! Why a run can fail. The compiler and every engine share this file.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[repr(u32)]
pub enum Cause {
    DivisionByZero,
    IntegerOverflow,
    IndexOutOfRange,
    NegativeArraySize,
    EmptyList,
    NoIntegerToRead,
    UncaughtRaise,
    StackOverflow,
    OutOfMemory,
    Deadlock,
    NotAllowedInsideAwait,
}

impl Cause {
    pub const fn text(self) -> &'static str {
        match self {
            Self::DivisionByZero => "division by zero",
            Self::IntegerOverflow => "integer overflow",
            Self::IndexOutOfRange => "index out of range",
            Self::NegativeArraySize => "negative array size",
            Self::EmptyList => "empty list",
            Self::NoIntegerToRead => "no integer to read",
            Self::UncaughtRaise => "uncaught raise",
            Self::StackOverflow => "stack overflow",
            Self::OutOfMemory => "out of memory",
            Self::Deadlock => "deadlock",
            Self::NotAllowedInsideAwait => "not allowed inside await",
        }
    }

    /// Advice to print under the error, where there is any.
    pub const fn help(self) -> Option<&'static str> {
        match self {
            Self::IntegerOverflow => Some("`int` has 64 bits; use `--int big` for integers of any size"),
            Self::StackOverflow => Some("check that the recursion reaches a base case"),
            Self::NotAllowedInsideAwait => Some(
                "an `await` is one atomic step: it cannot read input, start threads, or block after a `(+)`",
            ),
            _ => None,
        }
    }
}
