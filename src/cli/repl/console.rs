//! The console of a program that runs at the prompt, whose input is the lines that follow it.

use std::collections::VecDeque;
use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, Ordering};

use super::lines::{Gap, Lines};
use crate::cli::terminal;
use crate::execution::Console;

pub struct PromptConsole<'a> {
    lines: &'a mut Lines,
    interrupt: &'a AtomicBool,
    /// The rest of the line that is being read, with its end.
    unread: VecDeque<u8>,
}

impl<'a> PromptConsole<'a> {
    pub fn new(lines: &'a mut Lines, interrupt: &'a AtomicBool) -> Self {
        Self { lines, interrupt, unread: VecDeque::new() }
    }
}

impl Console for PromptConsole<'_> {
    fn write(&mut self, text: &[u8]) -> io::Result<()> {
        terminal::stdout().write_all(text)
    }

    fn next_byte(&mut self) -> Option<u8> {
        if self.unread.is_empty() {
            match self.lines.line("read> ") {
                Ok(line) => self.unread.extend(line.bytes().chain([b'\n'])),
                Err(gap) => _ = self.interrupt.fetch_or(gap == Gap::Cancelled, Ordering::Relaxed),
            }
        }
        self.unread.pop_front()
    }
}
