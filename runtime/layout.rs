//! How values lie in memory. The compiler, the collector and the VM share this file.
//!
//! An `int` or a `bool` is a plain word, known by its static type. Any other value is a word that is
//! either *odd*, the address of an object's header plus one, or *even*, an immediate `n << 1`: a
//! constructor without fields, or a small integer under `--int big`. So zeroed memory is valid.
//!
//! An object is a header and then either fields, pointers first, or a length and elements.

pub const WORD: usize = 8;
/// Added to an object's address to make a value.
pub const POINTER_TAG: usize = 1;
/// From the header to the first field, or to a sequence's length.
pub const FIELDS_OFFSET: usize = WORD;
pub const ELEMENTS_OFFSET: usize = 2 * WORD;

/// From the low bit: four flags, then 20 bits each of field count, pointer count and tag.
/// A field count of zero marks a sequence, whose pointer count holds its [`Elements`].
/// Bit 0 is clear, which tells a header from the forwarding pointer that replaces it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(transparent)]
pub struct Header(pub u64);

/// What a sequence holds. A string is bytes; a large integer is words, least significant first,
/// with tag 1 if it is negative.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(u32)]
pub enum Elements {
    Bytes,
    Words,
    Pointers,
}

impl Header {
    /// The object is part of the program's constant data: it never moves, and points only at its like.
    const STATIC: u64 = 1 << 1;
    const FIELDS_SHIFT: u32 = 4;
    const POINTERS_SHIFT: u32 = 24;
    pub const TAG_SHIFT: u32 = 44;

    pub const fn fields(tag: u32, count: usize, pointers: usize) -> Self {
        Self(
            (tag as u64) << Self::TAG_SHIFT
                | (pointers as u64) << Self::POINTERS_SHIFT
                | (count as u64) << Self::FIELDS_SHIFT,
        )
    }

    pub const fn sequence(tag: u32, elements: Elements) -> Self {
        Self::fields(tag, 0, elements as usize)
    }

    pub const fn in_static_data(self) -> Self {
        Self(self.0 | Self::STATIC)
    }
}
