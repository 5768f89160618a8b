//! `l3 derive`: why a program has its type, its value, or one of its steps.

use super::program::{Loaded, ProgramArgs};
use super::showing::{self, ShowArgs};
use super::{Error, Outcome, Status, terminal};
use crate::derivation;
use crate::semantics::{self, Ending};
use crate::source::Source;
use crate::types::tree::Program;

/// Show the derivation of a program's type, of its value, or of one step
#[derive(clap::Args)]
#[command(after_help = "Examples:
  l3 derive -e 'fn x : int => x + 1'
  l3 derive prog.l3 --eval --format latex > eval.tex
  l3 derive prog.l3 --step 2")]
pub struct Args {
    #[command(flatten)]
    program: ProgramArgs,

    /// Derive the value, by the big-step rules
    #[arg(long)]
    eval: bool,

    /// Derive the Nth small step, counting from 1
    #[arg(long, value_name = "N", conflicts_with = "eval", value_parser = clap::value_parser!(u64).range(1..))]
    step: Option<u64>,

    #[command(flatten)]
    show: ShowArgs,
}

pub fn run(args: Args) -> Outcome {
    match args.step {
        Some(number) => step(&args, number),
        None if args.eval => evaluation(&args),
        None => typing(&args),
    }
}

fn typing(args: &Args) -> Outcome {
    let (source, analysis) = args.program.analyse()?;
    if analysis.parsed {
        let derivation = derivation::typing(&analysis.program, &analysis.diagnostics);
        args.show.derivation("Typing derivation", &derivation, &source)?;
    }
    terminal::report(&analysis.diagnostics, &source);
    if analysis.is_rejected() { Err(Error::already_reported(Status::Rejected)) } else { Ok(()) }
}

fn evaluation(args: &Args) -> Outcome {
    let Loaded { source, program } = args.program.load()?;
    require_big_steps(&program, &source)?;
    let (derivation, ending) = derivation::evaluation(
        &program,
        args.show.rule_set(),
        args.show.stepping(showing::BIG_STEPS),
        &mut showing::console(),
    );
    if let Some(derivation) = derivation {
        args.show.derivation("Big-step derivation", &derivation, &source)?;
    }
    showing::conclude(ending, &source)
}

fn step(args: &Args, number: u64) -> Outcome {
    let Loaded { source, program } = args.program.load()?;
    match derivation::step(&program, number, args.show.seed, &mut showing::console()) {
        Ok(derivation) => args.show.derivation(&format!("Step {number}"), &derivation, &source),
        Err((taken, Ending::Finished)) => {
            Err(Error::usage(format!("there is no step {number}: the program ends after {taken}"))
                .help("`l3 step` numbers them"))
        }
        Err((_, ending)) => showing::conclude(ending, &source),
    }
}

/// Refuses a program that the big-step rules do not cover.
pub fn require_big_steps(program: &Program, source: &Source) -> Outcome {
    let Some(refusal) = semantics::big_step_refusal(program) else { return Ok(()) };
    terminal::report(&[refusal], source);
    Err(Error::already_reported(Status::Usage))
}
