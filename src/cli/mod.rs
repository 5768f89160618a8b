//! The command layer.

use std::process::ExitCode;

/// Runs the `l3` command with this process's arguments.
pub fn main() -> ExitCode {
    ExitCode::SUCCESS
}
