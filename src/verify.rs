//! What the verifiers of Core, Flat and LLVM's module share: when they run, and what they report.

use std::fmt::{self, Display, Formatter};

/// They take time, so a release build runs them only if `L3_VERIFY` is set.
pub fn is_on() -> bool {
    cfg!(any(test, debug_assertions)) || std::env::var_os("L3_VERIFY").is_some()
}

/// Where a program is ill-formed, and how. The names are those that `--emit` prints.
#[derive(Debug, PartialEq, Eq)]
pub struct Fault {
    pub function: String,
    pub instruction: String,
    pub problem: String,
}

/// What is wrong with one instruction, if anything is.
pub type Verdict<T = ()> = Result<T, String>;

pub fn ensure(holds: bool, problem: impl Display) -> Verdict {
    if holds { Ok(()) } else { Err(problem.to_string()) }
}

impl Display for Fault {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        write!(out, "in {}, at `{}`: {}", self.function, self.instruction, self.problem)
    }
}
