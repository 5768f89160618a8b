//! `l3 run`: runs a program on one of the four engines.

use std::ffi::OsStr;
use std::fs::File;
use std::io;
use std::os::fd::AsRawFd;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::Path;
use std::process::Command;

use clap::ValueEnum;

use super::dialect::parse_cell;
use super::error::reason;
use super::native::{self, Executable, LevelArg, Options};
use super::program::{Loaded, ProgramArgs};
use super::progress::while_compiling;
use super::{Error, Outcome, out_of_memory, terminal};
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
    #[arg(long, value_enum, default_value = "native")]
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
        Engine::Native => {
            let options = Options { level, debug_info: None };
            become_program(while_compiling(&loaded.source, || native::executable(&loaded, &options))?, seed)
        }
        Engine::Vm => {
            native::require_fixed_order(program)?;
            let bytecode = while_compiling(&loaded.source, || pipeline::to_bytecode(program, level));
            let pace =
                Pace::from_setting(std::env::var_os("L3_GC_STRESS").as_deref().map(OsStr::as_encoded_bytes));
            interpret(&loaded, seed, |console| vm::run(&bytecode, seed, pace, console))
        }
        Engine::Big => {
            native::require_fixed_order(program)?;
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

/// Replaces this process with the program, so that its status, its signals and its limits are its own.
/// The file is deleted first and started through a descriptor, since nobody will be left to tidy up.
fn become_program(executable: Executable, seed: u64) -> Outcome {
    let start = |path: &Path| {
        let mut command = Command::new(path);
        command.arg0("l3 run").arg("--seed").arg(seed.to_string());
        command
    };
    let file = File::open(executable.path()).map_err(cannot_start)?;
    let descriptor = format!("/proc/self/fd/{}", file.as_raw_fd());
    if Path::new(&descriptor).exists() {
        drop(executable);
        return Err(cannot_start(start(descriptor.as_ref()).exec()));
    }
    // Without `/proc`, the program runs as a child.
    let ended = start(executable.path()).status().map_err(cannot_start)?;
    drop(executable);
    std::process::exit(ended.code().unwrap_or_else(|| 128 + ended.signal().unwrap_or(0)))
}

fn cannot_start(cause: io::Error) -> Error {
    Error::usage(format!("cannot start the compiled program: {}", reason(&cause)))
        .help("set TMPDIR to a folder from which programs may run, or use `--engine vm`")
}
