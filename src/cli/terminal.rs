//! How commands use the standard streams. Nothing here panics when one is closed or full, as `println!` would.

use std::cell::RefCell;
use std::fmt::Display;
use std::io::{self, BufWriter, IsTerminal, Write};

pub use super::streams::{note, stderr_has_colour, stdin, stdout, stdout_has_colour};
use super::{Error, Outcome};
use crate::diagnostic::Diagnostic;
use crate::execution::{Console, Stop, Streams};
use crate::source::Source;
use crate::system::Stream;

/// Writes `text` on standard output, adding nothing.
pub fn print(text: impl Display) -> Outcome {
    stream(|output| write!(output, "{text}"))
}

/// Lets `write` fill standard output, through a buffer.
pub fn stream<T>(write: impl FnOnce(&mut dyn Write) -> io::Result<T>) -> Outcome<T> {
    let mut output = BufferedStdout;
    write(&mut output).and_then(|value| output.flush().map(|()| value)).map_err(Error::output)
}

/// Lets `run` use the standard streams as a program's console, and flushes what it printed.
pub fn with_console<T>(run: impl FnOnce(&mut dyn Console) -> Result<T, Stop>) -> Result<T, Stop> {
    let mut console = Streams::new(stdin(), BufferedStdout);
    let result = run(&mut console);
    let flushed = console.output.flush().map_err(Stop::Output);
    result.and_then(|value| flushed.map(|()| value))
}

/// Writes what is in the buffer, when the process is about to end in the middle of something.
pub fn flush_before_exit() {
    let _ = BUFFER.try_with(|buffer| buffer.try_borrow_mut().map(|mut buffer| buffer.flush()));
}

thread_local! {
    /// A person sees each line as it is written, in a page too; a pipe or a file gets large blocks.
    static BUFFER: RefCell<BufWriter<Stream>> = {
        let capacity = if io::stdout().is_terminal() || cfg!(target_family = "wasm") { 0 } else { 64 << 10 };
        RefCell::new(BufWriter::with_capacity(capacity, stdout()))
    };
}

/// Standard output, through the one buffer that [`flush_before_exit`] can find.
struct BufferedStdout;

impl Write for BufferedStdout {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        BUFFER.with_borrow_mut(|buffer| buffer.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        BUFFER.with_borrow_mut(BufWriter::flush)
    }
}

pub fn report(diagnostics: &[Diagnostic], source: &Source) {
    let colour = stderr_has_colour();
    for diagnostic in diagnostics {
        note(format_args!("{}\n", diagnostic.render(source, colour).trim_end()));
    }
}
