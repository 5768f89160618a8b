//! Where laid-out text is collected. White space is held back until text follows it, so that a line
//! break which a comment forces merges with one that the layout has there anyway.

use std::convert::Infallible;

/// Written as text, this asks for an empty line.
pub(super) const EMPTY_LINE: &str = "\n\n";

#[derive(Default)]
pub(super) struct Page {
    text: String,
    line_ends: usize,
    spaces: usize,
}

/// Written as text, this asks for a space unless a line has just started. Plain spaces are indentation.
pub(super) const SPACE: &str = "\u{A0}";

impl Page {
    pub fn finish(self) -> String {
        if self.text.is_empty() { self.text } else { self.text + "\n" }
    }
}

impl pretty::Render for Page {
    type Error = Infallible;

    fn write_str(&mut self, piece: &str) -> Result<usize, Infallible> {
        match piece {
            "\n" => (self.line_ends, self.spaces) = (self.line_ends.max(1), 0),
            EMPTY_LINE => self.line_ends = 2,
            SPACE if self.line_ends == 0 => self.spaces = 1,
            SPACE => {}
            _ if piece.bytes().all(|byte| byte == b' ') => self.spaces += piece.len(),
            _ => {
                if !self.text.is_empty() {
                    self.text.extend(std::iter::repeat_n('\n', self.line_ends));
                    self.text.extend(std::iter::repeat_n(' ', self.spaces));
                }
                self.text += piece;
                (self.line_ends, self.spaces) = (0, 0);
            }
        }
        Ok(piece.len())
    }

    fn fail_doc(&self) -> Infallible {
        unreachable!("the formatter makes no document that can fail")
    }
}

impl pretty::RenderAnnotated<'_, ()> for Page {
    fn push_annotation(&mut self, _: &()) -> Result<(), Infallible> {
        Ok(())
    }

    fn pop_annotation(&mut self) -> Result<(), Infallible> {
        Ok(())
    }
}
