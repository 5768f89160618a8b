//! What `step` and `derive` share: their options, and the end of a run that is being shown.

use std::io;

use super::{Error, Outcome, Status, sheets, terminal};
use crate::choices::{Choices, Misfit, spelled};
use crate::derivation::Derivation;
use crate::derivation::stepper::Stepping;
use crate::derivation::trace::Trace;
use crate::execution::{Stop, Streams};
use crate::render::latex::Extent;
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
    #[arg(long, value_enum, default_value = "text", default_value_if("fragment", "true", "latex"))]
    format: Format,

    /// Write only the tree or the trace, in LaTeX, for a slide or a document of your own
    #[arg(long)]
    fragment: bool,

    /// Whose rules to follow
    #[arg(long, value_enum, default_value = "l3", conflicts_with = "sheet")]
    rules: Course,

    /// Give up on a run after this many steps [default: 10000, or 100000 big steps]
    #[arg(long, value_name = "N")]
    max_steps: Option<u64>,

    /// Pick another schedule for threads, and other sides of choices
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub seed: u64,

    /// Pick the thread or the side at each branch, counting from the left; the seed picks at any later ones
    #[arg(long, value_name = "N,N,…", value_delimiter = ',', value_parser = clap::value_parser!(u32).range(1..))]
    choose: Vec<u32>,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    /// For the terminal, and as wide as it is
    Text,
    /// A document for pdflatex, cropped to its content
    Latex,
    /// One self-contained page
    Html,
    /// For other programs
    Json,
    /// A judgement or a configuration on each line, as `l3 verify` reads them
    Outline,
}

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Course {
    /// The L3 and L1 courses: TAPP, OP1, APL; big steps have environments
    #[value(alias = "ufrgs")]
    L3,
    /// The Verona course: app, op1, B-App-CBV; big steps substitute
    Verona,
}

impl From<Course> for RuleSet {
    fn from(course: Course) -> Self {
        match course {
            Course::L3 => Self::L3,
            Course::Verona => Self::Verona,
        }
    }
}

pub const SMALL_STEPS: u64 = 10_000;
pub const BIG_STEPS: u64 = 100_000;

impl ShowArgs {
    pub fn stepping(&self, usual_limit: u64) -> Stepping {
        Stepping { seed: self.seed, max_steps: self.max_steps.unwrap_or(usual_limit) }
    }

    pub fn rule_set(&self) -> RuleSet {
        self.rules.into()
    }

    pub fn choices(&self) -> Choices {
        Choices::new(self.choose.clone())
    }

    pub fn require_consistency(&self) -> Outcome {
        if self.fragment && self.format != Format::Latex {
            return Err(Error::usage("`--fragment` is only for LaTeX").help("leave `--format` out"));
        }
        Ok(())
    }

    fn extent(&self) -> Extent {
        if self.fragment { Extent::Fragment } else { Extent::Document }
    }

    pub fn derivation(&self, title: &str, derivation: &Derivation, source: &Source) -> Outcome {
        let typeset = |room| match self.format {
            Format::Latex => TypesetDerivation::as_written(derivation, self.rule_set(), source),
            _ => TypesetDerivation::new(derivation, self.rule_set(), room),
        };
        self.tree(title, typeset, source)
    }

    pub fn run(&self, trace: &mut Trace, source: &Source) -> Outcome {
        let typeset = match self.format {
            Format::Latex => TypesetTrace::as_written(trace, self.rule_set(), source),
            _ => TypesetTrace::new(trace, self.rule_set()),
        };
        self.trace(typeset, source)
    }

    pub fn tree(&self, title: &str, typeset: impl Fn(Room) -> TypesetDerivation, source: &Source) -> Outcome {
        terminal::stream(|output| match self.format {
            Format::Text => screen().derivation(&typeset(Room::Page), output),
            Format::Latex => latex::derivation(&typeset(Room::Page), self.extent(), output),
            Format::Html => html::derivation(title, &typeset(Room::Window), source, output),
            Format::Json => json::derivation(&typeset(Room::File), output),
            Format::Outline => outline::derivation(&typeset(Room::File), output),
        })
    }

    pub fn trace(&self, trace: TypesetTrace, source: &Source) -> Outcome {
        terminal::stream(|output| match self.format {
            Format::Text => screen().trace(trace, output),
            Format::Latex => latex::trace(trace, self.extent(), output),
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
        Ending::Misfit(misfit) => unchoosable(&misfit),
        Ending::EndlessAwait => Error::new(Status::Failed, "stopped inside an `await` that may never finish")
            .help("an `await` is one step, however long it runs; if it does finish, raise `--max-steps`"),
    })
}

fn unchoosable(misfit: &Misfit) -> Error {
    Error::usage(format!("in `--choose`, {misfit}"))
        .help("`l3 explore --witness` gives a list for each outcome")
}

/// To be called when a run is over.
pub fn warn_of_unused(choices: &Choices) {
    if let unused @ [_, ..] = choices.unused() {
        terminal::note(format_args!("warning: `--choose` has numbers left over: {}", spelled(unused)));
    }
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
        Some((_, run::Ending::Misfit(misfit))) => unchoosable(misfit),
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
