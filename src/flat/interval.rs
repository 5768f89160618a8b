//! Intervals of integers, and arithmetic on them.
//!
//! ```text
//! [0, 9] * [-1, 2] = [-9, 18]        [0, ∞] % [1, 10] = [0, 9]        x < [0, 9]  ⟹  x in [-∞, 8]
//! ```
//!
//! Each operation's result holds every value that the operation can give on members of its operands.

use crate::bitwise::Bitwise;
use crate::syntax::{Arithmetic, Comparison};

/// A bool counts as 0 or 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Interval {
    pub least: i64,
    pub greatest: i64,
}

/// Where a bound that keeps growing stops next: the limits of the sizes that an array's elements can have.
const UPPER_THRESHOLDS: [i64; 5] = [0, u8::MAX as i64, i16::MAX as i64, i32::MAX as i64, i64::MAX];
const LOWER_THRESHOLDS: [i64; 4] = [0, -1, i32::MIN as i64, i64::MIN];

impl Interval {
    pub const FULL: Self = Self { least: i64::MIN, greatest: i64::MAX };
    pub const EMPTY: Self = Self { least: i64::MAX, greatest: i64::MIN };
    pub const NATURAL: Self = Self { least: 0, greatest: i64::MAX };
    /// No address space has room for a longer array or string.
    pub const LENGTH: Self = Self { least: 0, greatest: 1 << 56 };

    pub fn new(least: impl Into<i64>, greatest: impl Into<i64>) -> Self {
        let (least, greatest) = (least.into(), greatest.into());
        if least > greatest { Self::EMPTY } else { Self { least, greatest } }
    }

    pub fn only(number: i64) -> Self {
        Self::new(number, number)
    }

    pub fn is_empty(self) -> bool {
        self == Self::EMPTY
    }

    pub fn is_within(self, other: Self) -> bool {
        self.join(other) == other
    }

    pub fn single(self) -> Option<i64> {
        (self.least == self.greatest).then_some(self.least)
    }

    pub fn join(self, other: Self) -> Self {
        Self { least: self.least.min(other.least), greatest: self.greatest.max(other.greatest) }
    }

    pub fn meet(self, other: Self) -> Self {
        Self::new(self.least.max(other.least), self.greatest.min(other.greatest))
    }

    /// Like `join`, but a bound can move only a few times.
    pub fn widen(self, other: Self) -> Self {
        let mut wider = self.join(other);
        if !self.is_empty() && wider.least < self.least {
            wider.least = LOWER_THRESHOLDS.into_iter().find(|&it| it <= wider.least).unwrap_or(i64::MIN);
        }
        if !self.is_empty() && wider.greatest > self.greatest {
            wider.greatest =
                UPPER_THRESHOLDS.into_iter().find(|&it| it >= wider.greatest).unwrap_or(i64::MAX);
        }
        wider
    }

    /// The results that fit 64 bits, and whether all do. A divisor is not zero.
    pub fn arithmetic(self, operator: Arithmetic, right: Self) -> (Self, bool) {
        if self.is_empty() || right.is_empty() {
            return (Self::EMPTY, false);
        }
        let magnitude = |it: Self| i128::from(it.least.unsigned_abs().max(it.greatest.unsigned_abs()));
        let divides_safely = self.least > i64::MIN || !Self::only(-1).is_within(right);
        match operator {
            Arithmetic::Add => self.corners(right, |a, b| a + b),
            Arithmetic::Subtract => self.corners(right, |a, b| a - b),
            Arithmetic::Multiply => self.corners(right, |a, b| a * b),
            Arithmetic::Divide if right.least >= 0 => self.corners(right, |a, b| a / b.max(1)),
            Arithmetic::Divide => (Self::clamped(-magnitude(self), magnitude(self)).0, divides_safely),
            Arithmetic::Remainder => {
                let below_divisor = Self::clamped(1 - magnitude(right), magnitude(right) - 1).0;
                (self.join(Self::only(0)).meet(below_divisor), divides_safely)
            }
        }
    }

