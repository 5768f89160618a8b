//! The language's rules, run as they are written: two engines, traces, derivations and the search for outcomes.
//!
//! Nothing here is shared with the compiler's later stages, which is what makes it their oracle.

// What the rules work on.
pub mod halt;
pub mod order;
pub mod primitive;
pub mod term;
pub mod world;

// The rules, and runs by them.
pub mod big;
pub mod live;
pub mod retype;
pub mod run;
pub mod session;
pub mod small;

// The rules at work, for people to read.
pub mod rule;

pub use halt::Ending;
pub use halt::{Halt, check_room};
pub use rule::Sheets;
pub use run::{big_step_refusal, run_big, run_small};
pub use session::{Entry, Session, Unfinished, Value, typing_text};
