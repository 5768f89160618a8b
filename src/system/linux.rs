//! Linux, where `l3` shares its memory and its streams with the programs that it builds.

pub use std::env::args_os as arguments;
use std::fs::{self, File};
use std::io::{self, IsTerminal, Read, Write};
use std::path::Path;
pub use std::time::Instant;

use super::Stream;
pub use super::unix::{permissions, signals};
use crate::runtime::linux::files;
pub use crate::runtime::linux::{exit, memory};

pub fn open(path: &Path) -> io::Result<impl Read> {
    File::open(path)
}

/// Unlike the streams of `std`, these wait when they are non-blocking.
impl Read for Stream {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        files::File(*self as i32).read(buffer).map_err(io::Error::from_raw_os_error)
    }
}

impl Write for Stream {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        files::File(*self as i32).write(bytes).map_err(io::Error::from_raw_os_error)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// For the line editor, which uses a terminal by itself and cannot wait. Shells do the same at their prompts.
pub fn prepare_terminal_for_editing() {
    if io::stdin().is_terminal() {
        files::File::STDIN.make_blocking();
        if io::stdout().is_terminal() {
            files::File::STDOUT.make_blocking();
        }
    }
}

pub fn enable_colour() -> bool {
    true
}

/// Whether `l3` was started with this signal turned off, as `nohup` does.
pub(super) fn is_ignored(signal: i32) -> bool {
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask =
        status.lines().find_map(|line| u64::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
    mask.is_some_and(|mask| mask >> (signal - 1) & 1 == 1)
}
