//! Patterns and parameters.

use super::Parser;
use crate::source::{Span, limits};
use crate::syntax::tree::{Pat, PatId, Spanned};
use crate::syntax::{Side, Token};

impl Parser<'_> {
    pub(super) fn finish_pattern(&mut self, start: usize, kind: Pat) -> PatId {
        self.syntax.patterns.push(Spanned { kind, span: self.span_from(start) })
    }

    /// If a block may follow them, only the first can be a record pattern.
    pub(super) fn parameters(&mut self, before_block: bool) -> Vec<PatId> {
        let mut parameters = Vec::new();
        while matches!(self.peek(), Token::Name | Token::OpenParen | Token::Skip)
            || (self.at_record_pattern() && (!before_block || parameters.is_empty()))
        {
            parameters.push(self.parameter());
        }
        parameters
    }

    fn at_record_pattern(&self) -> bool {
        use Token::*;
        matches!([0, 1, 2].map(|it| self.peek_ahead(it)), [OpenBrace, Name, Comma | Equal | CloseBrace])
    }

    pub(super) fn parameter(&mut self) -> PatId {
        let start = self.position;
        let kind = match self.peek() {
            Token::Name if !self.at_word("_") => self.single_token(Pat::Binder),
            Token::Name | Token::OpenParen | Token::Skip => return self.simple_pattern(),
            Token::OpenBrace if self.at_record_pattern() => return self.simple_pattern(),
            _ => {
                self.report_missing_name("a name, or a pattern in parentheses");
                Pat::Missing
            }
        };
        self.finish_pattern(start, kind)
    }

    /// One `side`, or several with `|` between them.
    pub(super) fn alternatives(&mut self, side: fn(&mut Self) -> PatId) -> PatId {
        let start = self.position;
        let mut sides = vec![side(self)];
        while self.eat(Token::Bar) {
            sides.push(side(self));
        }
        if let [only] = sides[..] { only } else { self.finish_pattern(start, Pat::Or(sides)) }
    }

    pub(super) fn pattern(&mut self) -> PatId {
        let start = self.position;
        let pattern = self.cons_pattern();
        self.aliases(start, pattern)
    }

    /// Any `as name`s after `pattern`.
    fn aliases(&mut self, start: usize, mut pattern: PatId) -> PatId {
        let first = self.position;
        while self.starts_alias(self.position) {
            self.take_as(Token::As);
            let name = self.advance();
            pattern = self.finish_pattern(start, Pat::As(pattern, name));
            if self.position - first > 2 * limits::NESTING {
                self.abandon("this pattern is nested too deeply", limits::NESTING, "levels");
            }
        }
        pattern
    }

    /// Whether the lexeme at `index` is `word`, and no constructor has taken that name.
    fn may_be_keyword(&self, index: usize, word: &str) -> bool {
        &self.source[self.lexeme(index).span] == word && !self.constructors.contains_key(word)
    }

    /// In `just as => …` and `just as when c => …`, the word is a variable.
    pub(super) fn starts_alias(&self, index: usize) -> bool {
        self.may_be_keyword(index, "as")
            && self.lexeme(index + 1).token == Token::Name
            && !self.starts_guard(index + 1)
    }

    pub(super) fn starts_guard(&self, index: usize) -> bool {
        self.may_be_keyword(index, "when") && self.lexeme(index + 1).token.starts_expression()
    }

    fn cons_pattern(&mut self) -> PatId {
        let start = self.position;
        let head = self.simple_pattern();
        if !self.eat(Token::Cons) {
            return head;
        }
        let tail = self.nested(Self::cons_pattern);
        self.finish_pattern(start, Pat::Cons(head, tail))
    }

    /// A pattern in parentheses or in a field, where it may have alternatives and types.
    fn inner_pattern(&mut self) -> PatId {
        self.alternatives(|parser| {
            let start = parser.position;
            let pattern = parser.pattern();
            if !parser.eat(Token::Colon) {
                return pattern;
            }
            let annotation = parser.closed_annotation();
            let annotated = parser.finish_pattern(start, Pat::Annotated(pattern, annotation));
            parser.aliases(start, annotated)
        })
    }

    fn simple_pattern(&mut self) -> PatId {
        let start = self.position;
        let kind = match self.peek() {
            Token::Name if self.at_word("_") => self.single_token(Pat::Wildcard),
            Token::Skip => self.single_token(Pat::Skip),
            Token::String => self.single_token(Pat::String),
            Token::Name if self.starts_constructor_argument(start + 1) => {
                Pat::Construct(self.advance(), self.nested(Self::simple_pattern))
            }
            Token::Name => self.single_token(Pat::Name),
            token @ (Token::Inl | Token::Inr) => {
                self.advance();
                let side = if token == Token::Inl { Side::Left } else { Side::Right };
                Pat::Inject(side, self.nested(Self::simple_pattern))
            }
            Token::OpenParen => match self.bracketed(Self::inner_pattern) {
                items if items.is_empty() => Pat::Skip,
                items if items.len() == 1 => Pat::Group(items[0]),
                items => Pat::Tuple(items),
            },
            Token::OpenBracket => Pat::List(self.bracketed(Self::pattern)),
            Token::OpenBrace => self.record_pattern(),
            _ => self.constant().map_or_else(|| self.missing_pattern(), Pat::Constant),
        };
        self.finish_pattern(start, kind)
    }

    fn starts_constructor_argument(&self, index: usize) -> bool {
        starts_pattern(self.lexeme(index).token) && !self.starts_alias(index) && !self.starts_guard(index)
    }

    fn record_pattern(&mut self) -> Pat {
        if self.peek_ahead(1) == Token::CloseBrace {
            let error = self.unexpected("a pattern");
            self.report(error.note("a record pattern names at least one field; `_` matches any record"));
        }
        Pat::Record(self.bracketed(Self::field_pattern))
    }

    fn field_pattern(&mut self) -> (Span, PatId) {
        let start = self.position;
        if (self.at_word("_") && self.peek_ahead(1) != Token::Equal) || self.at(Token::Dot) {
            let error = self.unexpected("a label");
            self.report(
                error.note("a record pattern matches any record that has its fields: leave the others out"),
            );
        }
        let label = self.expect_name("a label");
        if matches!(self.peek(), Token::Comma | Token::CloseBrace) {
            return (label, self.finish_pattern(start, Pat::Binder));
        }
        self.expect(Token::Equal);
        (label, self.inner_pattern())
    }

    fn single_token(&mut self, kind: Pat) -> Pat {
        self.advance();
        kind
    }

    fn missing_pattern(&mut self) -> Pat {
        if self.at(Token::TypeVariable) {
            self.report(self.unexpected("a pattern").note("a string needs double quotes"));
        } else {
            self.report_missing_name("a pattern");
        }
        Pat::Missing
    }
}

pub(super) fn starts_pattern(token: Token) -> bool {
    use Token::*;
    matches!(token, Name | Int | Minus | Tilde | True | False | Skip | Inl | Inr)
        || matches!(token, String | OpenParen | OpenBracket | OpenBrace)
}
