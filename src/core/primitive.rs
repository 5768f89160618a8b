//! The operations that Core and Flat are built from. The comments give operands and results.

use index_vec::define_index_type;

use crate::bitwise::Bitwise;
use crate::execution::Cause;
use crate::syntax::{Arithmetic, Comparison};

define_index_type! {
    /// A mutable word outside the heap. It is zero at the start, and a root if its rep is traced.
    pub struct GlobalId = u32;
    DISPLAY_FORMAT = "global{}";
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Primitive {
    /// `int, int -> int`, or `integer overflow`. A divisor is not zero.
    Checked(Arithmetic),
    /// `int, int -> int`, known not to overflow. A divisor is not zero.
    Exact(Arithmetic),
    /// `big, big -> big`. A divisor is not zero.
    Big(Arithmetic),
    /// `int, int -> int`, or from a left shift `integer overflow`. A count is not negative.
    Bitwise(Bitwise),
    /// `big, big -> big`. A count is not negative.
    BigBitwise(Bitwise),
    /// `int, int -> bool`; equality also takes two bools, or two pointers, which it compares as words.
    Compare(Comparison),
    /// `big, big -> bool`
    CompareBig(Comparison),
    /// `bool -> bool`
    Not,
    /// `big -> int`. A large integer becomes `i64::MIN` or `i64::MAX`.
    Narrow,
    /// `int -> big`, of an int that fits 63 bits.
    Widen,
    /// `bool ->`. Raises if it is false. In Flat nothing can catch that, so it ends the program.
    Require(Cause),

    /// `fields… -> pointer`: a new immutable object. There is at least one field, and traced ones come first.
    Construct {
        tag: u32,
    },
    /// `pointer -> value`. Core uses the tag, which the object is known to have, to follow the flow of values.
    Field {
        tag: u32,
        index: u32,
    },
    /// `pointer -> int`
    Tag(Shape),
    /// `fields… -> pointer`: like `Construct`, but one traced field is a hole, which nothing reads before a `Fill`.
    ConstructOpen {
        tag: u32,
    },
    /// `pointer, pointer ->`: writes an object's hole, once.
    Fill {
        tag: u32,
        index: u32,
    },

    /// `value -> pointer`: a new object with one mutable field.
    NewCell,
    /// `cell -> value`
    Get,
    /// `cell, value ->`
    Set,
    /// `fields… -> pointer`: like `Construct`, but only the next two may use the object's fields.
    ConstructMutable {
        tag: u32,
    },
    /// `pointer -> value`
    GetField {
        tag: u32,
        index: u32,
    },
    /// `pointer, value ->`
    SetField {
        tag: u32,
        index: u32,
    },
    /// `int, value -> array`, of a length that is not negative. Bools take a byte each.
    NewArray,
    /// `array -> int`
    Length,
    /// `array, int -> bool`
    InBounds,
    /// `array, int -> value`, in bounds.
    GetElement,
    /// `array, int, value ->`, in bounds.
    SetElement,
    /// `-> value`
    GetGlobal(GlobalId),
    /// `value ->`
    SetGlobal(GlobalId),

    Service(Service),
}

/// The tags that a value can have: first those of immediates, from zero, then those of objects.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Shape {
    pub immediates: u32,
    pub objects: u32,
}

impl Shape {
    /// From whether each alternative has any field.
    pub fn of(has_fields: impl Iterator<Item = bool> + Clone) -> Self {
        let count = |wanted| has_fields.clone().filter(|&has| has == wanted).count() as u32;
        Self { immediates: count(false), objects: count(true) }
    }
}

/// What the runtime does for a program. None gives back a value that holds a function, so flow analysis
/// need not follow them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Service {
    /// `int -> int`: the starting value of the store cell with this index; 0 or 1 for a bool.
    InitialInt,
    /// `int -> big`: the same for an integer cell under `--int big`.
    InitialBig,

    /// `-> bool`: consumes a word of input, and tells whether it is an integer.
    ReadWord,
    /// `-> int`: the integer that `ReadWord` just found, or `integer overflow`.
    WordAsInt,
    /// `-> big`
    WordAsBig,
    /// `-> bool`: consumes the rest of a line of input and adds it to the text, or gives false at the end.
    ReadLine,

    /// `int ->`: adds to the text that is being put together.
    WriteInt,
    /// `big ->`
    WriteBig,
    /// `string ->`
    WriteString,
    /// `string ->`, in quotes and with escapes.
    WriteQuoted,
    /// `->`: outputs the text and a newline, and starts a new text.
    PrintText,
    /// `-> string`: gives the text, and starts a new one.
    TakeText,
    /// `cell or array -> bool`: marks it as being printed, or gives false if it already is.
    /// Nothing is allocated while an object is marked.
    Enter,
    /// `cell or array ->`: removes the mark.
    Leave,

    /// `string, string -> string`
    Concatenate,
    /// `string, string -> bool`
    StringsEqual,
    /// `string, string -> int`: -1, 0 or 1. In UTF-8 the order of the bytes is that of the code points.
    CompareStrings,
    /// `string -> int`
    CountCharacters,
    /// `string -> int`: the code of the first character, or -1 if there is none.
    FirstCode,
    /// `int -> string`, of a code that a character has.
    NewCharacter,
    /// `string -> string list`
    Explode,
    /// `string list -> string`
    Implode,

    /// `-> int`: stands for the cause and the place of what was last raised. It is not negative, and its low byte
    /// is the [`Cause`].
    LastRaise,
    /// `int ->`: makes an earlier `LastRaise` the last one again.
    RestoreRaise,

    /// `-> int`: how many bytes a recursion that has become a loop may build, before that is a stack overflow.
    RecursionRoom,

    /// `->`: another thread may run here, unless a transaction is open.
    Yield,
    /// `int -> int`: a random number from zero up to, but not including, the operand.
    Random,
    /// `->`: opens a transaction, perhaps inside another. Output is held back while one is open.
    Begin,
    /// `->`: closes the innermost transaction. Its writes, output and choices pass to the one around it.
    Commit,
    /// `->`: undoes the innermost transaction's writes and output, and closes it.
    /// If it made a choice, the program ends with `not allowed inside await` instead.
    Rollback,
    /// `->`: records that the innermost transaction, if there is one, made a choice.
    NoteChoice,
    /// `-> bool`
    InTransaction,
    /// `cell ->`: it is about to be written. Logs the old value if a transaction is open, and wakes its watchers.
    NoteCell,
    /// `array, int ->`: the same for an element.
    NoteElement,
    /// `cell or array, int ->`: this element, or for a cell zero, is about to be read.
    NoteRead,
    /// `->`: sleeps until a write that stands changes what its failed transactions read, or ends the program with `deadlock`.
    Sleep,
}

