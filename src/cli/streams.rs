//! The three standard streams, unbuffered.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};

use crate::system::{self, Stream};

pub fn stdin() -> Stream {
    Stream::Input
}

pub fn stdout() -> Stream {
    Stream::Output
}

/// Writes one line on standard error. If that fails, there is nowhere left to say so.
pub fn note(line: impl Display) {
    let _ = Stream::Errors.write_all(format!("{line}\n").as_bytes());
}

pub fn stdout_has_colour() -> bool {
    io::stdout().is_terminal() && colour_is_wanted()
}

pub fn stderr_has_colour() -> bool {
    io::stderr().is_terminal() && colour_is_wanted()
}

fn colour_is_wanted() -> bool {
    std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
        && std::env::var_os("TERM").is_none_or(|name| name != "dumb")
        && system::enable_colour()
}
