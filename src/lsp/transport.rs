//! The base protocol: each message is some headers, an empty line, and as many bytes of JSON as they say.

use std::io::{self, BufRead, Read, Write};

use serde_json::Value;

use crate::source::limits;

/// Room for the largest program, even if every character of it is written as `\u0000`.
const LARGEST_BODY: u64 = 7 * limits::FILE_SIZE as u64;

/// What stands for a lone surrogate, and for a byte that is no UTF-8. Each is as long as what it stands
/// for in every position encoding, so the places after it are still the client's.
pub(super) const SUBSTITUTES: [char; 2] = ['\u{FFFD}', '\u{1A}'];

pub(super) enum Frame {
    Body(Vec<u8>),
    /// Why the body was not read.
    Unreadable(&'static str),
}

/// `None` at the end of the input.
pub(super) fn read(input: &mut impl BufRead) -> io::Result<Option<Frame>> {
    let (mut length, mut is_utf8, mut has_headers) = (None, true, false);
    loop {
        let mut line = Vec::new();
        if input.take(LARGEST_BODY).read_until(b'\n', &mut line)? == 0 {
            return Ok(None);
        }
        let line = String::from_utf8_lossy(line.trim_ascii()).to_ascii_lowercase();
        if line.is_empty() && has_headers {
            break;
        }
        has_headers |= !line.is_empty();
        // After a frame with a wrong length, the rest of its body comes before the next header.
        if let Some((_, digits)) = line.rsplit_once("content-length:") {
            length = digits.trim().parse::<u64>().ok();
        } else if let Some((_, charset)) =
            line.strip_prefix("content-type:").and_then(|it| it.split_once("charset="))
        {
            is_utf8 = matches!(
                charset.split(';').next().map(|it| it.trim_matches([' ', '"'])),
                Some("utf-8" | "utf8")
            );
        }
    }
    let Some(length) = length else {
        return Ok(Some(Frame::Unreadable("the message has no `Content-Length`")));
    };
    let (mut rest, mut body) = (input.take(length), Vec::new());
    let frame = if length > LARGEST_BODY {
        Frame::Unreadable("the message is too long")
    } else if !is_utf8 {
        Frame::Unreadable("the message is not in UTF-8")
    } else {
        rest.read_to_end(&mut body)?;
        Frame::Body(body)
    };
    io::copy(&mut rest, &mut io::sink())?;
    Ok((rest.limit() == 0).then_some(frame))
}

pub(super) fn write(output: &mut impl Write, message: &Value) -> io::Result<()> {
    let body = message.to_string();
    output.write_all(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes())?;
    output.flush()
}

/// JSON text with [`SUBSTITUTES`] for what an editor's buffer can hold and a Rust string cannot.
pub(super) fn decode(body: &[u8]) -> String {
    let (mut repaired, mut rest) = (Vec::with_capacity(body.len()), body);
    while !rest.is_empty() {
        let (length, is_lone_surrogate) = match (escaped_unit(rest), rest) {
            (Some(0xD800..0xDC00), _) if matches!(escaped_unit(&rest[6..]), Some(0xDC00..0xE000)) => {
                (12, false)
            }
            (Some(0xD800..0xE000), _) => (6, true),
            (_, [0xED, 0xA0..0xC0, 0x80..0xC0, ..]) => (3, true),
            (_, [b'\\', b'\\', ..]) => (2, false),
            _ => (1, false),
        };
        repaired.extend(if is_lone_surrogate { br"\uFFFD" } else { &rest[..length] });
        rest = &rest[length..];
    }
    let pieces = repaired
        .utf8_chunks()
        .map(|chunk| chunk.valid().to_owned() + &r"\u001A".repeat(chunk.invalid().len()));
    pieces.collect()
}

/// The UTF-16 code unit, if `text` starts with an escape such as `\uD83D`.
fn escaped_unit(text: &[u8]) -> Option<u16> {
    let digits = text.strip_prefix(br"\u")?.get(..4)?;
    u16::from_str_radix(str::from_utf8(digits).ok()?, 16).ok()
}
