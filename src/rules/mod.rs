//! The language's rules, run as they are written: two engines, traces, derivations and the search for outcomes.
//!
//! Nothing here is shared with the compiler's later stages, which is what makes it their oracle.

mod big;
mod halt;
mod live;
mod order;
mod primitive;
mod run;
mod session;
mod small;
mod term;
mod world;

use halt::{Halt, check_room};
pub use run::{big_step_refusal, run_big, run_small};
pub use session::{Entry, Session, Unfinished, Value};
