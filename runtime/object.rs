//! Access to the parts of an object.

use core::slice;

use super::layout::{ELEMENTS_OFFSET, Elements, FIELDS_OFFSET, Header, LOW_BITS, POINTER_TAG, WORD};

/// A reference to an object. The next collection makes it stale.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Object(usize);

impl Object {
    /// # Safety
    /// `value` points at a whole object, and the result is not used after the next collection.
    #[inline]
    pub unsafe fn new(value: u64) -> Self {
        Self(value as usize & !LOW_BITS)
    }

    /// # Safety
    /// `value` is an immediate, or else as for [`Object::new`].
    #[inline]
    pub unsafe fn unless_immediate(value: u64) -> Option<Self> {
        (value as usize & POINTER_TAG != 0).then_some(Self(value as usize & !LOW_BITS))
    }

    /// Makes an object, whose contents the caller must write before the next collection.
    ///
    /// # Safety
    /// There is room for it at `address`, and the result is not used after the next collection.
    #[inline]
    pub unsafe fn create(address: usize, header: Header) -> Self {
        let object = Self(address);
        object.set_header(header);
        object
    }

    /// The same for a sequence.
    ///
    /// # Safety
    /// As for [`Object::create`].
    #[inline]
    pub unsafe fn create_sequence(address: usize, header: Header, length: usize) -> Self {
        // SAFETY: the caller gives room for the header and the length.
        unsafe {
            let object = Self::create(address, header);
            object.field(0).write(length as u64);
            object
        }
    }

    #[inline]
    pub fn value(self) -> u64 {
        (self.0 + self.header().low_bits()) as u64
    }

    #[inline]
    pub fn address(self) -> usize {
        self.0
    }

    #[inline]
    pub fn header(self) -> Header {
        // SAFETY: every object starts with a header.
        unsafe { *(self.0 as *const Header) }
    }

    #[inline]
    pub fn set_header(self, header: Header) {
        // SAFETY: every object starts with a header.
        unsafe { *(self.0 as *mut Header) = header }
    }

    #[inline]
    pub fn field(self, index: usize) -> *mut u64 {
        (self.0 + FIELDS_OFFSET + index * WORD) as *mut u64
    }

    /// Of a sequence.
    #[inline]
    pub fn length(self) -> usize {
        // SAFETY: every object has a word after its header.
        unsafe { *self.field(0) as usize }
    }

    #[inline]
    pub fn element<T>(self, index: usize) -> *mut T {
        (self.0 + ELEMENTS_OFFSET + index * size_of::<T>()) as *mut T
    }

    /// The contents of a string.
    pub fn bytes(&self) -> &[u8] {
        assert!(self.header().elements() == Some(Elements::Bytes));
        // SAFETY: a sequence of bytes has as many as its length.
        unsafe { slice::from_raw_parts(self.element(0), self.length()) }
    }

    /// The magnitude of a large integer.
    pub fn words(&self) -> &[u64] {
        assert!(self.header().elements() == Some(Elements::Words));
        // SAFETY: a sequence of words has as many as its length.
        unsafe { slice::from_raw_parts(self.element(0), self.length()) }
    }

    /// Of a large integer.
    pub fn is_negative(self) -> bool {
        self.header().tag() == 1
    }

    /// Marks a cell or an array as being printed, or gives false if it already is.
    pub fn enter(self) -> bool {
        let header = self.header();
        self.set_header(header.with_entered(true));
        !header.is_entered()
    }

    pub fn leave(self) {
        self.set_header(self.header().with_entered(false));
    }
}
