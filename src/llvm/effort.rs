//! How much work LLVM may spend on each function, so that long programs still compile quickly.

use crate::flat::{Function, Program};
use crate::pipeline::Level;

/// Sizes, in instructions and blocks. Nearly all functions this long are pieces cut from a longer one.
const LONG_FUNCTION: usize = 300;
const LONG_PROGRAM: usize = 20_000;

#[derive(Clone, Copy)]
pub struct Effort {
    is_sparing: bool,
}

impl Effort {
    pub fn new(program: &Program, level: Level) -> Self {
        Self {
            is_sparing: level < Level::O3 && program.functions.iter().map(size).sum::<usize>() > LONG_PROGRAM,
        }
    }

    /// LLVM would inline a function with one call however long it is, and so join the pieces again.
    pub fn attributes(self, function: &Function) -> &'static [&'static str] {
        if size(function) < LONG_FUNCTION {
            &[]
        } else if self.is_sparing && function.loop_heads().is_clear() {
            &["noinline", "optnone"]
        } else {
            &["noinline"]
        }
    }
}

fn size(function: &Function) -> usize {
    function.blocks.iter().map(|block| 1 + block.instructions.len()).sum()
}
