//! The characters of a string, which is always valid UTF-8.

pub fn count(string: &[u8]) -> usize {
    string.iter().filter(|&&byte| starts_character(byte)).count()
}

/// The code of the first character, or -1 if there is none.
#[inline]
pub fn first_code(string: &[u8]) -> i64 {
    match *string {
        [] => -1,
        [ascii @ ..0x80, ..] => ascii.into(),
        // 110xxxxx 10xxxxxx, 1110xxxx 10xxxxxx 10xxxxxx, and so on.
        [first, ref rest @ ..] => {
            let width = first.leading_ones() as usize;
            let high = i64::from(first & (0x7f >> width));
            rest.iter().take(width - 1).fold(high, |code, byte| code << 6 | i64::from(byte & 0x3f))
        }
    }
}

#[inline]
pub fn starts_character(byte: u8) -> bool {
    byte.leading_ones() != 1
}
