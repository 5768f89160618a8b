//! The tokens of a rejected program, by index, with what the parser and the checker found out about them.

use std::cell::Cell;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::diagnostic::Diagnostic;
use crate::source::{Source, Span};
use crate::syntax::token::match_brackets;
use crate::syntax::tree::{Expr, ExprId, Syntax};
use crate::syntax::{Lexeme, Parse, Token};

/// How many times tokens may be looked at. Rules search around their place, which could take quadratic time.
const MOST_LOOKS: usize = 5_000_000;

/// What the checker found in the tree as it was parsed.
pub struct Evidence<'a> {
    /// The uses of names that are not in scope.
    pub unbound: FxHashSet<Span>,
    /// The names of all values and constructors, wherever they are defined.
    pub defined: FxHashSet<&'a str>,
    /// The places that errors point at.
    pub blamed: Vec<Span>,
}

pub(super) struct Scan<'a> {
    pub source: &'a Source,
    pub syntax: &'a Syntax,
    /// The token at the first syntax error.
    pub stuck: Option<usize>,
    pub warnings: Vec<&'a Diagnostic>,
    evidence: &'a Evidence<'a>,
    blamed: Vec<Span>,
    partners: Vec<Option<u32>>,
    /// For the offset at which an argument starts, the function.
    callees: FxHashMap<u32, ExprId>,
    looks: Cell<usize>,
}

impl<'a> Scan<'a> {
    pub fn new(source: &'a Source, parse: &'a Parse, evidence: &'a Evidence) -> Self {
        let syntax = &parse.syntax;
        let callees = syntax.expressions.iter().filter_map(|expression| match expression.kind {
            Expr::Apply(function, argument) => Some((syntax.expressions[argument].span.start, function)),
            _ => None,
        });
        let syntax_errors = parse.diagnostics.iter().filter(|it| it.is_error()).map(|it| it.primary.span);
        Self {
            source,
            syntax,
            stuck: parse.stuck,
            warnings: parse.diagnostics.iter().filter(|it| !it.is_error()).collect(),
            evidence,
            blamed: syntax_errors.chain(evidence.blamed.iter().copied()).collect(),
            partners: match_brackets(&syntax.lexemes),
            callees: callees.collect(),
            looks: Cell::new(0),
        }
    }

    pub fn is_exhausted(&self) -> bool {
        self.looks.get() > MOST_LOOKS
    }

    /// Any index outside the text gives its end.
    pub fn lexeme(&self, index: usize) -> Lexeme {
        self.looks.set(self.looks.get() + 1);
        self.syntax.lexemes[index.min(self.syntax.lexemes.len() - 1)]
    }

    pub fn token(&self, index: usize) -> Token {
        self.lexeme(index).token
    }

    pub fn is(&self, index: usize, token: Token) -> bool {
        self.token(index) == token
    }

    /// Whether these tokens come in a row from `index` on.
    pub fn are(&self, index: usize, tokens: &[Token]) -> bool {
        tokens.iter().enumerate().all(|(distance, &token)| self.is(index.saturating_add(distance), token))
    }

    /// The token before, or [`Token::EndOfText`] at the start.
    pub fn before(&self, index: usize) -> Token {
        self.token(index.wrapping_sub(1))
    }

    pub fn span(&self, index: usize) -> Span {
        self.lexeme(index).span
    }

