//! What the engines that run inside `l3` have in common: their console, their memory, and how a run
//! can stop.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::io::{self, BufRead, BufReader, Read, Write};

use num_bigint::BigInt;

use crate::runtime::budget;
pub use crate::runtime::cause::Cause;
use crate::runtime::input::{Bytes, Reader};
use crate::source::{Source, Span};

/// A running program's standard input and output.
pub trait Console {
    fn write(&mut self, text: &[u8]) -> io::Result<()>;

    /// Input that cannot be read counts as ended. Output is flushed before any wait for input.
    fn next_byte(&mut self) -> Option<u8>;

    /// Whether the user has asked for the run to stop, where the process is to outlive it.
    fn is_interrupted(&self) -> bool {
        false
    }
}

/// A console on any pair of streams, such as a `&[u8]` and a `Vec<u8>`.
pub struct Streams<R, W> {
    input: BufReader<R>,
    pub output: W,
}

impl<R: Read, W: Write> Streams<R, W> {
    pub fn new(input: R, output: W) -> Self {
        Self { input: BufReader::new(input), output }
    }
}

impl<R: Read, W: Write> Console for Streams<R, W> {
    fn write(&mut self, text: &[u8]) -> io::Result<()> {
        self.output.write_all(text)
    }

    fn next_byte(&mut self) -> Option<u8> {
        if self.input.buffer().is_empty() {
            // Output that is refused here stays buffered, so a later write or flush reports it.
            let _ = self.output.flush();
        }
        let byte = *self.input.fill_buf().ok()?.first()?;
        self.input.consume(1);
        Some(byte)
    }
}

/// Takes the next word, and gives its value if it is an optional sign and digits.
pub fn read_integer(reader: &mut Reader, bytes: impl Bytes) -> Option<BigInt> {
    let mut word = Vec::new();
    reader.read_word(&mut word, bytes);
    let digits = word.strip_prefix(b"-").or(word.strip_prefix(b"+")).unwrap_or(&word);
    digits.iter().all(u8::is_ascii_digit).then(|| BigInt::parse_bytes(&word, 10))?
}

/// Whether the budget, which counts all that `l3` has allocated, has room for this much more.
#[inline]
pub fn has_room_for(bytes: usize) -> bool {
    budget::PROCESS.require(bytes).is_ok()
}

/// Whether num-bigint has room to work on operands of this many bytes, with its copies and temporaries.
pub fn has_room_for_arithmetic(bytes: usize) -> bool {
    has_room_for(bytes.saturating_mul(8))
}

/// The bytes that `l3` has allocated and not freed.
#[inline]
pub fn memory_in_use() -> usize {
    budget::PROCESS.used()
}

thread_local! {
    static PLACE: Cell<Option<Span>> = const { Cell::new(None) };
}

/// Says where the program is, before work in which a failed allocation would end the process.
#[inline]
pub fn note_place(span: Span) {
    PLACE.set(Some(span));
}

/// The last place that was noted, if a program has started to run.
pub fn current_place() -> Option<Span> {
    PLACE.get()
}

/// Why a run ended before its program did.
#[derive(Debug)]
pub enum Stop {
    Failed(Failure),
    /// The console refused the output.
    Output(io::Error),
}

/// A run-time error.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Failure {
    pub cause: Cause,
    pub span: Span,
    /// In a deadlock, where each thread waits.
    pub waiting: Vec<Span>,
    /// A declared exception that nothing caught, as `show` gives it.
    pub exception: Option<String>,
}

impl Failure {
    pub fn new(cause: Cause, span: Span) -> Self {
        Self { cause, span, waiting: Vec::new(), exception: None }
    }

    /// What went wrong: `empty list`, or `uncaught raise: E 3`.
    pub fn message(&self) -> String {
        match &self.exception {
            Some(exception) => format!("{}: {exception}", self.cause.text()),
            None => self.cause.text().into(),
        }
    }

    /// The lines that report this error, as a built program prints them.
    /// `seed` is given for a run that depended on it.
    pub fn render(&self, source: &Source, seed: Option<u64>) -> String {
        let place = |offset| {
            let position = source.position(offset);
            format!("{}:{}:{}", source.name(), position.line, position.column)
        };
        let mut lines = vec![format!("{}: error: {}", place(self.span.start), self.message())];
        lines.extend(self.cause.help().map(|help| format!("help: {help}")));
        let mut threads_at = BTreeMap::<u32, usize>::new();
        for span in &self.waiting {
            *threads_at.entry(span.start).or_default() += 1;
        }
        lines.extend(threads_at.into_iter().map(|(offset, threads)| match threads {
            1 => format!("{}: note: a thread waits here", place(offset)),
            _ => format!("{}: note: {threads} threads wait here", place(offset)),
        }));
        lines.extend(seed.map(|seed| format!("note: replay this run with --seed {seed}")));
        lines.join("\n")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_word_is_consumed_even_when_it_is_no_integer() {
        let mut console = Streams::new("\u{feff}1\r\n+2 x -3 1_0 - \u{feff}4 5".as_bytes(), Vec::new());
        let mut reader = Reader::default();
        let read: Vec<_> = (0..9).map(|_| read_integer(&mut reader, |_| console.next_byte())).collect();
        let expected = [Some(1), Some(2), None, Some(-3), None, None, None, Some(5), None];
        assert_eq!(read, expected.map(|value| value.map(BigInt::from)));
    }

    #[test]
    fn a_deadlock_lists_each_place_once() {
        let at = |start| Span { start, end: start + 1 };
        let failure = Failure { waiting: vec![at(2), at(0), at(2)], ..Failure::new(Cause::Deadlock, at(0)) };
        assert_eq!(
            failure.render(&Source::new("p.l3", "a\nb"), Some(7)),
            "p.l3:1:1: error: deadlock\n\
             p.l3:1:1: note: a thread waits here\n\
             p.l3:2:1: note: 2 threads wait here\n\
             note: replay this run with --seed 7"
        );
    }
}
