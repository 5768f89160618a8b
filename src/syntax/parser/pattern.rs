//! Patterns and parameters.

use super::Parser;
use crate::syntax::tree::{Pat, PatId, Spanned};
use crate::syntax::{Side, Token};

impl Parser<'_> {
    pub(super) fn finish_pattern(&mut self, start: usize, kind: Pat) -> PatId {
        self.syntax.patterns.push(Spanned { kind, span: self.span_from(start) })
    }

    pub(super) fn parameters(&mut self) -> Vec<PatId> {
        let mut parameters = Vec::new();
        while matches!(self.peek(), Token::Name | Token::OpenParen | Token::Skip) {
            parameters.push(self.parameter());
        }
        parameters
    }

    pub(super) fn parameter(&mut self) -> PatId {
        let start = self.position;
        let kind = match self.peek() {
            Token::Name if !self.at_word("_") => self.single_token(Pat::Binder),
            Token::Name | Token::OpenParen | Token::Skip => return self.simple_pattern(),
            _ => {
                self.report_missing_name("a name, or a pattern in parentheses");
                Pat::Missing
            }
        };
        self.finish_pattern(start, kind)
    }

    pub(super) fn pattern(&mut self) -> PatId {
        let start = self.position;
        let head = self.simple_pattern();
        if !self.eat(Token::Cons) {
            return head;
        }
        let tail = self.nested(Self::pattern);
        self.finish_pattern(start, Pat::Cons(head, tail))
    }

    fn annotated_pattern(&mut self) -> PatId {
        let start = self.position;
        let pattern = self.pattern();
        if !self.eat(Token::Colon) {
            return pattern;
        }
        let annotation = self.annotation();
        self.finish_pattern(start, Pat::Annotated(pattern, annotation))
    }

    fn simple_pattern(&mut self) -> PatId {
        let start = self.position;
        let kind = match self.peek() {
            Token::Name if self.at_word("_") => self.single_token(Pat::Wildcard),
            Token::Skip => self.single_token(Pat::Skip),
            Token::Name if starts_pattern(self.peek_ahead(1)) => {
                Pat::Construct(self.advance(), self.nested(Self::simple_pattern))
            }
            Token::Name => self.single_token(Pat::Name),
            token @ (Token::Inl | Token::Inr) => {
                self.advance();
                let side = if token == Token::Inl { Side::Left } else { Side::Right };
                Pat::Inject(side, self.nested(Self::simple_pattern))
            }
            Token::OpenParen => match self.bracketed(Self::annotated_pattern) {
                items if items.is_empty() => Pat::Skip,
                items if items.len() == 1 => Pat::Group(items[0]),
                items => Pat::Tuple(items),
            },
            Token::OpenBracket => Pat::List(self.bracketed(Self::pattern)),
            _ => self.constant().map_or_else(|| self.missing_pattern(), Pat::Constant),
        };
        self.finish_pattern(start, kind)
    }

    fn single_token(&mut self, kind: Pat) -> Pat {
        self.advance();
        kind
    }

    fn missing_pattern(&mut self) -> Pat {
        let error = self.unexpected("a pattern");
        match self.peek() {
            Token::String => {
                self.report(error.note("there are no string patterns: compare strings with `=`"));
                self.advance();
            }
            Token::OpenBrace => {
                self.report(error.note("there are no record patterns: read fields with `#label`"))
            }
            _ => self.report_missing_name("a pattern"),
        }
        Pat::Missing
    }
}

fn starts_pattern(token: Token) -> bool {
    use Token::*;
    matches!(token, Name | Int | Minus | Tilde | True | False | Skip | Inl | Inr | OpenParen | OpenBracket)
}
