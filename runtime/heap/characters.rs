//! Making strings of one character, and going between a string and a list of strings.

use core::iter;

use super::super::budget::OutOfMemory;
use super::super::characters;
use super::super::layout::{CONS_TAG, Elements, Header, POINTER_TAG, WORD};
use super::super::object::Object;
use super::{Heap, Roots, Tracer};

/// A string for each ASCII character, so that none needs allocating: its header, its length and its byte.
static ASCII: [[u64; 3]; 128] = {
    let mut strings = [[Header::sequence(0, Elements::Bytes).in_static_data().0, 1, 0]; 128];
    let mut code = 0;
    while code < strings.len() {
        strings[code][2] = (code as u64).to_le();
        code += 1;
    }
    strings
};

const EMPTY_LIST: u64 = 0;

impl Heap {
    /// `code` is that of a character.
    #[inline]
    pub fn new_character(&mut self, code: u64, roots: Roots) -> Result<u64, OutOfMemory> {
        if let Some(string) = ASCII.get(code as usize) {
            return Ok((string.as_ptr() as usize + POINTER_TAG) as u64);
        }
        let character = char::from_u32(code as u32).expect("the code has been checked");
        self.new_string(character.encode_utf8(&mut [0; 4]).as_bytes(), roots)
    }

    /// Makes the list from its end, so that each cell is complete when it is made.
    ///
    /// # Safety
    /// The value is a string.
    pub unsafe fn explode(&mut self, string: u64, roots: Roots) -> Result<u64, OutOfMemory> {
        const CELL: usize = 3 * WORD;
        const STRING: usize = 0;
        const HEAD: usize = 1;
        const TAIL: usize = 2;
        let mut live = [string, 0, EMPTY_LIST];
        // SAFETY: each value is looked up again after an allocation, and a cell has room for two fields.
        unsafe {
            for offset in (0..Object::new(string).length()).rev() {
                let string = Object::new(live[STRING]);
                let rest = &string.bytes()[offset..];
                if !characters::starts_character(rest[0]) {
                    continue;
                }
                let code = characters::first_code(rest) as u64;
                let head = self.new_character(code, &mut keeping(&mut live, roots))?;
                live[HEAD] = head;
                let address = match self.bump(CELL) {
                    Some(address) => address,
                    None => self.collect_and_bump(CELL, &mut keeping(&mut live, roots))?,
                };
                let cell = Object::create(address, Header::fields(CONS_TAG, 2, 2));
                (*cell.field(0), *cell.field(1)) = (live[HEAD], live[TAIL]);
                live[TAIL] = cell.value();
            }
        }
        Ok(live[TAIL])
    }

    /// # Safety
    /// The value is a list of strings.
    pub unsafe fn implode(&mut self, list: u64, roots: Roots) -> Result<u64, OutOfMemory> {
        let mut live = [list];
        // SAFETY: the list is looked up again after the allocation, which has room for all of its strings.
        unsafe {
            let length = strings(list).map(Object::length).fold(0, usize::saturating_add);
            let whole = self.new_sequence(Elements::Bytes, length, &mut live, roots)?;
            let mut offset = 0;
            for part in strings(live[0]) {
                whole.element::<u8>(offset).copy_from_nonoverlapping(part.element(0), part.length());
                offset += part.length();
            }
            Ok(whole.value())
        }
    }
}

/// The roots, and some values more.
fn keeping<'a>(values: &'a mut [u64], roots: Roots<'a>) -> impl FnMut(&mut Tracer) + 'a {
    move |tracer| {
        tracer.roots(values);
        roots(tracer);
    }
}

/// # Safety
/// The value is a list of strings, and the result is not used after the next collection.
unsafe fn strings(list: u64) -> impl Iterator<Item = Object> {
    // SAFETY: the caller's promise.
    unsafe {
        iter::successors(Object::unless_immediate(list), |cell| Object::unless_immediate(*cell.field(1)))
            .map(|cell| Object::new(*cell.field(0)))
    }
}
