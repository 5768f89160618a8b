//! How much work LLVM may spend on each function, so that long programs still compile quickly.
//!
//! | | in a short program | in a long one |
//! |---|---|---|
//! | a short function | `Full` | `Compact`; `OptNone` unless a loop or recursion reaches it |
//! | a long function | `NoInline`; `OptNone` if it runs once | `OptNone` |
//!
//! A function with a loop of its own gets at least `NoInline`, and so does everything at `-O3`.

use index_vec::IndexVec;

use crate::flat::{Function, FunctionId, Program};
use crate::level::Level;

/// Sizes, in instructions and blocks. Nearly all functions this long are pieces cut from a longer one.
const LONG_FUNCTION: usize = 300;
const LONG_PROGRAM: usize = 10_000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Effort {
    Full,
    /// Optimised, but not inlined. LLVM would inline a function with one call however long it is, and
    /// so join the pieces again.
    NoInline,
    /// The same, and its checks share the block that reports them. In a loop that would cost registers.
    Compact,
    /// Not optimised, and its checks are calls, since each block takes time to compile.
    OptNone,
}

impl Effort {
    pub fn for_each_function(program: &Program, level: Level) -> IndexVec<FunctionId, Self> {
        let may_economise = level < Level::O3;
        let is_long =
            may_economise && program.functions.iter().map(Function::size).sum::<usize>() > LONG_PROGRAM;
        let (runs_once, repeated) = (program.run_at_most_once(), program.repeated());
        let effort = |(id, function): (_, &Function)| {
            let is_short = function.size() < LONG_FUNCTION;
            let is_not_worth_it = match is_short {
                true => is_long && !repeated.contains(&id),
                false => is_long || may_economise && runs_once.contains(&id),
            };
            let has_loop = !function.loop_heads().is_clear();
            if is_not_worth_it && !has_loop {
                Self::OptNone
            } else if is_short && !is_long {
                Self::Full
            } else if is_long && !has_loop {
                Self::Compact
            } else {
                Self::NoInline
            }
        };
        program.functions.iter_enumerated().map(effort).collect()
    }

    pub fn attributes(self) -> &'static [&'static str] {
        match self {
            Self::Full => &[],
            Self::NoInline | Self::Compact => &["noinline"],
            Self::OptNone => &["noinline", "optnone"],
        }
    }
}
