//! The values of literals.

use std::rc::Rc;

use num_bigint::BigInt;

use super::Checker;
use crate::diagnostic::Diagnostic;
use crate::dialect::{Ints, Literal};
use crate::source::{Span, limits};
use crate::syntax::tree::Constant;

impl Checker<'_> {
    /// `whole` includes the sign.
    pub(super) fn integer(&mut self, negative: bool, digits: Span, whole: Span) -> BigInt {
        let digits = self.text(digits).replace('_', "");
        if digits.len() > limits::DIGITS {
            self.refuse(whole, "this integer is too long, even for `--int big`", limits::DIGITS, "digits");
            return BigInt::ZERO;
        }
        let magnitude: BigInt = digits.parse().unwrap_or_default();
        let value = if negative { -magnitude } else { magnitude };
        self.check_range(&value, "this integer", whole);
        value
    }

    pub(super) fn check_range(&mut self, value: &BigInt, what: &str, span: Span) {
        if self.dialect.ints == Ints::Checked && i64::try_from(value).is_err() {
            let error = Diagnostic::error(span, format!("{what} does not fit in 64 bits"))
                .note(format!("an `int` is from {} to {}", i64::MIN, i64::MAX))
                .note("with `--int big`, integers have no bound");
            self.report(error);
        }
    }

    pub(super) fn constant(&mut self, constant: Constant) -> Literal {
        match constant {
            Constant::Int { negative, digits } => Literal::Int(self.integer(negative, digits, digits)),
            Constant::Bool(truth) => Literal::Bool(truth),
        }
    }

    pub(super) fn string(&self, span: Span) -> Rc<str> {
        let mut characters = self.text(span).chars().skip(1);
        let mut value = String::new();
        while let Some(character) = characters.next().filter(|&character| character != '"') {
            match character {
                '\\' => value.extend(characters.next().map(|letter| match letter {
                    'n' => '\n',
                    't' => '\t',
                    itself => itself,
                })),
                plain => value.push(plain),
            }
        }
        value.into()
    }
}
