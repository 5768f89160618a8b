//! Changes to the source that answer a diagnostic.

use crate::source::Span;

/// Applying a suggestion gives what the author meant. Where that is not known, there is none.
#[derive(Clone, Debug)]
pub struct Suggestion {
    pub title: String,
    /// In the order of their places, which neither overlap nor touch.
    pub edits: Vec<Edit>,
    pub confidence: Confidence,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Confidence {
    /// The text can mean nothing else.
    Certain,
    /// To be shown only if [`review`](super::review) finds that it works.
    Guess,
}

#[derive(Clone, Debug)]
pub struct Edit {
    pub span: Span,
    pub replacement: String,
}

impl Suggestion {
    /// A suggestion that has no edits yet.
    pub fn new(title: impl Into<String>) -> Self {
        Self { title: title.into(), edits: Vec::new(), confidence: Confidence::Certain }
    }

    pub fn replace(title: impl Into<String>, span: Span, replacement: impl Into<String>) -> Self {
        Self::new(title).and_replace(span, replacement)
    }

    /// Replaces a word or symbol by L3's.
    pub fn respell(span: Span, spelling: &str) -> Self {
        Self::replace(format!("write `{}`", spelling.trim()), span, spelling)
    }

    pub fn insert(title: impl Into<String>, offset: u32, text: impl Into<String>) -> Self {
        Self::replace(title, Span::at(offset), text)
    }

    pub fn surround(title: impl Into<String>, before: &str, span: Span, after: &str) -> Self {
        Self::new(title).and_surround(before, span, after)
    }

    pub fn unsure(self) -> Self {
        Self { confidence: Confidence::Guess, ..self }
    }

    pub fn and_surround(self, before: &str, span: Span, after: &str) -> Self {
        self.and_replace(Span::at(span.start), before).and_replace(Span::at(span.end), after)
    }

    /// Insertions at one place keep the order in which they were added. An edit of text that has
    /// already been replaced is left out.
    pub fn and_replace(mut self, span: Span, replacement: impl Into<String>) -> Self {
        let mut edit = Edit { span, replacement: replacement.into() };
        let mut index = self.edits.partition_point(|earlier| earlier.span.end <= span.start);
        let overlaps = self.edits.get(index).is_some_and(|later| later.span.start < span.end);
        if overlaps || span.start > span.end || (span.start == span.end && edit.replacement.is_empty()) {
            return self;
        }
        if self.edits.get(index).is_some_and(|later| later.span.start == span.end) {
            edit = edit.joined(self.edits.remove(index));
        }
        if index > 0 && self.edits[index - 1].span.end == span.start {
            index -= 1;
            edit = self.edits.remove(index).joined(edit);
        }
        self.edits.insert(index, edit);
        self
    }

    /// `text` with the edits made.
    pub fn apply(&self, text: &str) -> String {
        let (mut result, mut copied) = (String::new(), 0);
        for Edit { span, replacement } in &self.edits {
            result.extend([&text[copied..span.start as usize], replacement]);
            copied = span.end as usize;
        }
        result + &text[copied..]
    }
}

impl Edit {
    fn joined(self, next: Edit) -> Edit {
        Edit { span: self.span.to(next.span), replacement: self.replacement + &next.replacement }
    }
}
