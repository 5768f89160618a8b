//! The whole way from source text to a program that runs.
//!
//! ```text
//! text ─ parse ─▶ tree ─ check ─▶ typed tree ─ monomorphise ─ lower ─▶ Core ─┐
//!    ┌───────────────────────────────────────────────────────────────────────┘
//!    └─ optimise ─ convert closures ─ optimise ─ flatten ─▶ Flat ─┬─ LLVM ─▶ object file ─ link ─▶ executable
//!                                                                 └─ VM's compiler ─▶ bytecode
//! ```
//!
//! [`crate::types::analyse`] takes the first two steps, which the tools and the rules share. The rest are here.

use std::path::{Path, PathBuf};

use crate::closure::{self, TopLevel};
use crate::level::Level;
use crate::source::Source;
use crate::types::{monomorphise, tree};
use crate::{core, flat, lower, passes, vm};
#[cfg(feature = "native")]
use crate::{link, llvm};

pub fn to_core(typed: &tree::Program, level: Level) -> core::Program {
    let mut program = lower::lower(&monomorphise(typed).expect("an accepted program is within the limits"));
    program.assert_valid_after("lower");
    if level > Level::O0 {
        passes::run(&mut program, passes::HIGHER_ORDER);
    }
    program
}

pub fn to_flat(typed: &tree::Program, level: Level) -> flat::Program {
    let optimise = level > Level::O0;
    let mut program = to_core(typed, level);
    closure::convert(&mut program, if optimise { TopLevel::Global } else { TopLevel::Captured });
    program.assert_valid_after("closure conversion");
    if optimise {
        passes::run(&mut program, passes::FIRST_ORDER);
    }
    passes::run(&mut program, passes::FINAL);
    flat::flatten(program, optimise)
}

/// What [`vm::run`] takes.
pub fn to_bytecode(typed: &tree::Program, level: Level) -> vm::Bytecode {
    vm::compile(&to_flat(typed, level))
}

/// An object file, or its assembly or LLVM IR. The source gives the places in run-time errors and in DWARF.
///
/// Under `--int big` it holds a version on plain ints too, which runs first: see `runtime/native/retry.rs`.
#[cfg(feature = "native")]
pub fn to_native(
    typed: &tree::Program,
    source: &Source,
    options: &llvm::Options,
) -> Result<Vec<u8>, llvm::Error> {
    let general = to_flat(typed, options.level);
    let is_for_speed = options.level > Level::O0 && options.debug_info.is_none();
    // A second run of a program with threads or choices might not repeat the first.
    let first_try = (is_for_speed && !general.is_random).then(|| typed.with_checked_ints()).flatten();
    let versions = first_try.map(|typed| to_flat(&typed, options.level)).into_iter().chain([general]);
    llvm::compile(&versions.collect::<Vec<_>>(), source, options)
}

/// Links an object file from [`to_native`] with the runtime, in `folder`.
#[cfg(feature = "native")]
pub fn to_executable(object: &[u8], options: link::Options, folder: &Path) -> Result<PathBuf, link::Error> {
    link::link(object, options, folder)
}
