//! A text with some suggestions applied, which remembers where each of its bytes came from.

use super::{Diagnostic, Edit, Suggestion};
use crate::source::{Source, Span};

#[derive(Clone)]
pub(super) struct Draft {
    pub source: Source,
    /// One for each byte, and one for the end of the text.
    origins: Vec<Origin>,
}

#[derive(Clone, Copy, PartialEq)]
enum Origin {
    /// The byte at this offset in the original.
    Kept(u32),
    /// Part of what replaced these bytes of the original.
    Added(Span),
}

impl Origin {
    fn span(self) -> Span {
        match self {
            Self::Kept(offset) => Span { start: offset, end: offset + 1 },
            Self::Added(span) => span,
        }
    }
}

impl Draft {
    pub fn new(source: &Source) -> Self {
        Self { source: source.clone(), origins: (0..=source.text().len() as u32).map(Origin::Kept).collect() }
    }

    pub fn with(&self, suggestion: &Suggestion) -> Self {
        let (mut origins, mut copied) = (Vec::new(), 0);
        for Edit { span, replacement } in &suggestion.edits {
            origins.extend(&self.origins[copied..span.start as usize]);
            origins.extend(std::iter::repeat_n(Origin::Added(self.original_span(*span)), replacement.len()));
            copied = span.end as usize;
        }
        origins.extend(&self.origins[copied..]);
        Self { source: Source::new(self.source.name(), suggestion.apply(self.source.text())), origins }
    }

    /// The part of the original that `span` stands for.
    pub fn original_span(&self, span: Span) -> Span {
        let end = span.end.checked_sub(1).map_or(0, |last| self.origins[last as usize].span().end);
        Span { start: self.origins[span.start as usize].span().start.min(end), end }
    }

    /// How many bytes that suggestions wrote come right before `offset`.
    pub fn added_before(&self, offset: u32) -> usize {
        self.origins[..offset as usize].iter().rev().take_while(|it| matches!(it, Origin::Added(_))).count()
    }

    /// Whether a suggestion wrote all of `span`.
    pub fn is_added(&self, span: Span) -> bool {
        span.start < span.end && self.origins[span.range()].iter().all(|it| matches!(it, Origin::Added(_)))
    }

    /// Whether `span` and the bytes on each side of it are as they were in the original.
    fn is_untouched(&self, span: Span) -> bool {
        let origins = &self.origins[span.start.saturating_sub(1) as usize..=span.end as usize];
        let first = if span.start == 0 { 0 } else { origins[0].span().start };
        origins.iter().zip(first..).all(|(&origin, offset)| origin == Origin::Kept(offset))
    }

    /// The diagnostic as one about the original. A suggestion that builds on an earlier one is left out.
    pub fn restate(&self, mut diagnostic: Diagnostic) -> Diagnostic {
        for label in std::iter::once(&mut diagnostic.primary).chain(&mut diagnostic.related) {
            label.span = self.original_span(label.span);
        }
        diagnostic.suggestions.retain(|it| it.edits.iter().all(|edit| self.is_untouched(edit.span)));
        for edit in diagnostic.suggestions.iter_mut().flat_map(|it| &mut it.edits) {
            edit.span = self.original_span(edit.span);
        }
        diagnostic
    }

    /// The one suggestion that turns the original into this draft.
    pub fn changes(&self, title: String) -> Suggestion {
        let (mut changes, mut old, mut new) = (Suggestion::new(title), 0, 0);
        for (index, &origin) in self.origins.iter().enumerate() {
            let Origin::Kept(offset) = origin else { continue };
            if offset != old || index != new {
                changes =
                    changes.and_replace(Span { start: old, end: offset }, &self.source.text()[new..index]);
            }
            (old, new) = (offset + 1, index + 1);
        }
        changes
    }
}
