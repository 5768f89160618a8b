//! The text that `print` and `show` put together.

use alloc::vec::Vec;

use super::budget::{self, OutOfMemory};

/// A buffer larger than this goes back to the budget once its text has been used.
const LARGEST_KEPT: usize = 16 << 20;

#[derive(Default)]
pub struct Text(Vec<u8>);

impl Text {
    pub fn as_bytes(&self) -> &[u8] {
        &self.0
    }

    pub fn truncate(&mut self, length: usize) {
        self.0.truncate(length);
    }

    pub fn clear(&mut self) {
        self.0.clear();
        self.0.shrink_to(LARGEST_KEPT);
    }

    pub fn write(&mut self, bytes: &[u8]) -> Result<(), OutOfMemory> {
        budget::reserve(&mut self.0, bytes.len())?;
        self.0.extend_from_slice(bytes);
        Ok(())
    }

    pub fn write_int(&mut self, number: i64) -> Result<(), OutOfMemory> {
        let mut text = [b'-'; 20];
        let (mut start, mut rest) = (text.len(), number.unsigned_abs());
        loop {
            start -= 1;
            text[start] = b'0' + (rest % 10) as u8;
            rest /= 10;
            if rest == 0 {
                return self.write(&text[start - usize::from(number < 0)..]);
            }
        }
    }

    pub fn write_quoted(&mut self, string: &[u8]) -> Result<(), OutOfMemory> {
        self.write(b"\"")?;
        for byte in string {
            self.write(match byte {
                b'\n' => b"\\n",
                b'\t' => b"\\t",
                b'"' => b"\\\"",
                b'\\' => b"\\\\",
                _ => core::slice::from_ref(byte),
            })?;
        }
        self.write(b"\"")
    }
}
