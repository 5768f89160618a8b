//! The language's rules, run as they are written: terms, the big-step and small-step engines, and typing.
//!
//! Nothing here is shared with the compiler's later stages, which is what makes it their oracle.

// What the rules work on.
mod characters;
mod equality;
mod halt;
mod primitive;
pub mod term;
pub mod world;

// The rules.
pub mod big;
mod order;
pub mod rule;
pub mod small;
pub mod typing;

// Runs by them.
pub mod live;
pub mod run;
mod session;

pub use halt::{Ending, Halt, check_room};
pub use primitive::{Input, Operation};
pub use run::{big_step_refusal, run_big, run_small};
pub use session::{Entry, Session, Unfinished, Value};
