//! The author's line breaks, which choose among the layouts that a form has.

use rustc_hash::FxHashMap;

use crate::source::Span;
use crate::syntax::{Lexeme, Token};

/// How the contents of brackets are set when they take several lines.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum BracketStyle {
    /// The only one that the formatter chooses by itself.
    /// ```text
    /// (
    ///   a;
    ///   b
    /// )
    /// ```
    Block,
    /// ```text
    /// (
    ///   a;
    ///   b)
    /// ```
    TrailingCloser,
    /// ```text
    /// (a;
    ///  b)
    /// ```
    Aligned,
}

pub(super) struct Breaks {
    /// The tokens that start a line, in order.
    line_starts: Vec<Lexeme>,
    /// Each pair of brackets that takes several lines, by the offset of its opener.
    styles: FxHashMap<u32, BracketStyle>,
}

impl Breaks {
    pub fn new(lexemes: &[Lexeme]) -> Self {
        let line_starts = lexemes.iter().filter(|it| it.starts_line).copied().collect();
        let mut breaks = Self { line_starts, styles: FxHashMap::default() };
        let mut open = Vec::new();
        for (index, &lexeme) in lexemes.iter().enumerate() {
            if lexeme.token.closer().is_some() {
                open.push((lexeme, lexemes[index + 1]));
            } else if let Some((opener, first)) = open.pop_if(|it| it.0.token.closer() == Some(lexeme.token))
                && let Some(style) = breaks.style_between(opener, first, lexeme)
            {
                breaks.styles.insert(opener.span.start, style);
            }
        }
        breaks
    }

    fn style_between(&self, opener: Lexeme, first: Lexeme, closer: Lexeme) -> Option<BracketStyle> {
        let second_line = self.first_in(opener.span.to(closer.span))?;
        // The layout rule needs a declaration to start its line.
        let may_align = !first.starts_line && !first.token.starts_declaration();
        Some(match opener.token {
            _ if closer.starts_line => BracketStyle::Block,
            Token::OpenParen if first.starts_line => BracketStyle::TrailingCloser,
            _ if may_align && second_line.column > opener.column => BracketStyle::Aligned,
            _ => BracketStyle::Block,
        })
    }

    /// The token that starts the second line of `span`, if it has more than one.
    pub fn first_in(&self, span: Span) -> Option<Lexeme> {
        let index = self.line_starts.partition_point(|it| it.span.start <= span.start);
        self.line_starts.get(index).copied().filter(|it| it.span.start < span.end)
    }

    /// `None` if the brackets are on one line.
    pub fn style(&self, opener: Lexeme) -> Option<BracketStyle> {
        self.styles.get(&opener.span.start).copied()
    }
}
