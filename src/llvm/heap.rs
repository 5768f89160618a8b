//! Objects: allocation, fields, elements and the write barrier.

use inkwell::IntPredicate;
use inkwell::types::IntType;
use inkwell::values::{InstructionOpcode, PointerValue};

use super::function::FunctionWriter;
use super::ir::{Memory, Value, built};
use super::roots::{self, Safepoint};
use crate::flat::{Instruction, Operation, Primitive, Rep};
use crate::runtime::layout::{ELEMENTS_OFFSET, Elements, FIELDS_OFFSET, Header, WORD, low_bits};

/// No address space has room for a longer array. Knowing that, LLVM drops checks on sums of indices.
const LONGEST_ARRAY: i64 = 1 << 56;

impl<'c> FunctionWriter<'_, 'c> {
    /// With no safepoint, an earlier allocation has reserved the room.
    pub fn allocate(&self, tag: u32, instruction: &Instruction, safepoint: Option<&Safepoint>) -> Value<'c> {
        safepoint.into_iter().for_each(|safepoint| self.reserve(safepoint));
        let size = roots::allocation(instruction).expect("the instruction allocates");
        self.reserved.set(self.reserved.get() - size);
        let object = self.ir.add(self.hp(), (self.reserved.get() + low_bits(tag)) as i64);

        let reps = instruction.operands.iter().map(|&field| self.function.rep_of(field));
        let header = Header::fields(tag, reps.len(), reps.clone().filter(|rep| rep.is_traced()).count());
        self.store(self.inside(object, tag, 0), self.ir.int(header.0 as i64), Memory::Immutable);
        let is_cell = instruction.operation == Operation::Primitive(Primitive::NewCell);
        for (index, (&field, rep)) in instruction.operands.iter().zip(reps).enumerate() {
            self.store(
                self.field(object, tag, index),
                self.get(field),
                if is_cell { Memory::Cell(rep) } else { Memory::Immutable },
            );
        }
        object
    }

    fn reserve(&self, safepoint: &Safepoint) {
        let (ir, bytes) = (self.ir, safepoint.reserved as i64);
        let hp = ir.add(self.hp(), -bytes);
        let is_full = ir.compare(IntPredicate::ULT, hp, self.unit.read_runtime("heap_limit"));
        self.set_hp(self.slow_path(is_full, hp, safepoint, || {
            let arguments = [hp, self.roots(safepoint.frame.len()), ir.int(bytes), self.site()];
            self.unit.call_runtime_rarely("collect", &arguments, 1)[0]
        }));
        self.reserved.set(safepoint.reserved);
    }

    pub fn new_array(
        &self,
        length: Value<'c>,
        value: Value<'c>,
        rep: Rep,
        safepoint: &Safepoint,
    ) -> Value<'c> {
        let elements = match rep {
            Rep::Unit | Rep::Bool => Elements::Bytes,
            Rep::Int => Elements::Words,
            Rep::Big | Rep::Pointer => Elements::Pointers,
        };
        let ir = self.ir;
        let array = self.call_collecting(
            "new_array",
            &[length, ir.resize(value, ir.word), ir.int(elements as i64)],
            safepoint,
        );
        // The runtime has written this already. Seeing it, LLVM can prove indices in bounds.
        self.store(self.field(array, 0, 0), length, Memory::Length);
        array
    }

    fn inside(&self, object: Value<'c>, tag: u32, offset: usize) -> PointerValue<'c> {
        self.ir.address(object, offset as i64 - low_bits(tag) as i64)
    }

    pub fn field(&self, object: Value<'c>, tag: u32, index: usize) -> PointerValue<'c> {
        self.inside(object, tag, FIELDS_OFFSET + index * WORD)
    }

    pub fn element(&self, array: Value<'c>, index: Value<'c>, rep: Rep) -> PointerValue<'c> {
        self.ir.element(self.width(Memory::Element(rep)), self.inside(array, 0, ELEMENTS_OFFSET), index)
    }

    pub fn length(&self, array: Value<'c>) -> Value<'c> {
        let length = self.ir.load(self.ir.word, self.field(array, 0, 0), Memory::Length);
        self.ir.set_range(length, 0, LONGEST_ARRAY);
        length
    }

    fn width(&self, memory: Memory) -> IntType<'c> {
        if matches!(memory, Memory::Element(Rep::Bool)) { self.ir.context.i8_type() } else { self.ir.word }
    }

    pub fn load(&self, address: PointerValue<'c>, rep: Rep, memory: Memory) -> Value<'c> {
        let value = self.ir.load(self.width(memory), address, memory);
        if rep == Rep::Bool {
            self.ir.set_range(value, 0, 2);
        }
        value
    }

    pub fn store(&self, address: PointerValue<'c>, value: Value<'c>, memory: Memory) {
        self.ir.store(address, self.ir.resize(value, self.width(memory)), memory);
    }

    /// Stores into an object that may be old, and tells the collector if it now points at a young one.
    pub fn store_with_barrier(&self, address: PointerValue<'c>, new: Value<'c>, rep: Rep, memory: Memory) {
        let ir = self.ir;
        if rep.is_traced() && !new.is_const() {
            let (start, size) =
                (self.unit.read_runtime("nursery_start"), self.unit.read_runtime("nursery_size"));
            let is_young =
                |word| ir.compare(IntPredicate::ULT, ir.binary(InstructionOpcode::Sub, word, start), size);
            let (old, slot) =
                (self.load(address, rep, memory), built(ir.builder.build_ptr_to_int(address, ir.word, "")));
            // A slot that held a young object is remembered already. A small integer can look like one.
            let was_young =
                if rep == Rep::Big { ir.and(is_young(old), self.is_object(old)) } else { is_young(old) };
            let is_new_link = ir.and(is_young(new), ir.not(ir.or(was_young, is_young(slot))));
            self.store(address, new, memory);
            ir.rarely(is_new_link, || _ = self.unit.call_runtime_rarely("remember", &[slot], 0));
        } else {
            self.store(address, new, memory);
        }
    }
}
