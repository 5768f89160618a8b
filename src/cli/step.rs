//! `l3 step`: a run by the small-step rules.

use super::program::{Loaded, ProgramArgs, require_closed};
use super::sheets::{self, Question, SheetArgs};
use super::showing::{self, ShowArgs};
use super::{Error, Outcome, Status, terminal};
use crate::derivation::trace::Trace;
use crate::render;

/// Show each small step of a run, with the rules that justify it
#[derive(clap::Args)]
#[command(mut_args = sheets::any_variant, after_help = "Examples:
  l3 step -e '(fn x : int => x + 1) (3 + 4)'
  l3 step prog.l3 --types --rules verona
  l3 step --store l=0 -e 'l := !l + 2 || l := !l + 5' --choose 1,2,1
  l3 step prog.l3 --fragment > trace.tex
  l3 step --sheet l1 --store l=1 -e 'l := !l + 1'
  l3 step prog.l3 --format html > trace.html")]
pub struct Args {
    #[command(flatten)]
    program: ProgramArgs,

    #[command(flatten)]
    sheet: SheetArgs,

    #[command(flatten)]
    show: ShowArgs,

    /// Step the program even if it is ill-typed, to see where it gets stuck
    #[arg(long)]
    unchecked: bool,

    /// Type every configuration again, with its store typing
    #[arg(long, conflicts_with = "sheet")]
    types: bool,
}

pub fn run(args: Args) -> Outcome {
    args.show.require_consistency()?;
    if let Some(Question { sheet, source, goal }) = args.sheet.question(&args.program, "step")? {
        let stepping = args.show.stepping(showing::SMALL_STEPS);
        let mut run = sheet.run(&goal, stepping.seed, stepping.max_steps);
        run.choices = args.show.choices();
        args.show.trace(render::sheet::trace(&mut run), &source)?;
        let choices = std::mem::take(&mut run.choices);
        return showing::conclude_run(run, stepping.max_steps).map(|()| showing::warn_of_unused(&choices));
    }
    let Loaded { source, program } =
        if args.unchecked { load_unchecked(&args.program)? } else { args.program.load()? };
    let mut console = showing::console();
    let trace = Trace::new(&program, args.show.stepping(showing::SMALL_STEPS), &mut console)
        .choosing(args.show.choices());
    let mut trace = if args.types { trace.typed() } else { trace };
    args.show.run(&mut trace, &source)?;
    let choices = trace.choices().clone();
    trace.into_ending().map_or(Ok(()), |ending| showing::conclude(ending, &source))?;
    showing::warn_of_unused(&choices);
    Ok(())
}

fn load_unchecked(program: &ProgramArgs) -> Outcome<Loaded> {
    let (source, analysis) = program.analyse()?;
    if !analysis.parsed {
        terminal::report(&analysis.diagnostics, &source);
        return Err(Error::already_reported(Status::Rejected));
    }
    require_closed(&analysis.program, &source)?;
    Ok(Loaded { source, program: analysis.program })
}
