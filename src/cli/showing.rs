//! What `step` and `derive` share: their options, and the end of a run that is being shown.

use std::io;

use super::{Error, Outcome, Status, terminal};
use crate::derivation::trace::Stepping;
use crate::execution::{Stop, Streams};
use crate::render::{Format, Renderer, Terminal};
use crate::semantics::{Ending, Sheets};
use crate::source::Source;

#[derive(clap::Args)]
pub struct ShowArgs {
    /// What to write
    #[arg(long, value_enum, default_value = "text")]
    pub format: Format,

    /// Whose rules to follow
    #[arg(long, value_enum, default_value = "l3")]
    pub rules: Sheets,

    /// Give up on a run after this many steps [default: 10000, or 100000 big steps]
    #[arg(long, value_name = "N")]
    max_steps: Option<u64>,

    /// Pick another schedule for threads, and other sides of choices
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
}

pub const SMALL_STEPS: u64 = 10_000;
pub const BIG_STEPS: u64 = 100_000;

impl ShowArgs {
    pub fn stepping(&self, usual_limit: u64) -> Stepping {
        Stepping { sheets: self.rules, seed: self.seed, max_steps: self.max_steps.unwrap_or(usual_limit) }
    }

    pub fn render(&self, source: &Source, write: impl FnOnce(Renderer) -> io::Result<()>) -> Outcome {
        terminal::stream(|output| write(Renderer { format: self.format, terminal: screen(), source, output }))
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
        Ending::OutOfSteps(limit) => {
            Error::new(Status::Failed, format!("stopped at the limit of {limit} steps"))
                .help("the program may never end; if it does, raise `--max-steps`")
        }
        Ending::EndlessAwait => Error::new(Status::Failed, "stopped inside an `await` that may never finish")
            .help("an `await` is one step, however long it runs; if it does finish, raise `--max-steps`"),
    })
}

/// The program reads standard input, but standard output is for the trace or the derivation.
pub fn console() -> Streams<io::Stdin, io::Sink> {
    Streams::new(io::stdin(), io::sink())
}

/// As wide as COLUMNS says, or else as the terminal is.
pub fn screen() -> Terminal {
    const USUAL_WIDTH: usize = 80;
    let asked = std::env::var("COLUMNS")
        .ok()
        .and_then(|columns| columns.trim().parse().ok())
        .filter(|columns| *columns > 0);
    let actual = || terminal_size::terminal_size().map(|(width, _)| usize::from(width.0));
    Terminal {
        width: asked.or_else(actual).unwrap_or(USUAL_WIDTH),
        has_colour: terminal::stdout_has_colour(),
    }
}
