//! A console on which a run can start again without anyone seeing that it has.

use std::io;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::execution::Console;

/// Each run must do what the one before did, as far as that went.
pub struct Replay<'a> {
    console: &'a mut dyn Console,
    interrupt: &'a AtomicBool,
    /// What any run has read, and how many bytes any has written.
    input: Vec<Option<u8>>,
    shown: usize,
    /// How far this run has come in each.
    read: usize,
    written: usize,
}

impl<'a> Replay<'a> {
    pub fn new(console: &'a mut dyn Console, interrupt: &'a AtomicBool) -> Self {
        Self { console, interrupt, input: Vec::new(), shown: 0, read: 0, written: 0 }
    }

    pub fn rewind(&mut self) {
        (self.read, self.written) = (0, 0);
    }
}

impl Console for Replay<'_> {
    fn write(&mut self, text: &[u8]) -> io::Result<()> {
        let repeated = text.len().min(self.shown - self.written);
        self.written += text.len();
        self.shown = self.shown.max(self.written);
        self.console.write(&text[repeated..])
    }

    fn next_byte(&mut self) -> Option<u8> {
        if self.read == self.input.len() {
            self.input.push(self.console.next_byte());
        }
        self.read += 1;
        self.input[self.read - 1]
    }

    /// A run first catches up with what has been seen of it, so that the writes before that stand.
    fn is_interrupted(&self) -> bool {
        self.interrupt.load(Ordering::Relaxed) && (self.read, self.written) == (self.input.len(), self.shown)
    }
}
