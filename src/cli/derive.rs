//! `l3 derive`: why a program has its type, its value, or one of its steps.

use super::program::{Loaded, ProgramArgs};
use super::showing::{self, ShowArgs};
use super::{Error, Outcome, Status, terminal};
use crate::derivation::{self, Deriving};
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
    let deriving = Deriving { sheets: args.show.rules, longest_term: args.show.format.longest_term() };
    match args.step {
        Some(number) => step(&args, number, deriving),
        None if args.eval => evaluation(&args, deriving),
        None => typing(&args, deriving),
    }
}

fn typing(args: &Args, deriving: Deriving) -> Outcome {
    let (source, analysis) = args.program.analyse()?;
    if analysis.parsed {
        let derivation = derivation::typing(&analysis.program, &analysis.diagnostics, deriving);
        args.show.render(&source, |renderer| renderer.derivation("Typing derivation", &derivation))?;
    }
    terminal::report(&analysis.diagnostics, &source);
    if analysis.is_rejected() { Err(Error::already_reported(Status::Rejected)) } else { Ok(()) }
}

fn evaluation(args: &Args, deriving: Deriving) -> Outcome {
    let Loaded { source, program } = args.program.load()?;
    require_big_steps(&program, &source)?;
    let (derivation, ending) = derivation::evaluation(
        &program,
        args.show.stepping(showing::BIG_STEPS),
        deriving,
        &mut showing::console(),
    );
    if let Some(derivation) = derivation {
        args.show.render(&source, |renderer| renderer.derivation("Big-step derivation", &derivation))?;
    }
    showing::conclude(ending, &source)
}

fn step(args: &Args, number: u64, deriving: Deriving) -> Outcome {
    let Loaded { source, program } = args.program.load()?;
    match derivation::step(
        &program,
        number,
        args.show.stepping(showing::SMALL_STEPS),
        deriving,
        &mut showing::console(),
    ) {
        Ok(derivation) => {
            args.show.render(&source, |renderer| renderer.derivation(&format!("Step {number}"), &derivation))
        }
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
