//! The way from a typed program to the IR that both back ends take.

use crate::closure::{self, TopLevel};
use crate::types::tree;
use crate::{core, flat, lower, passes};

/// How hard to optimise. Every level above the first runs all of `l3`'s own passes; they differ in LLVM's.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    O0,
    O1,
    #[default]
    O2,
    O3,
}

pub fn to_core(source: &tree::Program, level: Level) -> core::Program {
    let mut program = lower::lower(source);
    program.check("lower");
    if level > Level::O0 {
        passes::run(&mut program, passes::HIGHER_ORDER);
    }
    program
}

pub fn to_flat(source: &tree::Program, level: Level) -> flat::Program {
    let optimise = level > Level::O0;
    let mut program = to_core(source, level);
    closure::convert(&mut program, if optimise { TopLevel::Global } else { TopLevel::Captured });
    program.check("closure conversion");
    if optimise {
        passes::run(&mut program, passes::FIRST_ORDER);
    }
    passes::run(&mut program, passes::FINAL);
    flat::flatten(program, optimise)
}
