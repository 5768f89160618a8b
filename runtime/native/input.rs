//! Standard input, a word or a line at a time.

use alloc::borrow::Cow;
use alloc::vec::Vec;
use core::ops::Range;

use super::output::Output;
use super::program::program;
use crate::input::Reader;
use crate::system::files::File;

const CAPACITY: usize = 32 << 10;
/// A first try that reads more than this is given up, since all of it has to be kept.
const MOST_KEPT: usize = 16 << 20;

#[derive(Default)]
pub struct Input {
    buffer: Buffer,
    reader: Reader,
    /// The last word or line.
    text: Vec<u8>,
}

#[derive(Default)]
struct Buffer {
    /// While the program may have to start again, all the input so far.
    bytes: Vec<u8>,
    unread: Range<usize>,
    /// A terminal can give more after an end. That is ignored once a first try has met one, so that the second agrees.
    has_ended: bool,
}

/// An integer as it is written.
#[derive(Clone, Copy)]
pub struct Numeral<'a> {
    pub is_negative: bool,
    pub digits: &'a [u8],
}

impl<'a> Numeral<'a> {
    /// Takes an optional sign and then digits.
    pub fn parse(word: &'a [u8]) -> Option<Self> {
        let (is_negative, digits) = match word {
            [sign @ (b'-' | b'+'), digits @ ..] => (*sign == b'-', digits),
            digits => (false, digits),
        };
        (!digits.is_empty() && digits.iter().all(u8::is_ascii_digit)).then_some(Self { is_negative, digits })
    }

    pub fn magnitude(self) -> Option<u64> {
        self.digits
            .iter()
            .try_fold(0u64, |sum, digit| sum.checked_mul(10)?.checked_add((digit - b'0').into()))
    }

    pub fn to_int(self) -> Option<i64> {
        let magnitude = i128::from(self.magnitude()?);
        i64::try_from(if self.is_negative { -magnitude } else { magnitude }).ok()
    }
}

impl Input {
    /// The last word that was read, if it is an integer.
    pub fn numeral(&self) -> Option<Numeral<'_>> {
        Numeral::parse(&self.text)
    }

    /// Goes back to the start.
    pub fn rewind(&mut self) {
        self.reader = Reader::default();
        self.buffer.unread.start = 0;
    }

    /// At the end of the input the word is empty.
    pub fn read_word(&mut self, output: &mut Output) {
        self.reader.read_word(&mut self.text, |_| self.buffer.next_byte(output));
    }

    pub fn read_line(&mut self, output: &mut Output) -> Option<Cow<'_, str>> {
        self.reader.read_line(&mut self.text, |_| self.buffer.next_byte(output))
    }
}

impl Buffer {
    #[inline]
    fn next_byte(&mut self, output: &mut Output) -> Option<u8> {
        if self.unread.is_empty() && !self.has_ended {
            self.fill(output);
        }
        self.unread.next().map(|index| self.bytes[index])
    }

    fn fill(&mut self, output: &mut Output) {
        let is_first_try = program().fallback.is_some();
        let kept = if is_first_try { self.unread.end } else { 0 };
        if kept > MOST_KEPT {
            program().give_up_try();
        }
        output.flush();
        self.bytes.resize(kept + CAPACITY, 0);
        self.unread = kept..kept + File::STDIN.read(&mut self.bytes[kept..]).unwrap_or(0);
        self.has_ended = is_first_try && self.unread.is_empty();
    }
}
