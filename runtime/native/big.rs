//! Integers of any size, on GMP's `mpn` layer.
//!
//! Only the entry points in this file lead to GMP, so the linker needs it only for programs that use them.

use alloc::vec;
use alloc::vec::Vec;
use core::ffi::c_int;
use core::slice;

use super::allocation::Call;
use super::input::Numeral;
use super::program::Site;
use super::{Pair, failure, malloc, or_fail, runtime};
use crate::integer::Integer;
use crate::layout::Elements;
use crate::object::Object;

unsafe extern "C" {
    fn __gmpn_add(
        sum: *mut u64,
        long: *const u64,
        long_size: usize,
        short: *const u64,
        short_size: usize,
    ) -> u64;
    fn __gmpn_sub(
        rest: *mut u64,
        more: *const u64,
        more_size: usize,
        less: *const u64,
        less_size: usize,
    ) -> u64;
    fn __gmpn_mul(
        product: *mut u64,
        long: *const u64,
        long_size: usize,
        short: *const u64,
        short_size: usize,
    ) -> u64;
    fn __gmpn_tdiv_qr(
        quotient: *mut u64,
        remainder: *mut u64,
        fraction_size: usize,
        dividend: *const u64,
        dividend_size: usize,
        divisor: *const u64,
        divisor_size: usize,
    );
    fn __gmpn_get_str(digits: *mut u8, base: c_int, clobbered: *mut u64, size: usize) -> usize;
    fn __gmpn_set_str(words: *mut u64, digits: *const u8, length: usize, base: c_int) -> usize;
    fn __gmp_set_memory_functions(
        allocate: extern "C" fn(usize) -> *mut u8,
        reallocate: unsafe extern "C" fn(*mut u8, usize, usize) -> *mut u8,
        free: unsafe extern "C" fn(*mut u8, usize),
    );
}

/// Left to itself, GMP aborts when it has no memory for a temporary.
fn guard_temporaries(site: Site) {
    failure::note_site(site);
    // SAFETY: GMP has no blocks between calls, and tells each function the size of its block.
    unsafe { __gmp_set_memory_functions(malloc::allocate, malloc::reallocate, malloc::release) }
}

/// Makes an integer. `compute` fills in `size` words and tells whether the result is negative.
pub unsafe fn make<const N: usize>(
    call: Call,
    mut operands: [u64; N],
    size: usize,
    compute: impl FnOnce(&mut [u64], [Integer; N]) -> bool,
) -> Pair {
    // SAFETY: the operands are looked at only after the allocation, and the object is no shorter than its
    // new length.
    unsafe {
        call.allocate(|heap, roots| {
            let object = heap.new_sequence(Elements::Words, size, &mut operands, roots)?;
            let words = slice::from_raw_parts_mut(object.element(0), size);
            let is_negative = compute(words, operands.map(|operand| Integer::new(operand)));
            let length = words.iter().rposition(|&word| word != 0).map_or(1, |last| last + 1);
            let doubled = i128::from(words[0]) * if is_negative { -2 } else { 2 };
            if let (1, Ok(small)) = (length, i64::try_from(doubled)) {
                return Ok(small as u64);
            }
            let header = object.header().with_tag(is_negative.into());
            Ok(Object::create_sequence(object.address(), header, length).value())
        })
    }
}

pub unsafe fn sizes(operands: [u64; 2]) -> [usize; 2] {
    // SAFETY: the operands are integers.
    operands.map(|operand| unsafe { Integer::new(operand) }.words().len())
}

