//! The bytecode VM: a register machine, compiled from Flat, on the same collector as native code.

mod bytecode;
mod compile;
mod machine;
mod op;
mod statics;

pub use bytecode::Bytecode;
pub use compile::compile;
pub use machine::{Ending, run, run_then_report};
