//! What `step` and `derive` share: their options, and the end of a run that is being shown.

use std::io;

use super::{Error, Outcome, Status, sheets, terminal};
use crate::derivation::Derivation;
use crate::derivation::stepper::Stepping;
use crate::execution::{Stop, Streams};
use crate::render::text::TextStyle;
use crate::render::{Room, TypesetDerivation, TypesetTrace, html, json, latex, outline};
use crate::semantics::Ending;
use crate::semantics::rule::RuleSet;
use crate::sheet;
use crate::sheet::run::{self, Run};
use crate::source::Source;

#[derive(clap::Args)]
pub struct ShowArgs {
    /// What to write
    #[arg(long, value_enum, default_value = "text")]
    format: Format,

    /// Whose rules to follow
    #[arg(long, value_enum, default_value = "l3", conflicts_with = "sheet")]
    rules: Course,

    /// Give up on a run after this many steps [default: 10000, or 100000 big steps]
    #[arg(long, value_name = "N")]
    max_steps: Option<u64>,

    /// Pick another schedule for threads, and other sides of choices
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub seed: u64,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    /// For the terminal, and as wide as it is
    Text,
    /// A whole document for pdflatex
    Latex,
    /// One self-contained page
    Html,
    /// For other programs
    Json,
    /// A judgement or a configuration on each line, as `l3 verify` reads them
    Outline,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Course {
    /// The L3 and L1 courses: TAPP, OP1, APL; big steps have environments
    #[value(alias = "ufrgs")]
    L3,
    /// The Verona course: app, op1, B-App-CBV; big steps substitute
    Verona,
}

pub const SMALL_STEPS: u64 = 10_000;
pub const BIG_STEPS: u64 = 100_000;

impl ShowArgs {
    pub fn stepping(&self, usual_limit: u64) -> Stepping {
        Stepping { seed: self.seed, max_steps: self.max_steps.unwrap_or(usual_limit) }
    }

    pub fn rule_set(&self) -> RuleSet {
        match self.rules {
            Course::L3 => RuleSet::L3,
            Course::Verona => RuleSet::Verona,
        }
    }

    pub fn derivation(&self, title: &str, derivation: &Derivation, source: &Source) -> Outcome {
        self.tree(title, |room| TypesetDerivation::new(derivation, self.rule_set(), room), source)
    }

    pub fn tree(&self, title: &str, typeset: impl Fn(Room) -> TypesetDerivation, source: &Source) -> Outcome {
        terminal::stream(|output| match self.format {
            Format::Text => screen().derivation(&typeset(Room::Page), output),
            Format::Latex => latex::derivation(title, &typeset(Room::Page), output),
            Format::Html => html::derivation(title, &typeset(Room::File), source, output),
            Format::Json => json::derivation(&typeset(Room::File), output),
            Format::Outline => outline::derivation(&typeset(Room::File), output),
        })
    }

    pub fn trace(&self, trace: TypesetTrace, source: &Source) -> Outcome {
        terminal::stream(|output| match self.format {
            Format::Text => screen().trace(trace, output),
            Format::Latex => latex::trace(trace, output),
            Format::Html => html::trace(trace, source, output),
            Format::Json => json::trace(trace, output),
            Format::Outline => outline::trace(trace, output),
        })
    }
}

pub fn conclude(ending: Ending, source: &Source) -> Outcome {
    Err(match ending {
        Ending::Finished => return Ok(()),
        Ending::Failed(failure) => Error::stopped(Stop::Failed(failure), source, None),
        Ending::Stuck(span) => {
            let place = source.position(span.start);
            terminal::note(format_args!(
                "{}:{}:{}: error: stuck: no rule applies here",
                source.name(),
                place.line,
                place.column
            ));
            Error::already_reported(Status::Failed)
        }
        Ending::OutOfSteps(limit) => out_of_steps(limit),
        Ending::EndlessAwait => Error::new(Status::Failed, "stopped inside an `await` that may never finish")
            .help("an `await` is one step, however long it runs; if it does finish, raise `--max-steps`"),
    })
}

fn out_of_steps(limit: u64) -> Error {
    Error::new(Status::Failed, format!("stopped at the limit of {limit} steps"))
        .help("the program may never end; if it does, raise `--max-steps`")
}

/// The end of a run by a sheet's rules, once all its stages have been taken.
pub fn conclude_run(run: Run, limit: u64) -> Outcome {
    Err(match &run.end {
        None | Some((_, run::Ending::Value | run::Ending::Normal)) => return Ok(()),
        Some((_, run::Ending::OutOfSteps)) => out_of_steps(limit),
        Some((_, run::Ending::Unknown(bound))) => sheets::stopped("no next step was found", bound),
        Some((last, run::Ending::Stuck)) => {
            let attempt = run.sheet.solver_for(last, sheet::limits::JUDGEMENTS).explain(last);
            let place = attempt.spine().last().map_or(last, |innermost| &innermost.judgement);
            let reason = attempt.failure().map_or("", |(_, reason)| reason);
            Error::new(
                Status::Failed,
                format!("stuck: no rule applies to `{}`", run.sheet.show_configuration(place)),
            )
            .help(reason)
        }
    })
}

/// The program reads standard input, but standard output is for the trace or the derivation.
pub fn console() -> Streams<impl io::Read, io::Sink> {
    Streams::new(terminal::stdin(), io::sink())
}

/// As wide as COLUMNS says, or else as the terminal is.
pub fn screen() -> TextStyle {
    const USUAL_WIDTH: usize = 80;
    let asked = std::env::var("COLUMNS")
        .ok()
        .and_then(|columns| columns.trim().parse().ok())
        .filter(|columns| *columns > 0);
    let actual = || terminal_size::terminal_size().map(|(width, _)| usize::from(width.0));
    TextStyle {
        width: asked.or_else(actual).unwrap_or(USUAL_WIDTH),
        has_colour: terminal::stdout_has_colour(),
    }
}
