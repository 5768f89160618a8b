//! Arrays. One of ints that are known to be small is packed: to the runtime it is a sequence of bytes.
//!
//! ```text
//! array(3, 0), which only ever holds 0 to 1000    ⟹    [header | length 6 | 00 00, 00 00, 00 00]
//! ```

use inkwell::types::IntType;
use inkwell::values::{InstructionOpcode, PointerValue};

use super::function::FunctionWriter;
use super::ir::{Memory, Value, built};
use super::roots::Safepoint;
use crate::flat::{Interval, Operand, Register, Rep};
use crate::runtime::layout::{ELEMENTS_OFFSET, Elements};

#[derive(Clone, Copy)]
struct Packing<'c> {
    ty: IntType<'c>,
    range: Interval,
}

impl<'c> Packing<'c> {
    fn log_of_bytes(self) -> i64 {
        (self.ty.get_bit_width() / 8).ilog2().into()
    }
}

impl<'c> FunctionWriter<'_, 'c> {
    fn packing(&self, array: Operand) -> Option<Packing<'c>> {
        let (context, range) =
            (self.ir.context, *self.unit.program.elements.get(&self.function.class_of(array)?)?);
        let fits = |ty: &IntType| {
            let count = 1_i64 << ty.get_bit_width();
            range.is_within(Interval::new(0, count - 1))
                || range.is_within(Interval::new(-count / 2, count / 2 - 1))
        };
        [context.i8_type(), context.i16_type(), context.i32_type()]
            .into_iter()
            .find(fits)
            .map(|ty| Packing { ty, range })
    }

    /// How elements of this rep are stored, unless they are whole words.
    fn storage(&self, array: Operand, rep: Rep) -> Option<Packing<'c>> {
        let bools = Packing { ty: self.ir.context.i8_type(), range: Interval::new(0, 1) };
        if rep == Rep::Bool { Some(bools) } else { self.packing(array) }
    }

    pub fn new_array(
        &self,
        target: Register,
        [length, value]: [Operand; 2],
        safepoint: &Safepoint,
    ) -> Value<'c> {
        let (ir, length, word) = (self.ir, self.get(length), self.ir.resize(self.get(value), self.ir.word));
        let (name, kind, shift) = match (self.packing(Operand::Register(target)), self.function.rep_of(value))
        {
            (Some(packing), _) => ("new_packed_array", packing.log_of_bytes(), packing.log_of_bytes()),
            (None, Rep::Unit | Rep::Bool) => ("new_array", Elements::Bytes as i64, 0),
            (None, Rep::Int) => ("new_array", Elements::Words as i64, 0),
            (None, Rep::Big | Rep::Pointer) => ("new_array", Elements::Pointers as i64, 0),
        };
        let array = self.call_collecting(name, &[length, word, ir.int(kind)], safepoint);
        // The runtime has written this already. Seeing it, LLVM can prove indices in bounds.
        let stored = built(ir.builder.build_int_nuw_mul(length, ir.int(1 << shift), ""));
        self.store(self.field(array, 0, 0), stored, Memory::Length);
        array
    }

    pub fn length(&self, array: Operand) -> Value<'c> {
        let ir = self.ir;
        let stored = ir.load(ir.word, self.field(self.get(array), 0, 0), Memory::Length);
        // Knowing this, LLVM drops checks on sums of indices.
        ir.set_range(stored, Interval::LENGTH);
        let shift = self.packing(array).map_or(0, Packing::log_of_bytes);
        ir.binary(InstructionOpcode::LShr, stored, ir.int(shift))
    }

    pub fn get_element(&self, target: Register, [array, index]: [Operand; 2]) -> Value<'c> {
        let (ir, memory) = (self.ir, Memory::Element(self.function.class_of(array)));
        let Some(Packing { ty, range }) = self.storage(array, self.function.registers[target].rep) else {
            return self.load(self.element(array, index, ir.word), target, memory);
        };
        let value = ir.load(ty, self.element(array, index, ty), memory);
        ir.set_range(value, range);
        built(ir.builder.build_int_cast_sign_flag(value, ir.word, range.least < 0, ""))
    }

    pub fn set_element(&self, [array, index, value]: [Operand; 3]) {
        let (ir, rep, memory) =
            (self.ir, self.function.rep_of(value), Memory::Element(self.function.class_of(array)));
        match self.storage(array, rep) {
            Some(Packing { ty, .. }) => {
                ir.store(self.element(array, index, ty), ir.resize(self.get(value), ty), memory)
            }
            None => {
                self.store_with_barrier(self.element(array, index, ir.word), self.get(value), rep, memory)
            }
        }
    }

    fn element(&self, array: Operand, index: Operand, ty: IntType<'c>) -> PointerValue<'c> {
        self.ir.element(ty, self.inside(self.get(array), 0, ELEMENTS_OFFSET), self.get(index))
    }
}
