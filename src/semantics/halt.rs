//! Why the rules can take a term no further.

use std::io;

use super::term::{self, Form, Term};
use super::world::World;
use crate::choices::Misfit;
use crate::execution::{self, Cause, Failure, Stop};
use crate::source::Span;
use crate::types::Types;
use crate::types::tree::Tag;

/// How many evaluations may wait on one another: a few for each of a million nested calls.
const DEEPEST: usize = 5_000_000;

#[derive(Debug)]
pub enum Halt {
    /// A run-time error that nothing catches.
    Failed(Cause, Span),
    /// A declared exception that nothing caught, as `show` gives it.
    Uncaught(String, Span),
    /// This thread must wait.
    Blocked,
    /// Every thread must wait, at these places.
    Deadlock(Vec<Span>),
    /// No rule applies to this term, which only happens in an ill-typed program.
    Stuck(Term),
    /// Whoever drives the rules has had enough.
    CutShort,
    Output(io::Error),
}

impl Halt {
    /// An exception that leaves a thread, an `await` or the program is an error.
    pub fn unless_raised(result: Term, world: &World, types: &Types) -> Result<Term, Self> {
        let Some(exception) = result.raised(types) else { return Ok(result) };
        Err(match exception.form {
            Form::Constructor(Tag::Declared(id)) if let Some(cause) = id.as_failure() => {
                Self::Failed(cause, result.span())
            }
            _ => Self::Uncaught(world.show(&exception, types.exn(), types), result.span()),
        })
    }

    /// The run-time error that this is, if it is one.
    pub fn failure(&self) -> Option<Failure> {
        match self {
            Self::Failed(cause, span) => Some(Failure::new(*cause, *span)),
            Self::Uncaught(exception, span) => Some(Failure {
                exception: Some(exception.clone()),
                ..Failure::new(Cause::UncaughtRaise, *span)
            }),
            Self::Deadlock(waiting) => Some(Failure {
                exception: None,
                cause: Cause::Deadlock,
                span: *waiting.iter().min()?,
                waiting: waiting.clone(),
            }),
            _ => None,
        }
    }

    /// How a run of a well-typed program stopped, or `None` if it was interrupted.
    pub fn into_stop(self) -> Option<Stop> {
        match self {
            Self::CutShort => None,
            Self::Output(error) => Some(Stop::Output(error)),
            other => Some(Stop::Failed(other.failure().expect("a well-typed program never gets stuck"))),
        }
    }
}

/// Fails if there is no room to evaluate `term` under this many others.
pub fn check_room(depth: usize, term: &Term) -> Result<(), Halt> {
    /// Memory is said to have gone on recursion if there is a waiting evaluation for each this many bytes.
    const BYTES_FOR_A_LEVEL: usize = 1024;
    execution::note_place(term.span());
    if depth <= DEEPEST && !term::memory_is_full() {
        return Ok(());
    }
    let is_deep = depth > DEEPEST.min(execution::memory_in_use() / BYTES_FOR_A_LEVEL);
    Err(Halt::Failed(if is_deep { Cause::StackOverflow } else { Cause::OutOfMemory }, term.span()))
}

/// How a trace or a derivation ended.
#[derive(Clone, Debug)]
pub enum Ending {
    Finished,
    Failed(Failure),
    /// No rule applies to the term that comes from here.
    Stuck(Span),
    /// With the limit that was met.
    OutOfSteps(u64),
    EndlessAwait,
    Misfit(Misfit),
}

impl From<Halt> for Ending {
    fn from(halt: Halt) -> Self {
        match halt {
            Halt::Stuck(term) => Self::Stuck(term.span()),
            other => other.failure().map_or(Self::EndlessAwait, Self::Failed),
        }
    }
}
