//! The operations on the bits of integers, which are in two's complement of unbounded width.

use num_bigint::BigInt;
use num_traits::{ToPrimitive, Zero};

/// The right operand of a shift is its count, which is never negative here.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Bitwise {
    And,
    Or,
    Xor,
    ShiftLeft,
    ShiftRight,
}

impl Bitwise {
    pub fn is_shift(self) -> bool {
        matches!(self, Self::ShiftLeft | Self::ShiftRight)
    }

    /// The result on 64-bit integers, unless it overflows.
    #[inline(always)]
    pub fn checked(self, left: i64, right: i64) -> Option<i64> {
        let count = (right as u64).min(63);
        match self {
            Self::And => Some(left & right),
            Self::Or => Some(left | right),
            Self::Xor => Some(left ^ right),
            Self::ShiftLeft => {
                let shifted = left << count;
                (shifted >> count == left && (right < 64 || left == 0)).then_some(shifted)
            }
            Self::ShiftRight => Some(left >> count),
        }
    }

    /// By how many bytes the result can outgrow its operands. It saturates.
    pub fn growth(self, left: &BigInt, right: &BigInt) -> usize {
        if self == Self::ShiftLeft && !left.is_zero() { count(right) / 8 } else { 0 }
    }

    /// The result on integers of any size. The caller has made sure of room for its [`growth`](Self::growth).
    pub fn exact(self, left: &BigInt, right: &BigInt) -> BigInt {
        match self {
            Self::And => left & right,
            Self::Or => left | right,
            Self::Xor => left ^ right,
            Self::ShiftLeft => left << count(right),
            Self::ShiftRight => left >> count(right),
        }
    }
}

/// No integer has `usize::MAX` bits, so any larger count has the same effect.
fn count(number: &BigInt) -> usize {
    number.to_usize().unwrap_or(usize::MAX)
}
