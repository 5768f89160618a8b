//! The integers ℤ, with those that fit a word kept in one.

use std::cmp::Ordering;
use std::fmt;
use std::rc::Rc;

use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive};

use crate::types::tree::Arithmetic;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Integer {
    Word(i64),
    /// Never a number that fits a word.
    Wide(Rc<BigInt>),
}

impl Integer {
    /// The exact result, or `None` for a division by zero.
    pub fn apply(&self, operator: Arithmetic, right: &Self) -> Option<Self> {
        if matches!(operator, Arithmetic::Divide | Arithmetic::Remainder) && *right == Self::Word(0) {
            return None;
        }
        if let (Self::Word(left), Self::Word(right)) = (self, right) {
            let result = match operator {
                Arithmetic::Add => left.checked_add(*right),
                Arithmetic::Subtract => left.checked_sub(*right),
                Arithmetic::Multiply => left.checked_mul(*right),
                Arithmetic::Divide => left.checked_div(*right),
                Arithmetic::Remainder => left.checked_rem(*right),
            };
            if let Some(word) = result {
                return Some(Self::Word(word));
            }
        }
        let (left, right) = (self.widened(), right.widened());
        Some(Self::from(match operator {
            Arithmetic::Add => &*left + &*right,
            Arithmetic::Subtract => &*left - &*right,
            Arithmetic::Multiply => &*left * &*right,
            Arithmetic::Divide => &*left / &*right,
            Arithmetic::Remainder => &*left % &*right,
        }))
    }

    pub fn successor(&self) -> Self {
        self.apply(Arithmetic::Add, &Self::Word(1)).expect("only division can fail")
    }

    pub fn compare(&self, other: &Self) -> Ordering {
        match (self, other) {
            (Self::Word(left), Self::Word(right)) => left.cmp(right),
            _ => self.widened().cmp(&other.widened()),
        }
    }

    pub fn is_negative(&self) -> bool {
        match self {
            Self::Word(word) => *word < 0,
            Self::Wide(wide) => wide.is_negative(),
        }
    }

    pub fn to_index(&self) -> Option<usize> {
        if let Self::Word(word) = self { word.to_usize() } else { None }
    }

    pub fn widened(&self) -> Rc<BigInt> {
        match self {
            Self::Word(word) => Rc::new(BigInt::from(*word)),
            Self::Wide(wide) => Rc::clone(wide),
        }
    }
}

impl From<BigInt> for Integer {
    fn from(number: BigInt) -> Self {
        number.to_i64().map_or_else(|| Self::Wide(Rc::new(number)), Self::Word)
    }
}

impl fmt::Display for Integer {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Word(word) => word.fmt(formatter),
            Self::Wide(wide) => wide.fmt(formatter),
        }
    }
}
