//! Operations on the bits of integers of any size.
//!
//! An integer is stored as a sign and a magnitude. Each operation reads its operands in two's complement, and
//! writes a result with a word to spare for the sign, which is then turned back.

use core::iter;

use super::Pair;
use super::allocation::Call;
use super::big::{make, sizes};
use super::program::Site;
use crate::integer::Integer;

const BITS: usize = u64::BITS as usize;

/// Negates a number in two's complement, a word at a time from the least: inverts it and adds one.
fn negation() -> impl FnMut(u64) -> u64 {
    let mut carry = true;
    move |word| {
        let negated = (!word).wrapping_add(carry.into());
        carry &= word == 0;
        negated
    }
}

/// The words go on for ever, as copies of the sign.
fn twos_complement(integer: &Integer) -> impl Iterator<Item = u64> {
    let mut negate = negation();
    let magnitude = integer.words().iter().copied().chain(iter::repeat(0));
    magnitude.map(move |word| if integer.is_negative { negate(word) } else { word })
}

/// Fills `magnitude` from words in two's complement, and tells whether the number is negative.
fn store(magnitude: &mut [u64], words: impl Iterator<Item = u64>) -> bool {
    magnitude.iter_mut().zip(words).for_each(|(slot, word)| *slot = word);
    let is_negative = magnitude.last().is_some_and(|&last| (last as i64) < 0);
    if is_negative {
        let mut negate = negation();
        magnitude.iter_mut().for_each(|word| *word = negate(*word));
    }
    is_negative
}

/// Drops the lowest `count` bits, which are a word at most.
fn drop_bits(mut words: impl Iterator<Item = u64>, count: usize) -> impl Iterator<Item = u64> {
    let mut low = words.next().unwrap_or(0);
    words.map(move |high| {
        let pair = u128::from(high) << BITS | u128::from(core::mem::replace(&mut low, high));
        (pair >> count) as u64
    })
}

/// No integer has `usize::MAX` bits, so any larger count has the same effect.
fn shift_count(count: u64) -> usize {
    if count & 1 == 0 { count as usize >> 1 } else { usize::MAX }
}

unsafe fn combine(call: Call, operands: [u64; 2], operation: impl Fn(u64, u64) -> u64) -> Pair {
    // SAFETY: the operands are integers.
    unsafe {
        let [left_size, right_size] = sizes(operands);
        make(call, operands, left_size.max(right_size) + 1, |result, [left, right]| {
            let pairs = twos_complement(&left).zip(twos_complement(&right));
            store(result, pairs.map(|(left, right)| operation(left, right)))
        })
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn l3_big_and(hp: usize, roots: *mut u64, site: Site, left: u64, right: u64) -> Pair {
    // SAFETY: see the interface.
    unsafe { combine(Call(hp, roots, site), [left, right], |left, right| left & right) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn l3_big_or(hp: usize, roots: *mut u64, site: Site, left: u64, right: u64) -> Pair {
    // SAFETY: see the interface.
    unsafe { combine(Call(hp, roots, site), [left, right], |left, right| left | right) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn l3_big_xor(hp: usize, roots: *mut u64, site: Site, left: u64, right: u64) -> Pair {
    // SAFETY: see the interface.
    unsafe { combine(Call(hp, roots, site), [left, right], |left, right| left ^ right) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn l3_big_shift_left(
    hp: usize,
    roots: *mut u64,
    site: Site,
    value: u64,
    count: u64,
) -> Pair {
    let count = if value == 0 { 0 } else { shift_count(count) };
    // Too many zeros go in below, and the excess is dropped.
    let zeros = count / BITS + 1;
    // SAFETY: see the interface.
    unsafe {
        let size = Integer::new(value).words().len() + zeros;
        make(Call(hp, roots, site), [value], size, |result, [value]| {
            let padded = iter::repeat_n(0, zeros).chain(twos_complement(&value));
            store(result, drop_bits(padded, BITS - count % BITS))
        })
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn l3_big_shift_right(
    hp: usize,
    roots: *mut u64,
    site: Site,
    value: u64,
    count: u64,
) -> Pair {
    let count = shift_count(count);
    // SAFETY: see the interface.
    unsafe {
        let size = Integer::new(value).words().len();
        let dropped = size.min(count / BITS);
        make(Call(hp, roots, site), [value], size - dropped + 1, |result, [value]| {
            store(result, drop_bits(twos_complement(&value).skip(dropped), count % BITS))
        })
    }
}
