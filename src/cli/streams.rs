//! The three standard streams, unbuffered. Unlike those of `std`, they wait when they are non-blocking.

use std::fmt::Display;
use std::io::{self, IsTerminal, Read, Write};

use crate::runtime::system::files::File;

pub struct Input(File);
pub struct Output(File);

pub fn stdin() -> Input {
    Input(File::STDIN)
}

pub fn stdout() -> Output {
    Output(File::STDOUT)
}

impl Read for Input {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).map_err(io::Error::from_raw_os_error)
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes).map_err(io::Error::from_raw_os_error)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Writes one line on standard error. If that fails, there is nowhere left to say so.
pub fn note(line: impl Display) {
    let _ = File::STDERR.write_all(format!("{line}\n").as_bytes());
}

/// For the line editor, which uses a terminal by itself and cannot wait. Shells do the same at their prompts.
pub fn make_terminal_blocking() {
    if io::stdin().is_terminal() {
        File::STDIN.make_blocking();
        if io::stdout().is_terminal() {
            File::STDOUT.make_blocking();
        }
    }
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
}
