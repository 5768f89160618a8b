//! What generated code tells the runtime about itself.

use core::ffi::{CStr, c_char};
use core::{fmt, slice};

use crate::cause::Cause;

/// A place in the source, and perhaps a cause: `cause | column << 8 | line << 36`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[repr(transparent)]
pub struct Site(u64);

impl Site {
    pub const NOWHERE: Self = Self(0);

    /// # Safety
    /// The site was given a cause.
    pub unsafe fn cause(self) -> Cause {
        // SAFETY: the compiler wrote the byte from the same enum.
        unsafe { core::mem::transmute(u32::from(self.0 as u8)) }
    }
}

impl fmt::Display for Site {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}", Lossy(program().file.get()))?;
        if *self == Self::NOWHERE {
            return Ok(());
        }
        write!(f, ":{}:{}", self.0 >> 36, self.0 >> 8 & ((1 << 28) - 1))
    }
}

/// Displays bytes that may not be UTF-8.
pub struct Lossy<'a>(pub &'a [u8]);

impl fmt::Display for Lossy<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.0.utf8_chunks().try_for_each(|chunk| {
            f.write_str(chunk.valid())?;
            f.write_str(if chunk.invalid().is_empty() { "" } else { "\u{fffd}" })
        })
    }
}

#[repr(transparent)]
pub struct StaticText(*const c_char);

impl StaticText {
    pub fn get(&self) -> &'static [u8] {
        // SAFETY: the compiler emits a constant C string.
        unsafe { CStr::from_ptr(self.0) }.to_bytes()
    }
}

/// An array that the compiler emitted. An empty one may be null.
#[repr(C)]
pub struct Table<T> {
    start: *mut T,
    length: usize,
}

impl<T> Table<T> {
    pub fn as_ptr(&self) -> *mut [T] {
        let start = if self.length == 0 { core::ptr::dangling_mut() } else { self.start };
        core::ptr::slice_from_raw_parts_mut(start, self.length)
    }

    pub fn iter(&self) -> slice::Iter<'_, T> {
        // SAFETY: the compiler emits that many items.
        unsafe { &*self.as_ptr() }.iter()
    }
}

#[repr(C)]
pub struct Program {
    /// Takes `hp` and `roots`, and gives `hp`.
    pub main: unsafe extern "C" fn(usize, *mut u64) -> usize,
    file: StaticText,
    /// Those that are traced.
    pub globals: Table<u64>,
    pub cells: Table<Cell>,
    /// Every generated function, in no order, and an entry with no site where generated code ends.
    functions: Table<Function>,
    pub is_random: u64,
    pub big_ints: u64,
    /// The version to run from the start if this one overflows.
    pub fallback: Option<&'static Program>,
    /// `l3_start_again`, if there is a fallback. Named only here, it is linked only into programs that need it.
    start_again: Option<extern "C" fn(&'static Program) -> !>,
}

#[repr(C)]
pub struct Cell {
    pub name: StaticText,
    /// A decimal integer, `true` or `false`.
    pub initial: StaticText,
}

#[repr(C)]
struct Function {
    code: usize,
    site: Site,
}

unsafe extern "C" {
    safe static l3_program: Program;
}

static mut RUNNING: *const Program = &raw const l3_program;

pub fn program() -> &'static Program {
    // SAFETY: the process has one system thread, and this is always a static.
    unsafe { &*RUNNING }
}

pub fn set_program(program: &'static Program) {
    // SAFETY: the process has one system thread.
    unsafe { RUNNING = program }
}

impl Program {
    /// Returns only if this is the last try.
    pub fn give_up_try(&self) {
        if let (Some(start_again), Some(fallback)) = (self.start_again, self.fallback) {
            start_again(fallback)
        }
    }

    /// The site of the generated function that has this instruction.
    pub fn function_at(&self, address: usize) -> Option<Site> {
        let before = self.functions.iter().filter(|function| function.code <= address);
        before
            .max_by_key(|function| function.code)
            .map(|function| function.site)
            .filter(|&site| site != Site::NOWHERE)
    }
}
