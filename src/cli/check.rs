//! `l3 check`: a program's type, or what is wrong with it.

use super::Outcome;
use super::program::ProgramArgs;

/// Check a program and print its type
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  l3 check prog.l3\n  l3 check -e 'fn x => x + 1'")]
pub struct Args {
    #[command(flatten)]
    program: ProgramArgs,
}

pub fn run(args: Args) -> Outcome {
    args.program.load().map(drop)
}
