//! The instruction set.

use std::any::Any;
use std::fmt;

use index_vec::define_index_type;

use crate::bitwise::Bitwise;
use crate::execution::Cause;
use crate::flat::{FunctionId, GlobalId, Service, StaticId};
use crate::runtime::layout::Elements;
use crate::syntax::{Arithmetic, Comparison};

define_index_type! {
    /// A word of the current frame.
    pub struct Slot = u32;
    DEBUG_FORMAT = "r{}";
}
define_index_type! {
    /// A place in the code.
    pub struct Label = u32;
    DEBUG_FORMAT = "@{}";
}
define_index_type! {
    pub struct TableId = u32;
    DEBUG_FORMAT = "table{}";
}
define_index_type! {
    pub struct RecipeId = u32;
    DEBUG_FORMAT = "recipe{}";
}

/// Defines [`Op`], and how the listing shows each instruction: its name and then its operands.
macro_rules! instructions {
    ($($(#[$doc:meta])* $name:ident $({ $($operand:ident: $kind:ty),* })?,)*) => {
        /// Every instruction reads all of its operands before it writes `to`.
        #[derive(Clone, Copy, Debug)]
        #[repr(u8)]
        pub enum Op {
            $($(#[$doc])* $name $({ $($operand: $kind),* })?,)*
        }

        impl Op {
            /// Where it jumps to, if it has such an operand.
            pub fn target_mut(&mut self) -> Option<&mut Label> {
                match self {
                    $(Self::$name $({ $($operand),* })? => None $($(.or(as_label($operand)))*)?,)*
                }
            }
        }

        impl fmt::Display for Op {
            fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
                let (name, operands): (_, Vec<String>) = match self {
                    $(Self::$name $({ $($operand),* })? => (stringify!($name), vec![$($($operand.show()),*)?]),)*
                };
                f.write_str(format!("{name:<18} {}", operands.join(", ")).trim_end())
            }
        }
    };
}

instructions! {
    Move { to: Slot, from: Slot },
    Constant { to: Slot, word: i64 },
    Static { to: Slot, object: StaticId },

    Add { to: Slot, left: Slot, right: Slot },
    Subtract { to: Slot, left: Slot, right: Slot },
    Multiply { to: Slot, left: Slot, right: Slot },
    Divide { to: Slot, left: Slot, right: Slot },
    Remainder { to: Slot, left: Slot, right: Slot },
    AddConstant { to: Slot, left: Slot, right: i32 },
    MultiplyConstant { to: Slot, left: Slot, right: i32 },
    /// By a positive constant.
    DivideConstant { to: Slot, left: Slot, right: i32 },
    /// By a positive constant.
    RemainderConstant { to: Slot, left: Slot, right: i32 },
    And { to: Slot, left: Slot, right: Slot },
    Or { to: Slot, left: Slot, right: Slot },
    Xor { to: Slot, left: Slot, right: Slot },
    ShiftLeft { to: Slot, left: Slot, right: Slot },
    ShiftRight { to: Slot, left: Slot, right: Slot },
    AndConstant { to: Slot, left: Slot, right: i32 },
    ShiftLeftConstant { to: Slot, left: Slot, right: i32 },
    ShiftRightConstant { to: Slot, left: Slot, right: i32 },
    Compare { comparison: Comparison, to: Slot, left: Slot, right: Slot },
    Not { to: Slot, from: Slot },
    Big { operator: Arithmetic, to: Slot, left: Slot, right: Slot },
    BigBitwise { operator: Bitwise, to: Slot, left: Slot, right: Slot },
    CompareBig { comparison: Comparison, to: Slot, left: Slot, right: Slot },
    Narrow { to: Slot, from: Slot },

    Construct { to: Slot, recipe: RecipeId },
    Field { to: Slot, object: Slot, index: u32 },
    Tag { to: Slot, from: Slot },
    SetField { object: Slot, index: u32, from: Slot },
    SetTracedField { object: Slot, index: u32, from: Slot },
    GetGlobal { to: Slot, global: GlobalId },
    SetGlobal { global: GlobalId, from: Slot },

    NewBytes { to: Slot, length: Slot, from: Slot },
    NewWords { to: Slot, length: Slot, from: Slot },
    NewPointers { to: Slot, length: Slot, from: Slot },
    InBounds { to: Slot, array: Slot, index: Slot },
    RequireInBounds { array: Slot, index: Slot },
    GetByte { to: Slot, array: Slot, index: Slot },
    GetWord { to: Slot, array: Slot, index: Slot },
    SetByte { array: Slot, index: Slot, from: Slot },
    SetWord { array: Slot, index: Slot, from: Slot },
    SetPointer { array: Slot, index: Slot, from: Slot },

    Jump { target: Label },
    IfEqual { left: Slot, right: Slot, target: Label },
    IfNotEqual { left: Slot, right: Slot, target: Label },
    IfLess { left: Slot, right: Slot, target: Label },
    IfNotLess { left: Slot, right: Slot, target: Label },
    IfEqualConstant { left: Slot, right: i32, target: Label },
    IfNotEqualConstant { left: Slot, right: i32, target: Label },
    IfLessConstant { left: Slot, right: i32, target: Label },
    IfNotLessConstant { left: Slot, right: i32, target: Label },
    Switch { subject: Slot, table: TableId },
    SwitchOnTag { subject: Slot, table: TableId },

    /// Keeps its own address in `link`. The callee's frame, with the arguments, starts just after that.
    Call { to: Slot, function: FunctionId, link: Slot },
    /// The arguments are in the first slots.
    TailCall { function: FunctionId },
    Return { from: Slot },
    /// Returns to the handler in the call's metadata.
    Propagate,
    Require { condition: Slot, cause: Cause },
    NoteRaise { cause: Cause },
    Fail { cause: Cause },
    FailAsNoted,
    Unreachable,

    /// Operands that the service does not have are `r0`.
    Service { service: Service, to: Slot, first: Slot, second: Slot },
    Yield,
    Parallel { function: FunctionId, left: Slot, right: Slot },
    Finish,
}

const _: () = assert!(size_of::<Op>() == 16);

impl Op {
    pub fn new_array(elements: Elements, to: Slot, length: Slot, from: Slot) -> Self {
        match elements {
            Elements::Bytes => Self::NewBytes { to, length, from },
            Elements::Words => Self::NewWords { to, length, from },
            Elements::Pointers => Self::NewPointers { to, length, from },
        }
    }
}

fn as_label(operand: &mut dyn Any) -> Option<&mut Label> {
    operand.downcast_mut()
}

/// How an operand looks in the listing.
trait Show {
    fn show(&self) -> String;
}

macro_rules! show {
    ($format:literal: $($kind:ty),*) => {$(
        impl Show for $kind {
            fn show(&self) -> String {
                format!($format, self)
            }
        }
    )*};
}

show!("{}": i32, i64, u32, FunctionId, GlobalId, StaticId);
show!("{:?}": Slot, Label, TableId, RecipeId, Arithmetic, Bitwise, Comparison, Cause, Service);
