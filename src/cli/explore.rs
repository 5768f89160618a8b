//! `l3 explore`: every outcome of a nondeterministic program.

use clap::builder::ArgPredicate;

use super::program::{Loaded, ProgramArgs};
use super::progress::Bar;
use super::sheets::{self, Question, SheetArgs};
use super::showing::Course;
use super::{Error, Outcome, Status, showing, terminal};
use crate::explore::{self, Graph, Search};
use crate::render::graph::{Narrator, ProgramNarrator, Report};
use crate::render::html;

/// List every outcome of a program, over all its schedules and choices
#[derive(clap::Args)]
#[command(mut_args = sheets::any_variant, after_help = "Examples:
  l3 explore --store l=0 -e 'l := !l + 2 || l := !l + 5'
  l3 explore prog.l3 --witness
  l3 explore prog.l3 --format html > states.html
  l3 explore prog.l3 --every-step --format dot | dot -Tpdf > steps.pdf")]
pub struct Args {
    #[command(flatten)]
    program: ProgramArgs,

    #[command(flatten)]
    sheet: SheetArgs,

    /// Give a shortest schedule for each outcome, and the list for `l3 step --choose` that follows it
    #[arg(long)]
    witness: bool,

    /// Make a state of every configuration and an edge of every small step, as `--sheet` always does
    #[arg(long)]
    every_step: bool,

    /// Whose names the rules have, on the edges of `--every-step`
    #[arg(long, value_enum, default_value = "l3", conflicts_with = "sheet")]
    rules: Course,

    /// What to write
    #[arg(long, value_enum, default_value = "text")]
    format: GraphFormat,

    /// Stop after finding this many states; a tenth as many by default with `--sheet`
    #[arg(long, value_name = "N", default_value_t = 1_000_000, default_value_if("sheet", ArgPredicate::IsPresent, "100000"), value_parser = clap::value_parser!(u32).range(1..))]
    max_states: u32,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum GraphFormat {
    /// One line for each outcome
    Text,
    /// The outcomes and the state graph
    Json,
    /// The state graph, for Graphviz
    Dot,
    /// One self-contained picture of the state graph
    Html,
}

/// A search with fewer states than this is over before progress could be read.
const STATES_BETWEEN_REPORTS: u64 = 5_000;

pub fn run(args: Args) -> Outcome {
    let max_states = args.max_states as usize;
    if let Some(Question { sheet, source, goal }) = args.sheet.question(&args.program, "step")? {
        let (graph, bound) = sheet.explore(&goal, max_states, &mut spinner());
        let witnesses = args.witness.then(|| graph.numbered_ways());
        let written = write(&args, &Report { graph: &graph, source: &source, narrator: &sheet, witnesses });
        return written.map_err(|error| {
            bound.map_or(error, |bound| sheets::stopped("the search is incomplete", &bound))
        });
    }
    let Loaded { source, program } = args.program.load()?;
    let search = Search {
        max_states,
        is_reduced: !args.every_step,
        is_recorded: args.witness || args.format != GraphFormat::Text,
    };
    let console = &mut showing::console();
    let (graph, witnesses) = if args.witness {
        let (graph, witnesses) = explore::explore_with_witnesses(&program, search, console, &mut spinner());
        (graph, Some(witnesses))
    } else {
        (explore::explore(&program, search, console, &mut spinner()), None)
    };
    let narrator = ProgramNarrator::new(&program, search, &source, args.rules.into());
    write(&args, &Report { graph: &graph, source: &source, narrator, witnesses })
}

fn write(args: &Args, report: &Report<impl Narrator>) -> Outcome {
    terminal::stream(|output| match args.format {
        GraphFormat::Text => report.text(output),
        GraphFormat::Json => report.json(output),
        GraphFormat::Dot => report.dot(output),
        GraphFormat::Html => html::graph(report, output),
    })?;
    terminal::note(report.summary());
    if report.graph.is_complete {
        return Ok(());
    }
    let message = format!("the search is incomplete: it stopped at the limit of {} states", args.max_states);
    Err(Error::new(Status::Failed, message).help(
        "there may be more outcomes; raise `--max-states`, against which a long computation also counts",
    ))
}

/// What a search calls as it goes.
fn spinner<Label, Step>() -> impl FnMut(&Graph<Label, Step>) {
    let bar = Bar::new("{spinner} {human_pos} states, {msg} outcomes, {elapsed}", None);
    move |graph| {
        bar.advance(graph.states.len() as u64, STATES_BETWEEN_REPORTS, || graph.outcomes.len().to_string())
    }
}
