//! Buffered standard output.

use alloc::vec::Vec;

use super::failure::{RUN_TIME_ERROR, exit_with};
use super::libc;
use super::program::Lossy;
use crate::system;
use crate::system::files::File;

const CAPACITY: usize = 32 << 10;

pub struct Output {
    /// It never grows, so it is whole even if the stack overflows in the middle of a write.
    buffer: Vec<u8>,
    is_terminal: bool,
    /// How many bytes this try of the program has written, and how many an earlier one did.
    written: usize,
    repeated: usize,
}

impl Output {
    pub fn new() -> Self {
        Self {
            buffer: Vec::with_capacity(CAPACITY),
            is_terminal: libc::isatty(File::STDOUT.0) == 1,
            written: 0,
            repeated: 0,
        }
    }

    /// Takes whole lines, so a terminal shows each at once.
    pub fn write(&mut self, lines: &[u8]) {
        let seen = self.repeated.saturating_sub(self.written).min(lines.len());
        self.written += lines.len();
        let lines = &lines[seen..];
        if self.buffer.len() + lines.len() > CAPACITY {
            self.flush();
        }
        if self.is_terminal || lines.len() > CAPACITY {
            send(lines);
        } else {
            self.buffer.extend_from_slice(lines);
        }
    }

    /// What has been written so far is dropped when it is written again.
    pub fn rewind(&mut self) {
        self.repeated = core::mem::take(&mut self.written);
    }

    pub fn flush(&mut self) {
        send(&self.buffer);
        self.buffer.clear();
    }

    /// Flushes before an error is reported, which matters more than a failure to write.
    pub fn flush_before_error(&self, held: &[u8]) {
        let _ = File::STDOUT.write_all(&self.buffer).and_then(|()| File::STDOUT.write_all(held));
    }
}

impl File {
    pub const STDERR: Self = Self(2);

    pub fn write_all(self, mut bytes: &[u8]) -> Result<(), core::ffi::c_int> {
        while !bytes.is_empty() {
            bytes = &bytes[self.write(bytes)?..];
        }
        Ok(())
    }
}

fn send(bytes: &[u8]) {
    match File::STDOUT.write_all(bytes) {
        Ok(()) => {}
        Err(libc::EPIPE) => system::exit(0),
        Err(error) => {
            let reason = Lossy(libc::describe(error));
            exit_with(RUN_TIME_ERROR, format_args!("error: cannot write the output: {reason}"))
        }
    }
}
