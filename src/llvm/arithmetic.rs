//! Arithmetic and comparison, on 64-bit integers and on those of `--int big`.

use inkwell::IntPredicate;
use inkwell::values::InstructionOpcode;

use super::function::FunctionWriter;
use super::ir::{Value, built};
use super::roots::Safepoint;
use crate::bitwise::Bitwise;
use crate::execution::Cause;
use crate::flat::{Interval, Operand, Primitive};
use crate::syntax::{Arithmetic, Comparison};

#[derive(Clone, Copy)]
pub struct Operands<'c> {
    pub left: Value<'c>,
    pub right: Value<'c>,
    /// An interval that holds both.
    range: Interval,
    /// With a constant operand, the result is computed apart from its check: more work, but less delay.
    pub plain_result: bool,
}

impl Operands<'_> {
    fn are_unsigned(self) -> bool {
        self.range.least >= 0
    }
}

/// What the processor computed, and whether that is the wrong answer.
pub struct FastPath<'c> {
    pub result: Value<'c>,
    pub failed: Value<'c>,
}

impl<'c> FunctionWriter<'_, 'c> {
    pub fn pair(&self, operands: &[Operand], values: &[Value<'c>]) -> Operands<'c> {
        let range = self.function.range_of(operands[0]).join(self.function.range_of(operands[1]));
        Operands { left: values[0], right: values[1], range, plain_result: false }
    }

    /// An arithmetic or comparing primitive, in full.
    pub fn calculate(
        &self,
        primitive: Primitive,
        operands: Operands<'c>,
        safepoint: Option<&Safepoint>,
    ) -> Value<'c> {
        let (FastPath { result, failed }, Operands { left, right, .. }) =
            (self.fast_path(primitive, operands), operands);
        match (primitive, safepoint) {
            // Later safepoints count on a frame that is always saved, even if this one cannot collect.
            _ if failed == self.ir.bool(false) && safepoint.is_none_or(|place| place.is_rare) => result,
            (Primitive::CompareBig(operator), _) => self.ir.replace_rarely(failed, result, || {
                let order = self.unit.call_runtime_rarely("big_compare", &[self.site(), left, right], 1)[0];
                self.ir.compare(predicate(operator, false), order, self.ir.int(0))
            }),
            (_, Some(safepoint)) => {
                self.call_collecting_if(failed, result, (&primitive.to_string(), &[left, right]), safepoint)
            }
            (_, None) => {
                self.fail_if(failed, Cause::IntegerOverflow);
                result
            }
        }
    }

    /// The primitive's fast path, which has no effect, and cannot trap unless it divides by zero.
    pub fn fast_path(&self, primitive: Primitive, operands: Operands<'c>) -> FastPath<'c> {
        let (ir, Operands { left, right, .. }) = (self.ir, operands);
        let sure = |result| FastPath { result, failed: ir.bool(false) };
        let if_small = |FastPath { result, failed }| FastPath {
            result,
            failed: ir.or(self.is_object(ir.or(left, right)), failed),
        };
        match primitive {
            Primitive::Checked(operator) => self.overflowing(operator, operands),
            Primitive::Exact(operator) => sure(self.exact(operator, operands)),
            Primitive::Big(operator) => if_small(self.on_small(operator, operands)),
            Primitive::Bitwise(operator) => {
                let (result, failed) = ir.bitwise(operator, left, right);
                FastPath { result, failed }
            }
            Primitive::BigBitwise(operator) => if_small(self.bitwise_on_small(operator, operands)),
            Primitive::Compare(operator) => {
                sure(ir.compare(predicate(operator, operands.are_unsigned()), left, right))
            }
            Primitive::CompareBig(operator) => {
                let as_words = sure(ir.compare(predicate(operator, false), left, right));
                // Each integer has one form, so a small one equals only the same word.
                let is_equality = matches!(operator, Comparison::Equal | Comparison::NotEqual);
                if is_equality && constant(left).or(constant(right)).is_some() {
                    as_words
                } else {
                    if_small(as_words)
                }
            }
            _ => unreachable!("{primitive} is not arithmetic"),
        }
    }

    fn overflowing(&self, operator: Arithmetic, operands: Operands<'c>) -> FastPath<'c> {
        let (ir, Operands { left, right, .. }) = (self.ir, operands);
        let intrinsic = match operator {
            Arithmetic::Add => "llvm.sadd.with.overflow",
            Arithmetic::Subtract => "llvm.ssub.with.overflow",
            Arithmetic::Multiply => "llvm.smul.with.overflow",
            Arithmetic::Divide | Arithmetic::Remainder => return self.dividing(operator, operands),
        };
        let by_constant = || self.by_constant(operator, left, constant(right)?);
        let commuted = || {
            self.by_constant(operator, right, constant(left).filter(|_| operator != Arithmetic::Subtract)?)
        };
        operands.plain_result.then(|| by_constant().or_else(commuted)).flatten().unwrap_or_else(|| {
            let (result, failed) = ir.overflowing(intrinsic, left, right);
            FastPath { result, failed }
        })
    }

    /// With a constant, the check is that the other operand is in a range.
    fn by_constant(&self, operator: Arithmetic, value: Value<'c>, constant: i64) -> Option<FastPath<'c>> {
        let (opcode, [least, greatest]) = match operator {
            Arithmetic::Add => {
                (InstructionOpcode::Add, [i64::MIN, i64::MAX].map(|end| end.saturating_sub(constant)))
            }
            Arithmetic::Subtract => {
                (InstructionOpcode::Sub, [i64::MIN, i64::MAX].map(|end| end.saturating_add(constant)))
            }
            _ if constant > 0 => (InstructionOpcode::Mul, [i64::MIN, i64::MAX].map(|end| end / constant)),
            _ => return None,
        };
        let ir = self.ir;
        let failed = ir.or(
            ir.compare(IntPredicate::SLT, value, ir.int(least)),
            ir.compare(IntPredicate::SGT, value, ir.int(greatest)),
        );
        Some(FastPath { result: ir.binary(opcode, value, ir.int(constant)), failed })
    }

    /// The processor traps on the least integer over -1, so that is divided by 1 instead.
    fn dividing(&self, operator: Arithmetic, mut operands: Operands<'c>) -> FastPath<'c> {
        let ir = self.ir;
        let mut traps = ir.bool(false);
        if !operands.are_unsigned() && constant(operands.right).is_none_or(|divisor| divisor == -1) {
            traps = ir.and(ir.equals(operands.left, i64::MIN), ir.equals(operands.right, -1));
            operands.right = ir.replace_rarely(traps, operands.right, || ir.int(1));
        }
        FastPath {
            result: self.exact(operator, operands),
            failed: if operator == Arithmetic::Divide { traps } else { ir.bool(false) },
        }
    }

    fn exact(&self, operator: Arithmetic, operands: Operands<'c>) -> Value<'c> {
        let (ir, builder, unsigned) = (self.ir, &self.ir.builder, operands.are_unsigned());
        // Dividing half words is quicker, and by a constant it needs no wide multiplication.
        let is_narrow = matches!(operator, Arithmetic::Divide | Arithmetic::Remainder)
            && operands.range.is_within(Interval::new(0, u32::MAX));
        let [left, right] = [operands.left, operands.right]
            .map(|value| if is_narrow { ir.resize(value, ir.context.i32_type()) } else { value });
        let result = built(match operator {
            // This may be in an arm that is not taken, where the ranges do not hold.
            Arithmetic::Add if operands.plain_result => builder.build_int_add(left, right, ""),
            Arithmetic::Subtract if operands.plain_result => builder.build_int_sub(left, right, ""),
            Arithmetic::Multiply if operands.plain_result => builder.build_int_mul(left, right, ""),
            Arithmetic::Add => builder.build_int_nsw_add(left, right, ""),
            Arithmetic::Subtract => builder.build_int_nsw_sub(left, right, ""),
            Arithmetic::Multiply => builder.build_int_nsw_mul(left, right, ""),
            Arithmetic::Divide if unsigned => builder.build_int_unsigned_div(left, right, ""),
            Arithmetic::Divide => builder.build_int_signed_div(left, right, ""),
            Arithmetic::Remainder if unsigned => builder.build_int_unsigned_rem(left, right, ""),
            Arithmetic::Remainder => builder.build_int_signed_rem(left, right, ""),
        });
        ir.resize(result, ir.word)
    }

    /// A small integer is its value doubled, so sums, differences and remainders need no shifting.
    /// No word that stands for an integer is -1, so dividing cannot trap, even on a pointer.
    fn on_small(&self, operator: Arithmetic, operands: Operands<'c>) -> FastPath<'c> {
        let (ir, Operands { left, right, .. }) = (self.ir, operands);
        match operator {
            // LLVM sees that a plain sum of even words is even, and drops the next test for an object.
            Arithmetic::Add | Arithmetic::Subtract => {
                self.overflowing(operator, Operands { plain_result: true, ..operands })
            }
            Arithmetic::Multiply if left.is_const() => {
                self.overflowing(operator, Operands { left: self.halve(left), ..operands })
            }
            Arithmetic::Multiply => {
                self.overflowing(operator, Operands { right: self.halve(right), ..operands })
            }
            Arithmetic::Remainder => {
                FastPath { result: self.exact(operator, operands), failed: ir.bool(false) }
            }
            Arithmetic::Divide => {
                let is_too_large = ir.and(ir.equals(left, i64::MIN), ir.equals(right, -2));
                FastPath { result: self.widen(self.exact(operator, operands)), failed: is_too_large }
            }
        }
    }

    /// Doubling commutes with all of these, but for the bit that a right shift brings down into the tag.
    fn bitwise_on_small(
        &self,
        operator: Bitwise,
        Operands { left, right, .. }: Operands<'c>,
    ) -> FastPath<'c> {
        let ir = self.ir;
        let (result, failed) =
            ir.bitwise(operator, left, if operator.is_shift() { self.halve(right) } else { right });
        FastPath {
            result: if operator == Bitwise::ShiftRight { ir.and(result, ir.int(!1)) } else { result },
            failed,
        }
    }

    pub fn narrow(&self, number: Value<'c>) -> Value<'c> {
        let ir = self.ir;
        ir.replace_rarely(self.is_object(number), self.halve(number), || {
            ir.select(ir.equals(self.header_tag(number), 0), ir.int(i64::MAX), ir.int(i64::MIN))
        })
    }

    pub fn widen(&self, number: Value<'c>) -> Value<'c> {
        self.ir.binary(InstructionOpcode::Shl, number, self.ir.int(1))
    }

    pub fn halve(&self, small: Value<'c>) -> Value<'c> {
        self.ir.binary(InstructionOpcode::AShr, small, self.ir.int(1))
    }
}

/// The number in a word that is known now. A static object's address is not.
fn constant(value: Value) -> Option<i64> {
    value.get_sign_extended_constant()
}

fn predicate(operator: Comparison, is_unsigned: bool) -> IntPredicate {
    let (signed, unsigned) = match operator {
        Comparison::Equal => (IntPredicate::EQ, IntPredicate::EQ),
        Comparison::NotEqual => (IntPredicate::NE, IntPredicate::NE),
        Comparison::Less => (IntPredicate::SLT, IntPredicate::ULT),
        Comparison::LessOrEqual => (IntPredicate::SLE, IntPredicate::ULE),
        Comparison::Greater => (IntPredicate::SGT, IntPredicate::UGT),
        Comparison::GreaterOrEqual => (IntPredicate::SGE, IntPredicate::UGE),
    };
    if is_unsigned { unsigned } else { signed }
}
