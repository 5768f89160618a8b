//! What the commands that compile have in common, whether to bytecode or to machine code.

use std::path::PathBuf;

use super::{Error, Outcome};
use crate::level::Level;
use crate::types::tree::Program;

#[derive(clap::Args, Clone, Copy, Debug)]
pub struct LevelArg {
    /// How hard to optimise, from 0 to 3
    #[arg(short = 'O', value_name = "LEVEL", default_value = "2", value_parser = parse_level)]
    pub level: Level,
}

fn parse_level(text: &str) -> Result<Level, &'static str> {
    match text {
        "0" => Ok(Level::O0),
        "1" => Ok(Level::O1),
        "2" => Ok(Level::O2),
        "3" => Ok(Level::O3),
        _ => Err("the levels are 0, 1, 2 and 3"),
    }
}

#[derive(Clone, Debug, Default)]
pub struct Options {
    pub level: Level,
    /// The source's path, if there is to be debugging information.
    pub debug_info: Option<PathBuf>,
}

/// What LLVM and the linker can make.
#[derive(Clone, Copy)]
pub enum Product {
    Ir,
    Assembly,
    Object,
    Executable,
}

/// Refuses a program whose operands have no fixed order, which only the small-step rules can run.
pub fn require_fixed_order(program: &Program) -> Outcome {
    if program.dialect.variants.any_order {
        let help = "use `l3 run --engine small`, `l3 step` or `l3 explore`";
        return Err(Error::usage("`--variant any-order` has only small-step rules").help(help));
    }
    Ok(())
}
