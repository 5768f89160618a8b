//! Standard input, a word or a line at a time.

use alloc::borrow::Cow;
use alloc::vec::Vec;
use core::ops::Range;

use super::output::Output;
use crate::input::Reader;
use crate::system::files::File;

const CAPACITY: usize = 32 << 10;

#[derive(Default)]
pub struct Input {
    buffer: Buffer,
    reader: Reader,
    /// The last word or line.
    text: Vec<u8>,
}

#[derive(Default)]
struct Buffer {
    bytes: Vec<u8>,
    unread: Range<usize>,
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
        if self.unread.is_empty() {
            output.flush();
            self.bytes.resize(CAPACITY, 0);
            self.unread = 0..File::STDIN.read(&mut self.bytes).unwrap_or(0);
        }
        self.unread.next().map(|index| self.bytes[index])
    }
}
