//! `l3 derive`: why a program has its type, its value, or one of its steps.

use super::program::{Loaded, ProgramArgs};
use super::sheets::{self, Question, SheetArgs};
use super::showing::{self, ShowArgs};
use super::{Error, Outcome, Status, terminal};
use crate::render::sheet::LARGEST_DERIVATION;
use crate::semantics::{self, Ending};
use crate::sheet::limits::Bound;
use crate::sheet::search::Proof;
use crate::source::Source;
use crate::source::limits::figure;
use crate::types::tree::Program;
use crate::{derivation, render};

/// Show the derivation of a program's type, of its value, or of one step
#[derive(clap::Args)]
#[command(mut_args = sheets::any_variant, mut_arg("choose", |choose| choose.requires("step").conflicts_with("eval")), after_help = "Examples:
  l3 derive -e 'fn x : int => x + 1'
  l3 derive prog.l3 --eval --format latex > eval.tex
  l3 derive prog.l3 --step 2 --fragment > step.tex
  l3 derive --sheet l1 -e 'l : int ref ⊢ !l + 1 : ?'")]
pub struct Args {
    #[command(flatten)]
    program: ProgramArgs,

    #[command(flatten)]
    sheet: SheetArgs,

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
    args.show.require_consistency()?;
    let judgement = if args.step.is_some() {
        "step"
    } else if args.eval {
        "eval"
    } else {
        "type"
    };
    if let Some(question) = args.sheet.question(&args.program, judgement)? {
        return args
            .step
            .map_or_else(|| by_sheet(&args, &question), |number| step_by_sheet(&args, &question, number));
    }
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
    match derivation::step(&program, number, args.show.seed, args.show.choices(), &mut showing::console()) {
        Ok(derivation) => args.show.derivation(&format!("Step {number}"), &derivation, &source),
        Err((taken, Ending::Finished)) => Err(no_step(number, taken)),
        Err((_, ending)) => showing::conclude(ending, &source),
    }
}

fn no_step(number: u64, taken: u64) -> Error {
    Error::usage(format!("there is no step {number}: the program ends after {taken}"))
        .help("`l3 step` numbers them")
}

fn show(args: &Args, title: &str, Question { sheet, source, .. }: &Question, proof: &Proof) -> Outcome {
    if proof.size > LARGEST_DERIVATION {
        let message = format!(
            "the derivation is too large to show: the limit is {} inferences",
            figure(LARGEST_DERIVATION)
        );
        return Err(Error::new(Status::Failed, message));
    }
    args.show.tree(title, |room| render::sheet::derivation(sheet, proof, room), source)
}

fn by_sheet(args: &Args, question: &Question) -> Outcome {
    let (sheet, most) = (&question.sheet, args.show.stepping(showing::BIG_STEPS).max_steps);
    let (attempt, bound) = match sheet.derive(&question.goal, usize::try_from(most).unwrap_or(usize::MAX)) {
        Ok(proof) => return show(args, "Derivation", question, &proof),
        Err(failure) => failure,
    };
    let (judgement, reason) = attempt.failure().unwrap_or((&question.goal, ""));
    let judgement = sheet.grammar.show(judgement);
    let status = if args.eval { Status::Failed } else { Status::Rejected };
    let error = match &bound {
        None => Error::new(status, format!("there is no derivation: it fails at `{judgement}`")).help(reason),
        Some(Bound::Unknown | Bound::Related) => {
            Error::new(status, format!("no derivation was found: the likeliest fails at `{judgement}`"))
                .help(reason)
        }
        Some(bound) => return Err(sheets::stopped("no derivation was found", bound)),
    };
    show(args, "Derivation", question, &attempt).and(Err(error))
}

fn step_by_sheet(args: &Args, question: &Question, number: u64) -> Outcome {
    let mut run = question.sheet.run(&question.goal, args.show.seed, number);
    run.choices = args.show.choices();
    match run.by_ref().take(number as usize).last().map(|stage| (stage.number, stage.next)) {
        Some((_, Ok(step))) => show(args, &format!("Step {number}"), question, &step),
        last => {
            showing::conclude_run(run, number).and(Err(no_step(number, last.map_or(0, |(taken, _)| taken))))
        }
    }
}

/// Refuses a program that the big-step rules do not cover.
pub fn require_big_steps(program: &Program, source: &Source) -> Outcome {
    let Some(refusal) = semantics::big_step_refusal(program) else { return Ok(()) };
    terminal::report(&[refusal], source);
    Err(Error::already_reported(Status::Usage))
}
