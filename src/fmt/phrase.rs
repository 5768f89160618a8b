//! Patterns, types and stores, whose layout depends on their tokens alone.

use super::printer::Printer;
use crate::syntax::Token;

/// How the colon before a type is spaced.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Colon {
    /// `x : int`
    Spaced,
    /// `x: int`, in records and after `func`.
    Tight,
}

impl Printer<'_> {
    /// Takes the tokens that start before `end`.
    pub(super) fn phrase(&mut self, end: u32, colon: Colon) {
        self.group(|printer| printer.phrase_until(end, colon, Self::line));
    }

    /// Stops at a closing bracket too. Later lines are indented deeper than a body would be.
    fn phrase_until(&mut self, end: u32, colon: Colon, after_comma: fn(&mut Self)) {
        self.phrase_line(end, colon, after_comma);
        while self.is_in_phrase(end) {
            self.indent(|printer| {
                printer.indent(|printer| {
                    printer.loose_group(|printer| {
                        printer.line();
                        printer.phrase_line(end, colon, after_comma);
                    });
                });
            });
        }
    }

    /// Stops between two parameters, and where the author broke the line other than at a comma.
    fn phrase_line(&mut self, end: u32, colon: Colon, after_comma: fn(&mut Self)) {
        while self.is_in_phrase(end) {
            let token = self.next().token;
            if self.at_type_parenthesis() {
                self.token();
                self.group(|printer| printer.phrase_until(end, colon, Self::space));
                self.token();
            } else if token.closer().is_some() {
                let colon = if token == Token::OpenBrace { Colon::Tight } else { colon };
                let has_rows = self.breaks.style(self.next()).is_some();
                let after_comma = if has_rows { Self::filling_line } else { Self::line };
                self.group(|printer| {
                    printer.brackets(|printer| printer.phrase_until(end, colon, after_comma))
                });
            } else {
                self.token();
            }
            match (token, self.next().token) {
                _ if !self.is_in_phrase(end) => {}
                (Token::Comma, _) => after_comma(self),
                (Token::Minus | Token::Tilde, _) | (_, Token::Comma) => {}
                _ if self.next().starts_line && !self.at_open_brackets() => return,
                (_, Token::Colon) if colon == Colon::Tight => {}
                (Token::Name | Token::OpenParen, _) if self.at_call_parenthesis() => {}
                (Token::OpenParen, Token::OpenParen) if !self.at_open_brackets() => return,
                _ => self.space(),
            }
        }
    }

    /// Whether a parenthesis comes next that only groups part of a type, and so is no place to break.
    fn at_type_parenthesis(&self) -> bool {
        use Token::*;
        self.at(OpenParen)
            && self.breaks.style(self.next()).is_none()
            && self.taken().next().is_some_and(|last| matches!(last.token, Colon | Arrow | Star | Plus))
    }

    fn is_in_phrase(&self, end: u32) -> bool {
        self.next().span.start < end
            && !matches!(self.next().token, Token::CloseParen | Token::CloseBracket | Token::CloseBrace)
    }
}
