//! `l3 run`: runs a program on one of the four engines.

use std::ffi::OsStr;

use clap::ValueEnum;

use super::compiling::{LevelArg, Options, require_fixed_order};
use super::dialect::parse_cell;
use super::program::{Loaded, ProgramArgs};
use super::progress::while_compiling;
use super::{Error, Outcome, native, out_of_memory, terminal};
use crate::dialect::CellSetting;
use crate::execution::{Console, Stop};
use crate::runtime::heap::Pace;
use crate::{pipeline, semantics, vm};

/// Run a program
#[derive(clap::Args)]
#[command(after_help = "Examples:
  l3 run prog.l3
  l3 run prog.l3 l1=5 --engine small
  l3 run -e 'print 1 || print 2' --seed 7")]
pub struct Args {
    #[command(flatten)]
    program: ProgramArgs,

    /// Cells to set, as with `--store`
    #[arg(value_name = "NAME=VALUE", value_parser = parse_cell)]
    cells: Vec<CellSetting>,

    /// What runs the program
    #[arg(long, value_enum, default_value = if native::IS_AVAILABLE { "native" } else { "vm" })]
    engine: Engine,

    /// Replay the schedule and the choices of a concurrent program [default: a random seed]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,

    #[command(flatten)]
    optimise: LevelArg,
}

#[derive(Clone, Copy, ValueEnum)]
enum Engine {
    /// Machine code, by way of LLVM
    Native,
    /// A bytecode machine, which starts at once and needs no linker
    Vm,
    /// The big-step rules
    Big,
    /// The small-step rules
    Small,
}

pub fn run(mut args: Args) -> Outcome {
    args.gather_cells();
    let loaded = args.program.load()?;
    let (program, level) = (&loaded.program, args.optimise.level);
    let seed = args.seed.unwrap_or_else(|| fastrand::u32(..).into());
    match args.engine {
        Engine::Native => native::run(&loaded, &Options { level, debug_info: None }, seed),
        Engine::Vm => {
            require_fixed_order(program)?;
            let bytecode = while_compiling(&loaded.source, || pipeline::to_bytecode(program, level));
            let pace =
                Pace::from_setting(std::env::var_os("L3_GC_STRESS").as_deref().map(OsStr::as_encoded_bytes));
            interpret(&loaded, seed, |console| vm::run(&bytecode, seed, pace, console))
        }
        Engine::Big => {
            require_fixed_order(program)?;
            super::derive::require_big_steps(program, &loaded.source)?;
            interpret(&loaded, seed, |console| semantics::run_big(program, seed, console))
        }
        Engine::Small => interpret(&loaded, seed, |console| semantics::run_small(program, seed, console)),
    }
}

impl Args {
    /// Adds the `NAME=VALUE` arguments to the store. With `-e`, the first of them stands where FILE would.
    fn gather_cells(&mut self) {
        let first =
            self.program.text.as_ref().and_then(|_| parse_cell(self.program.file.as_ref()?.to_str()?).ok());
        if first.is_some() {
            self.program.file = None;
        }
        for cell in first.into_iter().chain(self.cells.drain(..)) {
            self.program.language.set(cell);
        }
    }
}

fn interpret(
    loaded: &Loaded,
    seed: u64,
    engine: impl FnOnce(&mut dyn Console) -> Result<(), Stop>,
) -> Outcome {
    let replay = (!loaded.program.is_deterministic()).then_some(seed);
    out_of_memory::note_seed(replay);
    terminal::with_console(engine).map_err(|stop| Error::stopped(stop, &loaded.source, replay))
}
