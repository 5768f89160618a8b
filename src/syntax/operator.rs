//! The operators, which every later stage shares.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}

/// `inl` or `inr`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Side {
    Left,
    Right,
}

impl Arithmetic {
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Add => "+",
            Self::Subtract => "-",
            Self::Multiply => "*",
            Self::Divide => "/",
            Self::Remainder => "%",
        }
    }

    /// The result on 64-bit integers, unless it overflows or the divisor is zero.
    #[inline(always)]
    pub fn checked(self, left: i64, right: i64) -> Option<i64> {
        match self {
            Self::Add => left.checked_add(right),
            Self::Subtract => left.checked_sub(right),
            Self::Multiply => left.checked_mul(right),
            Self::Divide => left.checked_div(right),
            // `checked_rem` refuses `i64::MIN % -1`, which is 0.
            Self::Remainder => (right != 0).then(|| left.wrapping_rem(right)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Arithmetic::{Divide, Remainder};

    #[test]
    fn only_the_quotient_of_the_least_int_by_minus_one_overflows() {
        assert_eq!([Divide, Remainder].map(|operator| operator.checked(i64::MIN, -1)), [None, Some(0)]);
        assert_eq!([Divide, Remainder].map(|operator| operator.checked(1, 0)), [None, None]);
        assert_eq!([Divide, Remainder].map(|operator| operator.checked(-7, 2)), [Some(-3), Some(-1)]);
    }
}
