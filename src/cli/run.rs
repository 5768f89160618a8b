//! `l3 run`: runs a program on one of the four engines.

use clap::ValueEnum;

use super::dialect::parse_cell;
use super::program::{Loaded, ProgramArgs};
use super::{Error, Outcome, Status, terminal};
use crate::dialect::CellSetting;
use crate::execution::{Console, Stop};
use crate::rules;
use crate::types::tree::{Kind, Program};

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
    #[arg(long, value_enum, default_value = "small")]
    engine: Engine,

    /// Replay the schedule and the choices of a concurrent program [default: a random seed]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Engine {
    /// The big-step rules
    Big,
    /// The small-step rules
    Small,
}

pub fn run(mut args: Args) -> Outcome {
    args.gather_cells();
    let loaded = args.program.load()?;
    let program = &loaded.program;
    let seed = args.seed.unwrap_or_else(|| fastrand::u32(..).into());
    match args.engine {
        Engine::Big => {
            if let Some(refusal) = rules::big_step_refusal(program) {
                terminal::report(&[refusal], &loaded.source);
                return Err(Error::already_reported(Status::Usage));
            }
            interpret(&loaded, seed, |console| rules::run_big(program, seed, console))
        }
        Engine::Small => interpret(&loaded, seed, |console| rules::run_small(program, seed, console)),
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
    let replay = depends_on_seed(&loaded.program).then_some(seed);
    terminal::with_console(engine).map_err(|stop| Error::stopped(stop, &loaded.source, replay))
}

fn depends_on_seed(program: &Program) -> bool {
    program.dialect.variants.any_order
        || program.nodes.iter().any(|node| matches!(node.kind, Kind::Parallel(..) | Kind::Choice(..)))
}