    /// A count is not negative.
    pub fn bitwise(self, operator: Bitwise, right: Self) -> Self {
        if self.is_empty() || right.is_empty() {
            return Self::EMPTY;
        }
        let up_to = |it: Self| if it.least >= 0 { Self::new(0, it.greatest) } else { Self::FULL };
        let both = self.join(right);
        match operator {
            Bitwise::And => up_to(self).meet(up_to(right)),
            Bitwise::Or | Bitwise::Xor if both.least >= 0 => {
                Self::new(0, i64::MAX >> (both.greatest.leading_zeros() - 1))
            }
            Bitwise::Or | Bitwise::Xor => Self::FULL,
            Bitwise::ShiftLeft => self.corners(right, |a, count| a << count.clamp(0, 63)).0,
            Bitwise::ShiftRight => self.corners(right, |a, count| a >> count.clamp(0, 63)).0,
        }
    }

    /// Its members that stand in this relation to some member of `right`.
    pub fn satisfying(self, relation: Comparison, right: Self) -> Self {
        let (least, greatest) = (i128::from(right.least), i128::from(right.greatest));
        self.meet(match relation {
            _ if right.is_empty() => Self::EMPTY,
            Comparison::Equal => right,
            Comparison::NotEqual if right.single() == Some(self.least) => {
                Self::clamped(least + 1, i128::MAX).0
            }
            Comparison::NotEqual if right.single() == Some(self.greatest) => {
                Self::clamped(i128::MIN, least - 1).0
            }
            Comparison::NotEqual => Self::FULL,
            Comparison::Less => Self::clamped(i128::MIN, greatest - 1).0,
            Comparison::LessOrEqual => Self::clamped(i128::MIN, greatest).0,
            Comparison::Greater => Self::clamped(least + 1, i128::MAX).0,
            Comparison::GreaterOrEqual => Self::clamped(least, i128::MAX).0,
        })
    }

    /// For an operation that is monotonic in each operand.
    fn corners(self, right: Self, operation: fn(i128, i128) -> i128) -> (Self, bool) {
        let results = [self.least, self.greatest]
            .map(|left| [right.least, right.greatest].map(|right| operation(left.into(), right.into())));
        let results = results.as_flattened().iter().copied();
        Self::clamped(results.clone().fold(i128::MAX, i128::min), results.fold(i128::MIN, i128::max))
    }

    /// What fits 64 bits, and whether that is all.
    fn clamped(least: i128, greatest: i128) -> (Self, bool) {
        let kept = (least.max(i64::MIN.into()), greatest.min(i64::MAX.into()));
        let interval = if kept.0 > kept.1 { Self::EMPTY } else { Self::new(kept.0 as i64, kept.1 as i64) };
        (interval, kept == (least, greatest))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const EDGES: [i64; 12] = [i64::MIN, i64::MIN + 1, -256, -2, -1, 0, 1, 2, 63, 255, 1 << 32, i64::MAX];

    /// Each interval between two edges, with each edge that it holds.
    fn samples() -> Vec<(Interval, i64)> {
        let intervals = EDGES.iter().flat_map(|&least| EDGES.map(|greatest| Interval::new(least, greatest)));
        let pairs = intervals.flat_map(|interval| EDGES.map(|member| (interval, member)));
        pairs.filter(|&(interval, member)| Interval::only(member).is_within(interval)).collect()
    }

    #[test]
    fn every_operation_covers_its_results() {
        use {Arithmetic::*, Bitwise::*, Comparison::*};
        let samples = samples();
        for (&(left, a), &(right, b)) in samples.iter().flat_map(|it| std::iter::repeat(it).zip(&samples)) {
            let covers = |interval, result: Option<i64>| {
                result.is_none_or(|it| Interval::only(it).is_within(interval))
            };
            for operator in [Add, Subtract, Multiply, Divide, Remainder] {
                let (interval, is_exact) = left.arithmetic(operator, right);
                let is_division = matches!(operator, Divide | Remainder);
                let traps =
                    if is_division { (a, b) == (i64::MIN, -1) } else { operator.checked(a, b).is_none() };
                assert!(
                    covers(interval, operator.checked(a, b)) && !(is_exact && traps),
                    "{left:?} {operator:?} {right:?}"
                );
            }
            for operator in
                [And, Or, Xor, ShiftLeft, ShiftRight].into_iter().filter(|it| !it.is_shift() || b >= 0)
            {
                assert!(
                    covers(left.bitwise(operator, right), operator.checked(a, b)),
                    "{left:?} {operator:?} {right:?}"
                );
            }
            for relation in [Equal, NotEqual, Less, LessOrEqual, Greater, GreaterOrEqual] {
                let kept = relation.holds(a.cmp(&b)).then_some(a);
                assert!(covers(left.satisfying(relation, right), kept), "{left:?} {relation:?} {right:?}");
            }
        }
    }
}