unsafe fn add(call: Call, operands: [u64; 2], negate_right: bool) -> Pair {
    // SAFETY: the result has a word more than the larger operand, which GMP is given first.
    unsafe {
        let [left_size, right_size] = sizes(operands);
        make(call, operands, left_size.max(right_size) + 1, |result, [mut more, mut less]| {
            less.is_negative ^= negate_right;
            if more.compare_magnitude(&less).is_lt() {
                core::mem::swap(&mut more, &mut less);
            }
            let operation = if more.is_negative == less.is_negative { __gmpn_add } else { __gmpn_sub };
            let (long, short) = (more.words(), less.words());
            result[long.len()] =
                operation(result.as_mut_ptr(), long.as_ptr(), long.len(), short.as_ptr(), short.len());
            more.is_negative
        })
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn l3_big_add(hp: usize, roots: *mut u64, site: Site, left: u64, right: u64) -> Pair {
    // SAFETY: see the interface.
    unsafe { add(Call(hp, roots, site), [left, right], false) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn l3_big_subtract(hp: usize, roots: *mut u64, site: Site, left: u64, right: u64) -> Pair {
    // SAFETY: see the interface.
    unsafe { add(Call(hp, roots, site), [left, right], true) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn l3_big_multiply(hp: usize, roots: *mut u64, site: Site, left: u64, right: u64) -> Pair {
    guard_temporaries(site);
    // SAFETY: the product has as many words as both operands, and GMP is given the longer first.
    unsafe {
        let [left_size, right_size] = sizes([left, right]);
        let operands = if left_size >= right_size { [left, right] } else { [right, left] };
        make(Call(hp, roots, site), operands, left_size + right_size, |product, [left, right]| {
            let (long, short) = (left.words(), right.words());
            __gmpn_mul(product.as_mut_ptr(), long.as_ptr(), long.len(), short.as_ptr(), short.len());
            left.is_negative != right.is_negative
        })
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Part {
    Quotient,
    Remainder,
}

unsafe fn divide(call: Call, operands: [u64; 2], part: Part) -> Pair {
    guard_temporaries(call.2);
    // SAFETY: the divisor is not zero and is no longer than the dividend, and both results have the sizes
    // that GMP writes.
    unsafe {
        let [dividend_size, divisor_size] = sizes(operands);
        if dividend_size < divisor_size {
            return Pair { value: if part == Part::Quotient { 0 } else { operands[0] }, hp: call.0 };
        }
        let mut sizes = [dividend_size - divisor_size + 1, divisor_size];
        sizes.rotate_left(part as usize);
        // GMP writes both results. The unwanted one is mostly short enough to do without `malloc`.
        let (mut short, mut long) = ([0; 4], Vec::new());
        let unwanted = if sizes[1] <= short.len() {
            short.as_mut_ptr()
        } else {
            long.reserve_exact(sizes[1]);
            long.as_mut_ptr()
        };
        make(call, operands, sizes[0], |wanted, [dividend, divisor]| {
            let mut results = [wanted.as_mut_ptr(), unwanted];
            results.rotate_left(part as usize);
            let (above, below) = (dividend.words().as_ptr(), divisor.words().as_ptr());
            __gmpn_tdiv_qr(results[0], results[1], 0, above, dividend_size, below, divisor_size);
            dividend.is_negative != (part == Part::Quotient && divisor.is_negative)
        })
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn l3_big_divide(hp: usize, roots: *mut u64, site: Site, left: u64, right: u64) -> Pair {
    // SAFETY: see the interface.
    unsafe { divide(Call(hp, roots, site), [left, right], Part::Quotient) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn l3_big_remainder(hp: usize, roots: *mut u64, site: Site, left: u64, right: u64) -> Pair {
    // SAFETY: see the interface.
    unsafe { divide(Call(hp, roots, site), [left, right], Part::Remainder) }
}

/// Gives -1, 0 or 1.
#[unsafe(no_mangle)]
unsafe extern "C" fn l3_big_compare(_: Site, left: u64, right: u64) -> i64 {
    // SAFETY: see the interface.
    let (left, right) = unsafe { (Integer::new(left), Integer::new(right)) };
    left.compare(&right) as i64
}

#[unsafe(no_mangle)]
unsafe extern "C" fn l3_write_big(site: Site, value: u64) -> u64 {
    // SAFETY: see the interface.
    let (text, integer) = unsafe { (&mut runtime().text, Integer::new(value)) };
    let written = if value & 1 == 0 {
        text.write_int(value as i64 >> 1)
    } else {
        text.write(&to_decimal(&integer, site))
    };
    or_fail(written, site);
    0
}

fn to_decimal(integer: &Integer, site: Site) -> Vec<u8> {
    /// 2⁶⁴ has this many.
    const DIGITS_IN_A_WORD: usize = 20;
    guard_temporaries(site);
    let size = integer.words().len();
    let mut words = [integer.words(), &[0]].concat();
    let mut digits = vec![0; size * DIGITS_IN_A_WORD + 1];
    // SAFETY: both buffers have the one item to spare that GMP asks for.
    let length = unsafe { __gmpn_get_str(digits.as_mut_ptr(), 10, words.as_mut_ptr(), size) };
    let digits = digits[..length].iter().skip_while(|&&digit| digit == 0).map(|digit| digit + b'0');
    integer.is_negative.then_some(b'-').into_iter().chain(digits).collect()
}

/// Takes what it needs from the numeral before anything is allocated.
unsafe fn from_decimal(call: Call, numeral: Numeral) -> Pair {
    /// Any number with this many fits a word.
    const DIGITS_IN_A_WORD: usize = 19;
    guard_temporaries(call.2);
    let digits: Vec<u8> = numeral.digits.iter().map(|digit| digit - b'0').collect();
    let is_negative = numeral.is_negative;
    // SAFETY: there is room for the largest number with that many digits, and the word more that GMP asks for.
    unsafe {
        make(call, [], digits.len() / DIGITS_IN_A_WORD + 2, |words, []| {
            let size = __gmpn_set_str(words.as_mut_ptr(), digits.as_ptr(), digits.len(), 10);
            words[size..].fill(0);
            is_negative
        })
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn l3_initial_big(hp: usize, roots: *mut u64, site: Site, index: usize) -> Pair {
    // SAFETY: see the interface.
    unsafe { from_decimal(Call(hp, roots, site), runtime().arguments.cell(index)) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn l3_word_as_big(hp: usize, roots: *mut u64, site: Site) -> Pair {
    // SAFETY: see the interface.
    unsafe { from_decimal(Call(hp, roots, site), runtime().input.numeral().expect("the word is an integer")) }
}
