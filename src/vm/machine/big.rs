//! Integers of any size. Large ones lie in the heap as native code's do, and num-bigint does their arithmetic.
//!
//! The safety contract of each function here is that its values are integers.

use std::cmp::Ordering;

use num_bigint::{BigInt, BigUint, Sign};
use num_traits::ToPrimitive;

use super::Machine;
use super::thread::Position;
use crate::bitwise::Bitwise;
use crate::execution;
use crate::runtime::budget::OutOfMemory;
use crate::runtime::integer::Integer;
use crate::runtime::layout::Elements;
use crate::runtime::object::Object;
use crate::syntax::Arithmetic;

fn as_small(value: u64) -> Option<i64> {
    (value & 1 == 0).then_some(value as i64 >> 1)
}

fn from_small(number: i64) -> Option<u64> {
    number.checked_mul(2).map(|doubled| doubled as u64)
}

fn to_big_int(integer: &Integer) -> BigInt {
    let halves = integer.words().iter().flat_map(|&word| [word as u32, (word >> 32) as u32]);
    let sign = if integer.is_negative { Sign::Minus } else { Sign::Plus };
    BigInt::from_biguint(sign, BigUint::new(halves.collect()))
}

#[inline]
pub unsafe fn compare(left: u64, right: u64) -> Ordering {
    match as_small(left).zip(as_small(right)) {
        Some((left, right)) => left.cmp(&right),
        // SAFETY: the caller's promise.
        None => unsafe { compare_large(left, right) },
    }
}

#[cold]
unsafe fn compare_large(left: u64, right: u64) -> Ordering {
    // SAFETY: the caller's promise.
    unsafe { Integer::new(left).compare(&Integer::new(right)) }
}

#[inline]
pub unsafe fn narrow(value: u64) -> i64 {
    // SAFETY: the caller's promise.
    match unsafe { Object::unless_immediate(value) } {
        None => value as i64 >> 1,
        Some(object) if object.is_negative() => i64::MIN,
        Some(_) => i64::MAX,
    }
}

impl Machine<'_> {
    #[inline]
    pub(super) unsafe fn big_arithmetic(
        &mut self,
        at: Position,
        operator: Arithmetic,
        left: u64,
        right: u64,
    ) -> Result<u64, OutOfMemory> {
        let small =
            as_small(left).zip(as_small(right)).and_then(|(left, right)| operator.checked(left, right));
        // SAFETY: the caller's promise.
        small
            .and_then(from_small)
            .map_or_else(|| unsafe { self.large_arithmetic(at, operator, left, right) }, Ok)
    }

    #[cold]
    unsafe fn large_arithmetic(
        &mut self,
        at: Position,
        operator: Arithmetic,
        left: u64,
        right: u64,
    ) -> Result<u64, OutOfMemory> {
        // SAFETY: the caller's promise.
        let [left, right] = unsafe { self.copy_out(at, [left, right]) }?;
        let result = match operator {
            Arithmetic::Add => left + right,
            Arithmetic::Subtract => left - right,
            Arithmetic::Multiply => left * right,
            Arithmetic::Divide => left / right,
            Arithmetic::Remainder => left % right,
        };
        self.new_big(at, &result)
    }

    #[inline]
    pub(super) unsafe fn big_bitwise(
        &mut self,
        at: Position,
        operator: Bitwise,
        left: u64,
        right: u64,
    ) -> Result<u64, OutOfMemory> {
        let small =
            as_small(left).zip(as_small(right)).and_then(|(left, right)| operator.checked(left, right));
        // SAFETY: the caller's promise.
        small
            .and_then(from_small)
            .map_or_else(|| unsafe { self.large_bitwise(at, operator, left, right) }, Ok)
    }

    #[cold]
    unsafe fn large_bitwise(
        &mut self,
        at: Position,
        operator: Bitwise,
        left: u64,
        right: u64,
    ) -> Result<u64, OutOfMemory> {
        // SAFETY: the caller's promise.
        let [left, right] = unsafe { self.copy_out(at, [left, right]) }?;
        if !execution::has_room_for(operator.growth(&left, &right)) {
            return Err(OutOfMemory);
        }
        self.new_big(at, &operator.exact(&left, &right))
    }

    pub(super) unsafe fn write_big(&mut self, at: Position, value: u64) -> Result<(), OutOfMemory> {
        if let Some(small) = as_small(value) {
            return self.text.write_int(small);
        }
        // SAFETY: the caller's promise.
        let [number] = unsafe { self.copy_out(at, [value]) }?;
        self.text.write(number.to_string().as_bytes())
    }

    /// Copies operands for num-bigint, if there is room for it to work on them. It cannot fail by itself.
    unsafe fn copy_out<const N: usize>(
        &self,
        at: Position,
        values: [u64; N],
    ) -> Result<[BigInt; N], OutOfMemory> {
        // SAFETY: the caller's promise.
        let integers = values.map(|value| unsafe { Integer::new(value) });
        let bytes: usize = integers.iter().map(|integer| size_of_val(integer.words())).sum();
        if !execution::has_room_for_arithmetic(bytes) {
            return Err(OutOfMemory);
        }
        execution::note_place(at.span(self.bytecode));
        Ok(integers.each_ref().map(to_big_int))
    }

    pub(super) fn new_big(&mut self, at: Position, number: &BigInt) -> Result<u64, OutOfMemory> {
        if let Some(small) = number.to_i64().and_then(from_small) {
            return Ok(small);
        }
        let words = number.iter_u64_digits();
        let object =
            self.allocate(at, |heap, roots| heap.new_sequence(Elements::Words, words.len(), &mut [], roots))?;
        for (index, word) in words.enumerate() {
            // SAFETY: the object has room for all the words.
            unsafe { *object.element(index) = word };
        }
        object.set_header(object.header().with_tag((number.sign() == Sign::Minus).into()));
        Ok(object.value())
    }
}
