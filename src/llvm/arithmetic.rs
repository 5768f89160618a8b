//! Arithmetic and comparison, on 64-bit integers and on those of `--int big`.

use inkwell::IntPredicate;
use inkwell::values::InstructionOpcode;

use super::function::FunctionWriter;
use super::ir::{Value, built};
use super::roots::Safepoint;
use crate::execution::Cause;
use crate::flat::Primitive;
use crate::syntax::{Arithmetic, Comparison};

impl<'c> FunctionWriter<'_, 'c> {
    pub fn checked(&self, operator: Arithmetic, left: Value<'c>, right: Value<'c>) -> Value<'c> {
        let (result, overflowed) = self.overflowing(operator, left, right);
        self.fail_if(overflowed, Cause::IntegerOverflow);
        result
    }

    /// The result, which means nothing if the operation overflowed, and whether it did.
    fn overflowing(&self, operator: Arithmetic, left: Value<'c>, right: Value<'c>) -> (Value<'c>, Value<'c>) {
        let ir = self.ir;
        match operator {
            Arithmetic::Add => ir.overflowing("llvm.sadd.with.overflow", left, right),
            Arithmetic::Subtract => ir.overflowing("llvm.ssub.with.overflow", left, right),
            Arithmetic::Multiply => ir.overflowing("llvm.smul.with.overflow", left, right),
            // The processor traps on the least integer over -1, so that is divided by 1 instead.
            Arithmetic::Divide | Arithmetic::Remainder => {
                let traps = ir.and(ir.equals(left, i64::MIN), ir.equals(right, -1));
                let result = self.exact(operator, left, ir.replace_rarely(traps, right, || ir.int(1)));
                (result, if operator == Arithmetic::Divide { traps } else { ir.bool(false) })
            }
        }
    }

    pub fn exact(&self, operator: Arithmetic, left: Value<'c>, right: Value<'c>) -> Value<'c> {
        let builder = &self.ir.builder;
        built(match operator {
            Arithmetic::Add => builder.build_int_nsw_add(left, right, ""),
            Arithmetic::Subtract => builder.build_int_nsw_sub(left, right, ""),
            Arithmetic::Multiply => builder.build_int_nsw_mul(left, right, ""),
            Arithmetic::Divide => builder.build_int_signed_div(left, right, ""),
            Arithmetic::Remainder => builder.build_int_signed_rem(left, right, ""),
        })
    }

    pub fn compare(&self, operator: Comparison, left: Value<'c>, right: Value<'c>) -> Value<'c> {
        let predicate = match operator {
            Comparison::Equal => IntPredicate::EQ,
            Comparison::NotEqual => IntPredicate::NE,
            Comparison::Less => IntPredicate::SLT,
            Comparison::LessOrEqual => IntPredicate::SLE,
            Comparison::Greater => IntPredicate::SGT,
            Comparison::GreaterOrEqual => IntPredicate::SGE,
        };
        self.ir.compare(predicate, left, right)
    }

    /// A small integer is its value doubled, so sums, differences and remainders need no shifting.
    pub fn big(
        &self,
        operator: Arithmetic,
        left: Value<'c>,
        right: Value<'c>,
        safepoint: &Safepoint,
    ) -> Value<'c> {
        let ir = self.ir;
        let (result, overflowed) = match operator {
            Arithmetic::Add | Arithmetic::Subtract => self.overflowing(operator, left, right),
            Arithmetic::Multiply if left.is_const() => self.overflowing(operator, self.halve(left), right),
            Arithmetic::Multiply => self.overflowing(operator, left, self.halve(right)),
            // No word that stands for an integer is -1, so this cannot trap even on a pointer.
            Arithmetic::Remainder => (self.exact(operator, left, right), ir.bool(false)),
            Arithmetic::Divide => {
                let quotient = self.exact(operator, left, right);
                self.overflowing(Arithmetic::Add, quotient, quotient)
            }
        };
        let is_large = ir.or(self.is_object(ir.or(left, right)), overflowed);
        self.call_collecting_if(
            is_large,
            result,
            (&Primitive::Big(operator).to_string(), &[left, right]),
            safepoint,
        )
    }

    pub fn compare_big(&self, operator: Comparison, left: Value<'c>, right: Value<'c>) -> Value<'c> {
        let (ir, as_words) = (self.ir, self.compare(operator, left, right));
        // Each integer has one form, so a small one equals only the same word.
        let is_small = |value: Value<'c>| value.get_sign_extended_constant().is_some();
        if matches!(operator, Comparison::Equal | Comparison::NotEqual) && (is_small(left) || is_small(right))
        {
            return as_words;
        }
        ir.replace_rarely(self.is_object(ir.or(left, right)), as_words, || {
            let order = self.unit.call_runtime_rarely("big_compare", &[self.site(), left, right], 1)[0];
            self.compare(operator, order, ir.int(0))
        })
    }

    pub fn narrow(&self, number: Value<'c>) -> Value<'c> {
        let ir = self.ir;
        ir.replace_rarely(self.is_object(number), self.halve(number), || {
            ir.select(ir.equals(self.header_tag(number), 0), ir.int(i64::MAX), ir.int(i64::MIN))
        })
    }

    pub fn widen(&self, number: Value<'c>) -> Value<'c> {
        self.exact(Arithmetic::Multiply, number, self.ir.int(2))
    }

    fn halve(&self, small: Value<'c>) -> Value<'c> {
        self.ir.binary(InstructionOpcode::AShr, small, self.ir.int(1))
    }
}
