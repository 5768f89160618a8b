//! How much work LLVM may spend on each function, so that long programs still compile quickly.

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
    /// Not optimised, and its checks are calls, since each block takes time to compile.
    OptNone,
}

impl Effort {
    pub fn for_each_function(program: &Program, level: Level) -> IndexVec<FunctionId, Self> {
        let is_long = program.functions.iter().map(Function::size).sum::<usize>() > LONG_PROGRAM;
        let runs_once = program.run_at_most_once();
        let allows_optnone = |id| level < Level::O3 && (is_long || runs_once.contains(&id));
        let effort = |(id, function): (_, &Function)| match function.size() {
            ..LONG_FUNCTION => Self::Full,
            _ if allows_optnone(id) && function.loop_heads().is_clear() => Self::OptNone,
            _ => Self::NoInline,
        };
        program.functions.iter_enumerated().map(effort).collect()
    }

    pub fn attributes(self) -> &'static [&'static str] {
        match self {
            Self::Full => &[],
            Self::NoInline => &["noinline"],
            Self::OptNone => &["noinline", "optnone"],
        }
    }
}
