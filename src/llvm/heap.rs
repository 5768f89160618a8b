//! Objects: allocation, fields and the write barrier.

use inkwell::IntPredicate;
use inkwell::values::{InstructionOpcode, PointerValue};

use super::function::FunctionWriter;
use super::ir::{Memory, Value};
use super::roots::{self, Safepoint};
use crate::flat::{Instruction, Interval, Operation, Primitive, Register, RegisterInfo, Rep};
use crate::runtime::layout::{FIELDS_OFFSET, Header, WORD, low_bits};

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
        let class = instruction.target.and_then(|target| self.function.registers[target].class);
        let is_mutable = !matches!(
            instruction.operation,
            Operation::Primitive(Primitive::Construct { .. } | Primitive::ConstructOpen { .. })
        );
        for (index, &field) in instruction.operands.iter().enumerate() {
            let memory = if is_mutable { Memory::Mutable(class, index) } else { Memory::Immutable };
            self.store(self.field(object, tag, index), self.get(field), memory);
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

    pub fn inside(&self, object: Value<'c>, tag: u32, offset: usize) -> PointerValue<'c> {
        self.ir.address(object, offset as i64 - low_bits(tag) as i64)
    }

    pub fn field(&self, object: Value<'c>, tag: u32, index: usize) -> PointerValue<'c> {
        self.inside(object, tag, FIELDS_OFFSET + index * WORD)
    }

    /// Loads a word for this register.
    pub fn load(&self, address: PointerValue<'c>, target: Register, memory: Memory) -> Value<'c> {
        let value = self.ir.load(self.ir.word, address, memory);
        let RegisterInfo { rep, range, .. } = self.function.registers[target];
        self.ir.set_range(value, if rep == Rep::Bool { Interval::new(0, 1) } else { range });
        value
    }

    pub fn store(&self, address: PointerValue<'c>, value: Value<'c>, memory: Memory) {
        self.ir.store(address, self.ir.resize(value, self.ir.word), memory);
    }

    /// Stores into an object that may be old, and tells the collector if it now points at a young one.
    pub fn store_with_barrier(&self, address: PointerValue<'c>, new: Value<'c>, rep: Rep, memory: Memory) {
        let ir = self.ir;
        if rep.is_traced() && !new.is_const() {
            let is_young = |word| self.is_young(word);
            let (old, slot) = (ir.load(ir.word, address, memory), ir.word_of(address));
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

    /// Stores into a hole. Its object is young unless a collection has just run, so one test is barrier enough.
    pub fn fill(&self, hole: PointerValue<'c>, value: Value<'c>) {
        let (ir, slot) = (self.ir, self.ir.word_of(hole));
        self.store(hole, value, Memory::Immutable);
        ir.rarely(ir.not(self.is_young(slot)), || _ = self.unit.call_runtime_rarely("remember", &[slot], 0));
    }

    fn is_young(&self, word: Value<'c>) -> Value<'c> {
        let [start, size] = ["nursery_start", "nursery_size"].map(|name| self.unit.read_runtime(name));
        self.ir.compare(IntPredicate::ULT, self.ir.binary(InstructionOpcode::Sub, word, start), size)
    }
}
