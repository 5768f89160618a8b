//! Reading an integer of any size, where it lies.

use core::cmp::Ordering;
use core::slice;

use super::object::Object;

/// An integer in either form, as a sign and a magnitude. The next collection makes it stale.
pub struct Integer {
    pub is_negative: bool,
    large: Option<Object>,
    small: u64,
}

impl Integer {
    /// # Safety
    /// The value is an integer.
    #[inline]
    pub unsafe fn new(value: u64) -> Self {
        // SAFETY: the caller's promise.
        let large = unsafe { Object::unless_immediate(value) };
        let is_negative = large.map_or((value as i64) < 0, Object::is_negative);
        Self { is_negative, large, small: (value as i64 >> 1).unsigned_abs() }
    }

    /// At least one. The last is zero only in zero.
    #[inline]
    pub fn words(&self) -> &[u64] {
        self.large.as_ref().map_or(slice::from_ref(&self.small), Object::words)
    }

    pub fn compare(&self, other: &Self) -> Ordering {
        let outwards = if self.is_negative == other.is_negative {
            self.compare_magnitude(other)
        } else {
            Ordering::Greater
        };
        if self.is_negative { outwards.reverse() } else { outwards }
    }

    pub fn compare_magnitude(&self, other: &Self) -> Ordering {
        let (left, right) = (self.words(), other.words());
        left.len().cmp(&right.len()).then_with(|| left.iter().rev().cmp(right.iter().rev()))
    }
}
