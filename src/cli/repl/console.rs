//! The console of a program that runs at the prompt, whose `read` takes the lines that follow it.

use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, Ordering};

use num_bigint::BigInt;

use super::lines::{Gap, Lines};
use crate::cli::terminal;
use crate::execution::{self, Console};

pub struct PromptConsole<'a> {
    lines: &'a mut Lines,
    interrupt: &'a AtomicBool,
    /// The rest of the line that `read` is taking words from, last word first.
    words: Vec<String>,
}

impl<'a> PromptConsole<'a> {
    pub fn new(lines: &'a mut Lines, interrupt: &'a AtomicBool) -> Self {
        Self { lines, interrupt, words: Vec::new() }
    }
}

impl Console for PromptConsole<'_> {
    fn write(&mut self, text: &[u8]) -> io::Result<()> {
        terminal::stdout().write_all(text)
    }

    fn read_integer(&mut self) -> Option<BigInt> {
        while self.words.is_empty() {
            match self.lines.line("read> ") {
                Ok(line) => self.words = line.split_ascii_whitespace().rev().map(str::to_owned).collect(),
                Err(gap) => {
                    self.interrupt.fetch_or(gap == Gap::Cancelled, Ordering::Relaxed);
                    return None;
                }
            }
        }
        execution::integer(self.words.pop()?.as_bytes())
    }
}
