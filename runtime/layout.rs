//! How values lie in memory. The compiler, the collector and the VM share this file.
//!
//! An `int` or a `bool` is a plain word, known by its static type. Any other value is a word that is
//! either *odd*, the address of an object's header plus its [`low_bits`], or *even*, an immediate `n << 1`: a
//! constructor without fields, or a small integer under `--int big`. So zeroed memory is valid.
//!
//! An object is a header and then either fields, pointers first, or a length and elements.

pub const WORD: usize = 8;
/// Set in every value that is an object. It is all the low bits of a sequence.
pub const POINTER_TAG: usize = 1;
/// From the header to the first field, or to a sequence's length.
pub const FIELDS_OFFSET: usize = WORD;
pub const ELEMENTS_OFFSET: usize = 2 * WORD;
/// The tag of a list's cell, which holds its head and then its tail. The empty list is the immediate 0.
pub const CONS_TAG: u32 = 1;

/// The bits of a value that are no part of an object's address.
pub const LOW_BITS: usize = WORD - 1;
/// How many objects in a row, by their tags, have different [`low_bits`]. So do as many immediates.
pub const DISTINCT_TAGS: u32 = 4;

/// What is added to the address of an object with fields. With it, `case` seldom needs to load the header.
pub const fn low_bits(tag: u32) -> usize {
    ((tag % DISTINCT_TAGS) as usize) << 1 | POINTER_TAG
}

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

impl Elements {
    /// The bytes that a sequence of this length takes, with its header. It saturates.
    pub const fn object_size(self, length: usize) -> usize {
        let words = if matches!(self, Self::Bytes) { length.div_ceil(WORD) } else { length };
        words.saturating_mul(WORD).saturating_add(ELEMENTS_OFFSET)
    }
}

impl Header {
    /// The object is part of the program's constant data: it never moves, and points only at its like.
    const STATIC: u64 = 1 << 1;
    /// The object has memory of its own, and never moves.
    const LARGE: u64 = 1 << 2;
    /// The object is being printed.
    const ENTERED: u64 = 1 << 3;
    const COUNT_MASK: u64 = (1 << 20) - 1;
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

    pub const fn in_large_space(self) -> Self {
        Self(self.0 | Self::LARGE)
    }

    /// For a header whose tag is zero so far.
    pub const fn with_tag(self, tag: u32) -> Self {
        Self(self.0 | (tag as u64) << Self::TAG_SHIFT)
    }

    pub const fn with_entered(self, entered: bool) -> Self {
        Self(if entered { self.0 | Self::ENTERED } else { self.0 & !Self::ENTERED })
    }

    /// Whether this is a true header, of an object that the collector copies.
    pub const fn is_movable(self) -> bool {
        self.0 & (POINTER_TAG as u64 | Self::STATIC | Self::LARGE) == 0
    }

    pub const fn is_forwarding_pointer(self) -> bool {
        self.0 & POINTER_TAG as u64 != 0
    }

    pub const fn is_large(self) -> bool {
        self.0 & Self::LARGE != 0
    }

    pub const fn is_entered(self) -> bool {
        self.0 & Self::ENTERED != 0
    }

    pub const fn tag(self) -> u32 {
        (self.0 >> Self::TAG_SHIFT) as u32
    }

    /// Of a value that points at this header.
    pub const fn low_bits(self) -> usize {
        if self.field_count() == 0 { POINTER_TAG } else { low_bits(self.tag()) }
    }

    pub const fn field_count(self) -> usize {
        (self.0 >> Self::FIELDS_SHIFT & Self::COUNT_MASK) as usize
    }

    pub const fn pointer_count(self) -> usize {
        (self.0 >> Self::POINTERS_SHIFT & Self::COUNT_MASK) as usize
    }

    /// What it holds, if it is a sequence.
    pub const fn elements(self) -> Option<Elements> {
        match (self.field_count(), self.pointer_count()) {
            (0, 0) => Some(Elements::Bytes),
            (0, 1) => Some(Elements::Words),
            (0, _) => Some(Elements::Pointers),
            _ => None,
        }
    }
}
