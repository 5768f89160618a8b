//! For a system on which Rust's standard library will do. On a Windows console it converts text to and from UTF-16.

pub use std::env::args_os as arguments;
use std::fs::File;
use std::io::{self, Read, Write};
use std::path::Path;
pub use std::process::exit;
pub use std::time::Instant;

use super::Stream;

pub fn open(path: &Path) -> io::Result<impl Read> {
    File::open(path)
}

impl Read for Stream {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        io::stdin().read(buffer)
    }
}

impl Write for Stream {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let output: &mut dyn Write = if let Self::Errors = self { &mut io::stderr() } else { &mut io::stdout() };
        output.write_all(bytes).and_then(|()| output.flush()).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

pub fn prepare_terminal_for_editing() {}