    pub fn text(&self, index: usize) -> &'a str {
        &self.source[self.span(index)]
    }

    /// The text from one token to another, which is empty if they are the wrong way round.
    pub fn slice(&self, first: usize, last: usize) -> &'a str {
        if first > last { "" } else { &self.source[self.span(first).to(self.span(last))] }
    }

    /// The source from the start of a token on.
    pub fn rest(&self, index: usize) -> &'a str {
        &self.source.text()[self.span(index).start as usize..]
    }

    pub fn starts_line(&self, index: usize) -> bool {
        self.lexeme(index).starts_line
    }

    pub fn indent(&self, index: usize) -> u32 {
        self.lexeme(index).indent
    }

    /// Whether nothing comes between this token and the next.
    pub fn touches_next(&self, index: usize) -> bool {
        index < self.syntax.lexemes.len() - 2 && self.span(index).end == self.span(index + 1).start
    }

    /// The last of the tokens from `index` on that together are written `symbol`.
    pub fn spells(&self, index: usize, symbol: &str) -> Option<usize> {
        let end =
            self.rest(index).starts_with(symbol).then(|| self.span(index).start + symbol.len() as u32)?;
        (index..index + symbol.len()).find(|&last| self.span(last).end == end)
    }

    pub fn partner(&self, bracket: usize) -> Option<usize> {
        Some((*self.partners.get(bracket)?)? as usize)
    }

    /// The index of the first token at or after the start of `span`.
    pub fn index_of(&self, span: Span) -> usize {
        self.syntax.lexeme_from(span.start)
    }

    /// The function that the token is read as the start of an argument of.
    pub fn callee(&self, index: usize) -> Option<Span> {
        Some(self.syntax.expressions[*self.callees.get(&self.span(index).start)?].span)
    }

    pub fn is_defined(&self, name: &str) -> bool {
        self.evidence.defined.contains(name)
    }

    /// The name here, if it means nothing in the program, and so may be another language's word.
    pub fn word(&self, index: usize) -> Option<&'a str> {
        let Lexeme { token: Token::Name, span, .. } = self.lexeme(index) else { return None };
        // Past a syntax error the tree is no guide to scopes, and may not hold the name at all.
        let is_label = || {
            matches!(self.before(index), Token::Hash | Token::Dot)
                || (matches!(self.before(index), Token::OpenBrace | Token::Comma)
                    && matches!(self.token(index + 1), Token::Equal | Token::Colon))
        };
        let is_unread = || {
            self.stuck.is_some_and(|stuck| stuck <= index)
                && !self.is_defined(&self.source[span])
                && !is_label()
        };
        (self.evidence.unbound.contains(&span) || is_unread()).then(|| &self.source[span])
    }

    pub fn is_word(&self, index: usize, words: &[&str]) -> bool {
        words.contains(&self.text(index)) && self.word(index).is_some()
    }

    /// Whether the parser read the token as part of a type.
    pub fn is_in_type(&self, index: usize) -> bool {
        self.looks.set(self.looks.get() + self.syntax.annotations.len());
        let start = self.span(index).start;
        self.syntax.annotations.iter().any(|it| (it.span.start..it.span.end).contains(&start))
    }

    pub fn is_stuck_at(&self, index: usize) -> bool {
        self.stuck == Some(index)
    }

    /// Whether an error starts or ends in these tokens, or parsing stopped at one of them.
    pub fn is_blamed(&self, first: usize, last: usize) -> bool {
        let Span { start, end } = self.span(first).to(self.span(last));
        self.stuck.is_some_and(|stuck| (first..=last).contains(&stuck))
            || self
                .blamed
                .iter()
                .any(|it| (start..end).contains(&it.start) || (start + 1..=end).contains(&it.end))
    }

    /// Whether an error points at anything on the token's line.
    pub fn is_line_blamed(&self, index: usize) -> bool {
        self.is_blamed(self.line_start(index), self.line_end(index))
    }

    pub fn line_start(&self, index: usize) -> usize {
        (0..=index).rfind(|&it| self.starts_line(it)).unwrap_or(0)
    }

    pub fn line_end(&self, index: usize) -> usize {
        (index..).find(|&it| self.starts_line(it + 1)).unwrap_or(index)
    }

    /// `base`, with primes until it is nowhere in the program.
    pub fn fresh_name(&self, base: &str) -> String {
        let mut name = base.to_owned();
        while self.is_defined(&name) {
            name.push('\'');
        }
        name
    }
}
