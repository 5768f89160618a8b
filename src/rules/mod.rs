//! The language's rules, run as they are written: two engines, traces, derivations and the search for outcomes.
//!
//! Nothing here is shared with the compiler's later stages, which is what makes it their oracle.

// What the rules work on.
mod halt;
mod order;
mod primitive;
mod term;
mod world;

// The rules, and runs by them.
mod big;
mod live;
mod retype;
mod run;
mod session;
mod small;

// The rules at work, for people to read.
pub mod derive;
pub mod explore;
mod notation;
pub mod render;
mod rule;
mod trace;

#[cfg(test)]
pub mod theorems;

pub use halt::Ending;
use halt::{Halt, check_room};
pub use rule::Sheets;
pub use run::{big_step_refusal, run_big, run_small};
pub use session::{Entry, Session, Unfinished, Value, typing_text};
pub use trace::{Stepping, Trace};