/// What the optimiser and the back ends must know of a primitive, beyond its result.
struct Effects {
    /// It fails, or changes what a later operation sees.
    is_observable: bool,
    may_collect: bool,
    raises: Option<Cause>,
}

const PURE: Effects = Effects { is_observable: false, may_collect: false, raises: None };
const OBSERVABLE: Effects = Effects { is_observable: true, ..PURE };
const OBSERVABLE_AND_COLLECTS: Effects = Effects { may_collect: true, ..OBSERVABLE };
const ALLOCATES_FIXED_SIZE: Effects = Effects { may_collect: true, ..PURE };
/// A result that is too large for memory is an error even if it is never used.
const ALLOCATES_ANY_SIZE: Effects = OBSERVABLE_AND_COLLECTS;

impl Primitive {
    /// Whether it can be left out when its result is not used.
    pub fn is_removable(self) -> bool {
        !self.effects().is_observable
    }

    /// The exception that a `try` can catch from it, if there is one.
    pub fn raises(self) -> Option<Cause> {
        self.effects().raises
    }

    /// Whether objects may move while it runs.
    pub fn may_collect(self) -> bool {
        self.effects().may_collect
    }

    fn effects(self) -> Effects {
        match self {
            Self::Checked(Arithmetic::Remainder) | Self::Exact(_) => PURE,
            Self::Bitwise(Bitwise::ShiftLeft) => OBSERVABLE,
            Self::Bitwise(_) => PURE,
            Self::Compare(_) | Self::CompareBig(_) | Self::Not | Self::Narrow | Self::Widen => PURE,
            Self::Field { .. } | Self::Tag(_) | Self::Length | Self::InBounds => PURE,
            Self::Get | Self::GetField { .. } | Self::GetElement | Self::GetGlobal(_) => PURE,
            Self::Construct { .. } | Self::ConstructMutable { .. } | Self::NewCell => ALLOCATES_FIXED_SIZE,
            Self::ConstructOpen { .. } => ALLOCATES_FIXED_SIZE,
            Self::Checked(_) | Self::Fill { .. } => OBSERVABLE,
            Self::Require(Cause::NotAllowedInsideAwait | Cause::StackOverflow) => OBSERVABLE,
            Self::Require(cause) => Effects { raises: Some(cause), ..OBSERVABLE },
            Self::Set | Self::SetField { .. } | Self::SetElement | Self::SetGlobal(_) => OBSERVABLE,
            Self::NewArray | Self::Big(_) | Self::BigBitwise(_) => ALLOCATES_ANY_SIZE,
            Self::Service(service) => service.effects(),
        }
    }
}

impl Service {
    fn effects(self) -> Effects {
        match self {
            Self::StringsEqual | Self::CompareStrings | Self::CountCharacters | Self::FirstCode => PURE,
            Self::NewCharacter => ALLOCATES_FIXED_SIZE,
            Self::Concatenate | Self::Explode | Self::Implode => ALLOCATES_ANY_SIZE,
            Self::InitialBig | Self::WordAsBig | Self::TakeText => OBSERVABLE_AND_COLLECTS,
            // Another thread may collect.
            Self::Yield | Self::Sleep => OBSERVABLE_AND_COLLECTS,
            Self::InitialInt | Self::ReadWord | Self::ReadLine | Self::WordAsInt | Self::Random => OBSERVABLE,
            Self::WriteInt | Self::WriteBig | Self::WriteString | Self::WriteQuoted => OBSERVABLE,
            Self::PrintText | Self::Enter | Self::Leave => OBSERVABLE,
            Self::Begin | Self::Commit | Self::Rollback | Self::InTransaction => OBSERVABLE,
            Self::LastRaise | Self::RecursionRoom => PURE,
            Self::RestoreRaise => OBSERVABLE,
            Self::NoteChoice | Self::NoteCell | Self::NoteElement | Self::NoteRead => OBSERVABLE,
        }
    }
}
