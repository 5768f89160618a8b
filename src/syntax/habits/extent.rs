//! Where operands, statements and blocks start and end, judged by tokens and layout alone.

use std::ops;

use super::scan::Scan;
use crate::syntax::Token::{self, *};
use crate::syntax::parser::operator_of;

impl Scan<'_> {
    /// The index after this token, or after its brackets if it opens any.
    pub fn skip(&self, index: usize) -> usize {
        self.partner(index).map_or(index, |partner| partner.max(index)) + 1
    }

    /// The tokens from `first` on that are in no further brackets, up to the end of those around them.
    pub fn outside_brackets(&self, first: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(first), |&index| Some(self.skip(index)))
            .take_while(|&index| !self.is(index, EndOfText) && !self.token(index).is_closer())
    }

    /// The tokens before `index` that are in no further brackets, last first, up to the opener of those around them.
    pub fn backwards(&self, index: usize) -> impl Iterator<Item = usize> {
        let previous = |&index: &usize| {
            index.checked_sub(1).map(|it| self.partner(it).map_or(it, |partner| partner.min(it)))
        };
        let mut later = index;
        std::iter::successors(previous(&index), previous)
            .take_while(move |&it| self.skip(it) == std::mem::replace(&mut later, it))
    }

    /// The first of the tokens `first..=last`, outside brackets, that is `token`.
    pub fn find(&self, first: usize, last: usize, token: Token) -> Option<usize> {
        self.outside_brackets(first).take_while(|&index| index <= last).find(|&index| self.is(index, token))
    }

    /// The first and last tokens of each part of the brackets at `opener`, between `separator`s.
    pub fn items(&self, opener: usize, separator: Token) -> Option<Vec<(usize, usize)>> {
        let closer = self.partner(opener).filter(|&closer| closer > opener)?;
        let separators = self.outside_brackets(opener + 1).filter(|&index| self.is(index, separator));
        let bounds: Vec<_> = std::iter::once(opener).chain(separators).chain([closer]).collect();
        Some(bounds.windows(2).map(|pair| (pair[0] + 1, pair[1] - 1)).collect())
    }

    /// The first and last tokens of the names, literals and brackets that come in a row, on one line, from `first`.
    pub fn atoms(&self, mut first: usize) -> Vec<(usize, usize)> {
        let mut atoms = Vec::new();
        while !self.starts_line(first) {
            let start = first;
            while matches!(self.token(first), Bang | Tilde) {
                first += 1;
            }
            if !matches!(
                self.token(first),
                Name | Int | String | True | False | Skip | OpenParen | OpenBracket | TypeVariable
            ) {
                break;
            }
            first = self.skip(first);
            atoms.push((start, first - 1));
        }
        atoms
    }

    /// The start of the operand that ends at `last`, such as `a`, `f(x)` or `a.(i)`.
    pub fn operand_start(&self, mut last: usize) -> usize {
        loop {
            let first = self.partner(last).map_or(last, |partner| partner.min(last));
            last = match self.before(first) {
                Dot if first < last && first > 1 => first - 2,
                token if first < last && token.ends_expression() && self.touches_next(first - 1) => first - 1,
                _ => return first,
            };
        }
    }

    /// The start of the operand, or the application, that comes before `index`.
    pub fn application_start(&self, index: usize) -> usize {
        let mut start = index;
        for previous in self.backwards(index) {
            let is_part = self.token(previous).starts_argument() || self.is(previous, Dot);
            if !is_part || (start < index && self.starts_new_line(start)) {
                break;
            }
            start = previous;
        }
        start
    }

    /// Whether the tokens `first..=last` stand between two operands.
    pub fn is_infix(&self, first: usize, last: usize) -> bool {
        self.before(first).ends_expression() && self.token(last + 1).starts_expression()
    }

    /// The text of `first..=last`, in parentheses unless it is one token or already in brackets.
    pub fn as_argument(&self, first: usize, last: usize) -> std::string::String {
        let text = self.slice(first, last);
        if self.skip(first) == last + 1 { text.to_owned() } else { format!("({text})") }
    }

    /// The start of the run of operands and operators that comes before `index`. It does not cross `=`.
    pub fn expression_start(&self, index: usize) -> usize {
        let mut start = index;
        for previous in self.backwards(index) {
            let token = self.token(previous);
            let is_part = token.starts_argument()
                || matches!(token, Dot | Not | Parallel)
                || (token != Equal && operator_of(token).is_some());
            if !is_part || (start < index && self.starts_new_line(start)) {
                break;
            }
            start = previous;
        }
        start
    }

    /// Whether the token starts a line, and the line before could be complete.
    pub fn starts_new_line(&self, index: usize) -> bool {
        let starts_something =
            self.token(index).starts_expression() || matches!(self.token(index), Val | Return);
        self.starts_line(index) && starts_something && self.before(index).ends_expression()
    }

    pub fn starts_statement(&self, index: usize) -> bool {
        match self.before(index) {
            EndOfText | Semicolon | In | CloseBrace => true,
            OpenParen | OpenBrace => self.starts_line(index),
            _ => self.starts_new_line(index),
        }
    }

    /// The last token of the statement that goes on at `first`. A line no deeper than `anchor`'s ends it.
    pub fn statement_end(&self, anchor: usize, first: usize) -> usize {
        self.end_before(anchor, first, |index| self.is(index, Semicolon))
    }

    /// Like [`Self::statement_end`], with `stops` for the tokens that end it in place of `;`.
    pub fn end_before(&self, anchor: usize, first: usize, stops: impl ops::Fn(usize) -> bool) -> usize {
        let (mut awaited, mut has_arms, mut index) = (Vec::new(), false, first);
        loop {
            let token = self.token(index);
            let is_enclosed = awaited.iter().any(|&it| matches!(it, In | End));
            let is_outdented =
                index > first && self.starts_new_line(index) && self.indent(index) <= self.indent(anchor);
            let ends = match token {
                EndOfText => true,
                _ if is_outdented || token.is_closer() || (!is_enclosed && stops(index)) => true,
                Then | Else | In | Of | With | Do | To | End | Protect => {
                    match awaited.iter().rposition(|&it| it == token) {
                        Some(position) => {
                            awaited.truncate(position);
                            false
                        }
                        None => true,
                    }
                }
                Comma => awaited.is_empty() && !has_arms,
                Bar => !has_arms,
                Val => !is_enclosed,
                _ => token.starts_declaration() && !is_enclosed,
            };
            if ends {
                return index.saturating_sub(1);
            }
            has_arms |= matches!(token, Case | Match) || self.text(index) == "function";
            awaited.extend(match token {
                Let if self.end_of_let(index).is_some() => &[End, In][..],
                Let => &[In],
                If => &[Else, Then],
                While => &[Do],
                For => &[Do, To],
                Case => &[Of],
                Match | Try => &[With],
                Await => &[End, Protect],
                _ => &[],
            });
            index = self.skip(index);
        }
    }

    /// The `end` that pairs with the `let` at `keyword`.
    pub fn end_of_let(&self, keyword: usize) -> Option<usize> {
        self.first_unmatched(self.outside_brackets(keyword + 1), &[Let, Await], End)
    }

    /// The first `in` from `index` on whose `let` is before `index`.
    pub fn awaited_in(&self, index: usize) -> Option<usize> {
        self.first_unmatched(self.outside_brackets(index), &[Let], In)
    }

    /// The nearest `let` before `index` that has had no `in` yet.
    pub fn open_let(&self, index: usize) -> Option<usize> {
        self.first_unmatched(self.backwards(index), &[In], Let)
    }

    fn first_unmatched(
        &self,
        mut indices: impl Iterator<Item = usize>,
        partners: &[Token],
        sought: Token,
    ) -> Option<usize> {
        let mut depth = 0;
        indices.find(|&index| {
            depth += i32::from(partners.contains(&self.token(index))) - i32::from(self.is(index, sought));
            depth < 0
        })
    }

    /// The last token of the line that goes on at `first`, and of the lines after it that are deeper than `anchor`'s.
    pub fn block_end(&self, anchor: usize, first: usize) -> usize {
        let inside = self
            .outside_brackets(first)
            .take_while(|&it| !self.starts_line(it) || self.indent(it) > self.indent(anchor));
        inside.last().map_or(first.saturating_sub(1), |last| self.skip(last) - 1)
    }

    /// Whether `first..=last` holds, outside brackets, a token for which `test` is true.
    pub fn holds(&self, first: usize, last: usize, test: impl ops::Fn(Token) -> bool) -> bool {
        self.outside_brackets(first).take_while(|&index| index <= last).any(|index| test(self.token(index)))
    }

    /// Whether the text could not be the body of a loop or `if`, or would take in what follows it, without brackets.
    pub fn needs_brackets(&self, first: usize, last: usize) -> bool {
        let is_bracketed = self.partner(first) == Some(last);
        let is_loose = |token: Token| {
            token.opens_long_body() || matches!(token, Semicolon | Parallel | Bar | Choice | If | Equal)
        };
        !is_bracketed && (self.line_end(first) < last || self.holds(first, last, is_loose))
    }
}
