//! How every engine divides its input into words and lines.

use alloc::borrow::Cow;
use alloc::string::String;
use alloc::vec::Vec;

const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

/// Gives the byte at an offset, unless the input ends before it. A [`Reader`] takes each byte once and in
/// order, so a stream can ignore the offset.
pub trait Bytes: FnMut(usize) -> Option<u8> {}

impl<F: FnMut(usize) -> Option<u8>> Bytes for F {}

/// A place in the input.
#[derive(Clone, Copy, Debug, Default, Hash)]
pub struct Reader {
    taken: usize,
    /// The byte that ended a word, which belongs to the rest of the line.
    put_back: Option<u8>,
    /// Looking for the LF of a CRLF at once could wait for input that is not coming.
    follows_return: bool,
}

impl Reader {
    /// Takes whitespace and then a word, which is empty at the end of the input.
    pub fn read_word(&mut self, word: &mut Vec<u8>, mut bytes: impl Bytes) {
        word.clear();
        while let Some(byte) = self.next_byte(&mut bytes) {
            if !byte.is_ascii_whitespace() {
                self.push(word, byte);
            } else if !word.is_empty() {
                self.put_back = Some(byte);
                break;
            }
        }
    }

    /// Takes the rest of the line, and its end. What is not UTF-8 becomes U+FFFD.
    pub fn read_line<'a>(&mut self, line: &'a mut Vec<u8>, mut bytes: impl Bytes) -> Option<Cow<'a, str>> {
        line.clear();
        loop {
            match self.next_byte(&mut bytes) {
                None if line.is_empty() => return None,
                end @ (None | Some(b'\n' | b'\r')) => {
                    self.follows_return = end == Some(b'\r');
                    return Some(String::from_utf8_lossy(line));
                }
                Some(byte) => self.push(line, byte),
            }
        }
    }

    #[inline]
    fn next_byte(&mut self, bytes: &mut impl Bytes) -> Option<u8> {
        self.put_back.take().or_else(|| {
            loop {
                let byte = bytes(self.taken)?;
                self.taken += 1;
                if !(core::mem::take(&mut self.follows_return) && byte == b'\n') {
                    return Some(byte);
                }
            }
        })
    }

    #[inline]
    fn push(&self, text: &mut Vec<u8>, byte: u8) {
        text.push(byte);
        if self.taken == BYTE_ORDER_MARK.len() && text == BYTE_ORDER_MARK {
            text.clear();
        }
    }
}
