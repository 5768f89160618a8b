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
        self.group(|printer| printer.phrase_until(end, colon));
    }

    /// Stops at a closing bracket too.
    fn phrase_until(&mut self, end: u32, colon: Colon) {
        let goes_on = |printer: &Self| {
            printer.next().span.start < end
                && !matches!(
                    printer.next().token,
                    Token::CloseParen | Token::CloseBracket | Token::CloseBrace
                )
        };
        while goes_on(self) {
            let token = self.next().token;
            if token.closer().is_some() {
                let colon = if token == Token::OpenBrace { Colon::Tight } else { colon };
                self.group(|printer| printer.brackets(|printer| printer.phrase_until(end, colon)));
            } else {
                self.token();
            }
            match (token, self.next().token) {
                _ if !goes_on(self) => {}
                (Token::Comma, _) => self.line(),
                (Token::Minus | Token::Tilde, _) | (_, Token::Comma) => {}
                (_, Token::Colon) if colon == Colon::Tight => {}
                (Token::Name | Token::CloseParen, _) if self.at_call_parenthesis() => {}
                _ => self.space(),
            }
        }
    }

    /// The bracket that comes next, the contents and the closer. A broken group puts the contents on their own lines.
    pub(super) fn brackets(&mut self, contents: impl FnOnce(&mut Self)) {
        self.padded_brackets(Self::line_or_nothing, contents);
    }

    pub(super) fn padded_brackets(&mut self, padding: fn(&mut Self), contents: impl FnOnce(&mut Self)) {
        let closer = self.next().token.closer();
        self.token();
        let is_empty = closer.is_some_and(|closer| self.at(closer));
        self.indent(|printer| {
            if !is_empty {
                padding(printer);
                contents(printer);
            }
            printer.comments();
        });
        if !is_empty || self.is_after_comment() {
            padding(self);
        }
        self.token();
    }
}
