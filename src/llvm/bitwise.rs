//! Operations on the bits of a word.

use inkwell::IntPredicate;
use inkwell::values::InstructionOpcode::{AShr, Shl, Xor};

use super::ir::{Ir, Value};
use crate::bitwise::Bitwise;

impl<'c> Ir<'c> {
    /// The result, and whether it overflowed.
    pub fn bitwise(&self, operator: Bitwise, left: Value<'c>, right: Value<'c>) -> (Value<'c>, Value<'c>) {
        // LLVM gives no meaning to a shift by the whole width or more.
        let is_long = || self.compare(IntPredicate::UGT, right, self.int(63));
        let count = || self.select(is_long(), self.int(63), right);
        let result = match operator {
            Bitwise::And => self.and(left, right),
            Bitwise::Or => self.or(left, right),
            Bitwise::Xor => self.binary(Xor, left, right),
            Bitwise::ShiftRight => self.binary(AShr, left, count()),
            Bitwise::ShiftLeft => {
                let count = count();
                let shifted = self.binary(Shl, left, count);
                let kept = self.select(is_long(), self.int(0), self.binary(AShr, shifted, count));
                return (shifted, self.compare(IntPredicate::NE, kept, left));
            }
        };
        (result, self.bool(false))
    }
}
