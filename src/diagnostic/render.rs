//! Diagnostics for people: the message, the source lines and the suggestions.

use annotate_snippets::{AnnotationKind, Element, Group, Level, Origin, Patch, Renderer, Snippet};

use super::{Diagnostic, Label, Suggestion};
use crate::source::{Source, Span};

/// Lines longer than this were not written by hand, and quoting them helps nobody.
const LONGEST_QUOTED_LINE: usize = 1000;
const MOST_QUOTED_BYTES: usize = 100_000;

impl Diagnostic {
    /// The text has no final line end.
    pub fn render(&self, source: &Source, colour: bool) -> String {
        let level = if self.is_error() { Level::ERROR } else { Level::WARNING };
        let mut main = Group::with_title(level.primary_title(&self.message))
            .elements(self.place(source))
            .elements(self.notes.iter().map(|note| Level::NOTE.message(note)));
        let mut patches = Vec::new();
        for suggestion in &self.suggestions {
            match patch(source, suggestion) {
                Some(patch) => patches.push(Level::HELP.secondary_title(&suggestion.title).element(patch)),
                None => main = main.element(Level::HELP.message(&suggestion.title)),
            }
        }
        patches.insert(0, main);
        if colour { Renderer::styled() } else { Renderer::plain() }.render(&patches)
    }

    /// The quoted source with its labels, or else just the position.
    fn place<'a>(&'a self, source: &'a Source) -> Vec<Element<'a>> {
        let all = std::iter::once(&self.primary).chain(&self.related).map(|label| label.span);
        let whole = Excerpt::around(source, all).map(|excerpt| (excerpt, &self.related[..]));
        let primary_only = || Excerpt::around(source, [self.primary.span]).map(|excerpt| (excerpt, &[][..]));
        let Some((excerpt, related)) = whole.or_else(primary_only) else {
            let at = source.position(self.primary.span.start);
            let origin = Origin::path(source.name()).line(at.line as usize).char_column(at.column as usize);
            let label = text_of(&self.primary).map(|text| Level::NOTE.message(text).into());
            return std::iter::once(origin.into()).chain(label).collect();
        };
        let mark = |kind: AnnotationKind, label: &'a Label| {
            kind.span(excerpt.range(label.span)).label(text_of(label))
        };
        let snippet = excerpt
            .snippet()
            .path(source.name())
            .annotation(mark(AnnotationKind::Primary, &self.primary))
            .annotations(related.iter().map(|label| mark(AnnotationKind::Context, label)));
        vec![snippet.into()]
    }
}

fn text_of(label: &Label) -> Option<&str> {
    Some(label.text.as_str()).filter(|text| !text.is_empty())
}

fn patch<'a>(source: &'a Source, suggestion: &'a Suggestion) -> Option<Snippet<'a, Patch<'a>>> {
    let excerpt = Excerpt::around(source, suggestion.edits.iter().map(|edit| edit.span))?;
    let patches = suggestion.edits.iter().map(|edit| Patch::new(excerpt.range(edit.span), &edit.replacement));
    Some(excerpt.snippet().patches(patches))
}

/// Whole lines of a source.
struct Excerpt<'a> {
    text: &'a str,
    start: u32,
    first_line: u32,
}

impl<'a> Excerpt<'a> {
    /// The lines that hold `spans`, if they are fit to quote.
    fn around(source: &'a Source, spans: impl IntoIterator<Item = Span>) -> Option<Self> {
        let cover = |a: Span, b: Span| Span { start: a.start.min(b.start), end: a.end.max(b.end) };
        let all = spans.into_iter().reduce(cover)?;
        let first_line = source.position(all.start).line;
        let lines = source.line(first_line).to(source.line(source.position(all.end).line));
        let text = &source[lines];
        let fit = (1..=MOST_QUOTED_BYTES).contains(&text.len())
            && text.lines().all(|line| line.len() <= LONGEST_QUOTED_LINE);
        fit.then_some(Self { text, start: lines.start, first_line })
    }

    fn snippet<T: Clone>(&self) -> Snippet<'a, T> {
        Snippet::source(self.text).line_start(self.first_line as usize)
    }

    fn range(&self, span: Span) -> std::ops::Range<usize> {
        (span.start - self.start) as usize..(span.end - self.start) as usize
    }
}
