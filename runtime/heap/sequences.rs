//! Making arrays, strings and large integers, in the space that their size calls for.

use core::slice;

use super::super::budget::OutOfMemory;
use super::super::layout::{ELEMENTS_OFFSET, Elements, Header, POINTER_TAG, WORD};
use super::super::object::Object;
use super::large::Allocation;
use super::{Heap, Pace, Roots, Tracer};

/// A sequence of this many bytes is never copied.
const LARGE: usize = 64 << 10;
const SHORT_STRING: usize = 6 * WORD;

impl Heap {
    /// A sequence whose elements the caller must write. `operands` are roots too.
    #[inline(always)]
    pub fn new_sequence(
        &mut self,
        elements: Elements,
        length: usize,
        operands: &mut [u64],
        roots: Roots,
    ) -> Result<Object, OutOfMemory> {
        Ok(self.allocate_sequence(elements, length, operands, roots)?.0)
    }

    pub fn new_array(
        &mut self,
        elements: Elements,
        length: usize,
        mut value: u64,
        roots: Roots,
    ) -> Result<u64, OutOfMemory> {
        let traced = if elements == Elements::Pointers { slice::from_mut(&mut value) } else { &mut [] };
        let (array, is_zeroed) = self.allocate_sequence(elements, length, traced, roots)?;
        // SAFETY: the array has room for `length` elements.
        unsafe {
            match elements {
                _ if is_zeroed && value == 0 => {}
                Elements::Bytes => array.element::<u8>(0).write_bytes(value as u8, length),
                _ => slice::from_raw_parts_mut(array.element(0), length).fill(value),
            }
        }
        Ok(array.value())
    }

    pub fn new_string(&mut self, text: &[u8], roots: Roots) -> Result<u64, OutOfMemory> {
        let string = self.new_sequence(Elements::Bytes, text.len(), &mut [], roots)?;
        // SAFETY: the string has room for the text.
        unsafe { string.element::<u8>(0).copy_from_nonoverlapping(text.as_ptr(), text.len()) };
        Ok(string.value())
    }

    /// Joins two short strings just below `top`, if that needs no collection. Gives the address.
    ///
    /// # Safety
    /// The parts are strings, and `top` is that of the nursery.
    #[inline(always)]
    pub unsafe fn concatenate_short(&self, top: usize, parts: [u64; 2]) -> Option<usize> {
        // SAFETY: the caller's promise; the room has a word to spare.
        unsafe {
            let [left, right] = parts.map(|part| Object::new(part));
            let (offset, length) = (left.length(), left.length() + right.length());
            let address = top.wrapping_sub(ELEMENTS_OFFSET + (length / WORD + 2) * WORD);
            (offset.max(right.length()) <= SHORT_STRING && address >= self.limit).then(|| {
                let whole = Object::create_sequence(address, Header::sequence(0, Elements::Bytes), length);
                copy_short_string(left, whole.element(0));
                copy_short_string(right, whole.element(offset));
                address
            })
        }
    }

    /// # Safety
    /// The parts are strings.
    #[inline]
    pub unsafe fn concatenate(&mut self, mut parts: [u64; 2], roots: Roots) -> Result<u64, OutOfMemory> {
        // SAFETY: the parts are looked up again after the allocation.
        unsafe {
            if let Some(address) = self.concatenate_short(self.top, parts) {
                self.top = address;
                return Ok((address + POINTER_TAG) as u64);
            }
            let [left, right] = parts.map(|part| Object::new(part).length());
            let whole = self.new_sequence(Elements::Bytes, left + right, &mut parts, roots)?;
            whole.element::<u8>(0).copy_from_nonoverlapping(Object::new(parts[0]).element(0), left);
            whole.element::<u8>(left).copy_from_nonoverlapping(Object::new(parts[1]).element(0), right);
            Ok(whole.value())
        }
    }

    /// Also tells whether the elements are zeros already.
    #[inline(always)]
    fn allocate_sequence(
        &mut self,
        elements: Elements,
        length: usize,
        operands: &mut [u64],
        roots: Roots,
    ) -> Result<(Object, bool), OutOfMemory> {
        let bytes = elements.object_size(length);
        // There is no barrier on filling an array, so a large one must not be filled with a young value.
        let fills_with_young =
            elements == Elements::Pointers && operands.iter().any(|&value| self.young().holds(value));
        let roots = &mut |tracer: &mut Tracer| {
            tracer.roots(operands);
            roots(tracer);
        };
        let header = Header::sequence(0, elements);
        let (allocation, header) = if bytes < LARGE {
            let address = self.bump(bytes).map_or_else(|| self.collect_and_bump(bytes, roots), Ok)?;
            (Allocation { address, is_zeroed: false }, header)
        } else {
            (self.allocate_large(bytes, fills_with_young, roots)?, header.in_large_space())
        };
        // SAFETY: the memory is new, and of the right size.
        Ok((unsafe { Object::create_sequence(allocation.address, header, length) }, allocation.is_zeroed))
    }

    #[inline(never)]
    fn allocate_large(
        &mut self,
        bytes: usize,
        must_collect: bool,
        roots: Roots,
    ) -> Result<Allocation, OutOfMemory> {
        if bytes > self.headroom() || (bytes > self.large_allowance && self.large.used() > 0) {
            self.allowance = 0;
        }
        if must_collect || self.allowance == 0 || self.pace == Pace::Stress {
            self.collect(0, roots)?;
        }
        if bytes > self.make_headroom(bytes) {
            return Err(OutOfMemory);
        }
        self.allowance = self.allowance.saturating_sub(bytes);
        self.large_allowance = self.large_allowance.saturating_sub(bytes);
        self.large.allocate(bytes, self.budget)
    }
}

/// Goes by whole words, which is quicker than calling `memcpy`.
///
/// # Safety
/// There is room at `to` for the string, rounded up to whole words.
#[inline(always)]
unsafe fn copy_short_string(string: Object, to: *mut u8) {
    let length = string.length();
    for offset in (0..SHORT_STRING).step_by(WORD).take_while(|&offset| offset < length) {
        // SAFETY: the caller's promise; a string is itself padded to whole words.
        unsafe { to.add(offset).copy_from_nonoverlapping(string.element(offset), WORD) };
    }
}
