//! Builds a suggestion from changes to whole tokens.

use super::scan::Scan;
use crate::diagnostic::{Diagnostic, Suggestion};
use crate::source::Span;
use crate::syntax::Token;

pub(super) struct Rewrite<'a> {
    scan: &'a Scan<'a>,
    suggestion: Suggestion,
}

impl Scan<'_> {
    pub fn rewrite(&self, title: impl Into<String>) -> Rewrite<'_> {
        Rewrite { scan: self, suggestion: Suggestion::new(title) }
    }

    /// An error at the tokens `first..=last`.
    pub fn error(&self, first: usize, last: usize, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(self.span(first).to(self.span(last)), message)
    }

    /// The error for a word or symbol that L3 lacks.
    pub fn lacks(&self, first: usize, last: usize) -> Diagnostic {
        self.error(first, last, format!("L3 has no `{}`", self.slice(first, last)))
    }

    /// The error for a word or symbol that L3 writes as `spelling`.
    pub fn respelt(&self, first: usize, last: usize, spelling: &str) -> Diagnostic {
        self.lacks(first, last).suggest(self.respell(first, last, spelling))
    }

    pub fn respell(&self, first: usize, last: usize, spelling: &str) -> Suggestion {
        self.rewrite(format!("write `{spelling}`")).replace_all(first, last, spelling).done()
    }
}

impl Rewrite<'_> {
    pub fn edit(self, span: Span, text: &str) -> Self {
        Self { suggestion: self.suggestion.and_replace(span, text), ..self }
    }

    pub fn replace(self, index: usize, text: &str) -> Self {
        self.replace_all(index, index, text)
    }

    /// A word is kept apart from any that the old tokens touched.
    pub fn replace_all(self, first: usize, last: usize, text: &str) -> Self {
        let span = self.scan.span(first).to(self.scan.span(last));
        let (before, after) =
            (&self.scan.source.text()[..span.start as usize], &self.scan.source.text()[span.end as usize..]);
        let gap = |left: &str, right: &str| {
            if left.ends_with(char::is_alphanumeric) && right.starts_with(char::is_alphanumeric) {
                " "
            } else {
                ""
            }
        };
        self.edit(span, &format!("{}{text}{}", gap(before, text), gap(text, after)))
    }

    pub fn remove(self, index: usize) -> Self {
        self.remove_all(index, index)
    }

    /// Takes away the spaces on one side too.
    pub fn remove_all(self, first: usize, last: usize) -> Self {
        let (scan, mut span) = (self.scan, self.scan.span(first).to(self.scan.span(last)));
        let (before, after) =
            (&scan.source.text()[..span.start as usize], &scan.source.text()[span.end as usize..]);
        if after.starts_with(' ') && (before.ends_with([' ', '\n', '(']) || before.is_empty()) {
            span.end += (after.len() - after.trim_start_matches(' ').len()) as u32;
        } else if !after.starts_with(char::is_alphanumeric) {
            let kept = before.trim_end_matches(' ');
            // A line that is left empty goes as well.
            span.start = kept
                .strip_suffix('\n')
                .filter(|_| after.starts_with('\n') || after.is_empty())
                .unwrap_or(kept)
                .len() as u32;
        }
        self.edit(span, "")
    }

    pub fn before(self, index: usize, text: &str) -> Self {
        let offset = self.scan.span(index).start;
        self.edit(Span::at(offset), text)
    }

    pub fn after(self, index: usize, text: &str) -> Self {
        let offset = self.scan.span(index).end;
        self.edit(Span::at(offset), text)
    }

    /// Puts tokens in parentheses. If they start a line, the opener ends the line before, which keeps their layout.
    pub fn parenthesise(self, first: usize, last: usize) -> Self {
        let is_body = first > 0 && self.scan.starts_line(first) && !self.scan.starts_statement(first);
        if is_body { self.after(first - 1, " (") } else { self.before(first, "(") }.after(last, ")")
    }

    pub fn parenthesise_if(self, is_needed: bool, first: usize, last: usize) -> Self {
        if is_needed { self.parenthesise(first, last) } else { self }
    }

    /// Ends with `in` a binding whose last token is `last`, in place of any `;`.
    pub fn end_binding(self, last: usize) -> Self {
        let scan = self.scan;
        let next = (last + 1..).find(|&it| !scan.is(it, Token::Semicolon)).unwrap_or(last);
        let has_body =
            scan.token(next).starts_expression() || matches!(scan.token(next), Token::Val | Token::Return);
        let semicolons = Span { start: scan.span(last).end, end: scan.span(next - 1).end };
        self.edit(semicolons, if has_body { " in" } else { " in skip" })
    }

    pub fn when(self, condition: bool, change: impl FnOnce(Self) -> Self) -> Self {
        if condition { change(self) } else { self }
    }

    pub fn done(self) -> Suggestion {
        self.suggestion
    }
}
