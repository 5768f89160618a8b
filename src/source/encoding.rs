//! From a file's bytes to text, and back in the same encoding and line ends.

use std::fmt;

use encoding_rs::{DecoderResult, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::{Position, Source, limits};

/// How a file spells its text.
#[derive(Clone, Copy, Debug)]
pub(super) struct Format {
    encoding: &'static encoding_rs::Encoding,
    byte_order_mark: bool,
    line_end: &'static str,
}

impl Format {
    /// Plain UTF-8, with the line end that `text` uses first.
    pub(super) fn of_text(text: &str) -> Self {
        let line_end = match text.find(['\r', '\n']).map(|offset| &text.as_bytes()[offset..]) {
            Some([b'\r', b'\n', ..]) => "\r\n",
            Some([b'\r', ..]) => "\r",
            _ => "\n",
        };
        Self { encoding: UTF_8, byte_order_mark: false, line_end }
    }
}

/// Why some bytes are no program text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DecodeError {
    pub file: String,
    pub position: Position,
    pub message: String,
    pub help: &'static str,
}

impl fmt::Display for DecodeError {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Self { file, position: Position { line, column }, message, help } = self;
        write!(out, "{file}:{line}:{column}: error: {message}\nhelp: {help}")
    }
}

const SAVE_AS_UTF8: &str = "save the file as UTF-8";

/// Reads UTF-8, UTF-16 with a byte order mark, or else Windows-1252.
pub fn decode(name: &str, bytes: &[u8]) -> Result<Source, DecodeError> {
    let refuse = |text_before: &str, (message, help): (String, &'static str)| DecodeError {
        file: name.to_owned(),
        position: Source::new(name, text_before).position(u32::MAX),
        message,
        help,
    };
    if let Some(reason) = reason_to_refuse(bytes) {
        return Err(refuse("", reason));
    }
    let unmarked = || (if str::from_utf8(bytes).is_ok() { UTF_8 } else { WINDOWS_1252 }, 0);
    let (encoding, mark_length) = encoding_rs::Encoding::for_bom(bytes).unwrap_or_else(unmarked);

    // No encoding here takes more than three bytes of UTF-8 for one of its own.
    let mut text = String::with_capacity(3 * bytes.len() + 4);
    let mut decoder = encoding.new_decoder_without_bom_handling();
    let (result, _) = decoder.decode_to_string_without_replacement(&bytes[mark_length..], &mut text, true);
    if result != DecoderResult::InputEmpty {
        let message = format!("the file is marked as {}, but here it is not", encoding.name());
        return Err(refuse(&text, (message, SAVE_AS_UTF8)));
    }
    if text.contains('\0') {
        return Err(refuse("", binary_file()));
    }
    text.shrink_to_fit();
    let mut source = Source::new(name, text);
    source.format = Format { encoding, byte_order_mark: mark_length > 0, ..source.format };
    Ok(source)
}

fn reason_to_refuse(bytes: &[u8]) -> Option<(String, &'static str)> {
    let head = &bytes[..bytes.len().min(1024)];
    let unreadable = |encoding| Some((format!("the file seems to be in {encoding}"), SAVE_AS_UTF8));
    if bytes.len() > limits::FILE_SIZE {
        let message = format!("the file is too large: the limit is {} MiB", limits::FILE_SIZE >> 20);
        Some((message, "have the program `read` its data instead"))
    } else if head.starts_with(b"\xFF\xFE\0\0") || head.starts_with(b"\0\0\xFE\xFF") {
        unreadable("UTF-32")
    } else if encoding_rs::Encoding::for_bom(head).is_some() {
        None
    } else if looks_like_utf16(head) {
        unreadable("UTF-16 without a byte order mark")
    } else {
        let controls = head.iter().filter(|byte| matches!(byte, 1..=8 | 14..=25 | 28..=31)).count();
        (head.starts_with(b"%PDF-") || controls * 20 > head.len().max(20)).then(binary_file)
    }
}

/// Mostly ASCII, with a zero on the same side of each character.
fn looks_like_utf16(head: &[u8]) -> bool {
    let units = head.as_chunks::<2>().0;
    let is_text = |byte: u8| byte.is_ascii_graphic() || byte.is_ascii_whitespace();
    let count = |zero: usize| units.iter().filter(|unit| unit[zero] == 0 && is_text(unit[1 - zero])).count();
    count(0).max(count(1)) * 4 > units.len() * 3
}

fn binary_file() -> (String, &'static str) {
    (
        "this is a binary file, not program text".to_owned(),
        "give the file that holds the source, as plain text",
    )
}

impl Source {
    /// `text`, whose lines end in `\n`, with the line ends that this source had.
    pub fn with_line_ends(&self, text: &str) -> String {
        text.replace('\n', self.format.line_end)
    }

    /// `text` as a file with the encoding and line ends that this source had.
    pub fn encode(&self, text: &str) -> Vec<u8> {
        let Format { encoding, byte_order_mark, .. } = self.format;
        let text = if byte_order_mark { "\u{FEFF}" } else { "" }.to_owned() + &self.with_line_ends(text);
        if encoding == UTF_16LE {
            text.encode_utf16().flat_map(u16::to_le_bytes).collect()
        } else if encoding == UTF_16BE {
            text.encode_utf16().flat_map(u16::to_be_bytes).collect()
        } else {
            encoding.encode(&text).0.into_owned()
        }
    }
}
