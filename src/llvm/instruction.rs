//! What each of Flat's instructions becomes.

use inkwell::IntPredicate;

use super::function::FunctionWriter;
use super::ir::{Memory, Value};
use super::roots::{self, Safepoint};
use crate::flat::{self, Instruction, Operation, Primitive};

impl<'c> FunctionWriter<'_, 'c> {
    /// Gives the result, in which a bool may be wider than one bit.
    pub fn instruction(&self, instruction: &Instruction, safepoint: Option<&Safepoint>) -> Option<Value<'c>> {
        let operands = || self.get_all(&instruction.operands);
        match instruction.operation {
            Operation::Move => return operands().pop(),
            Operation::Call(callee) => return self.call(callee, &operands(), safepoint),
            Operation::Primitive(primitive) => return self.primitive(primitive, instruction, safepoint),
            Operation::Parallel(entry) => self.parallel(entry, &operands(), collecting(safepoint)),
            Operation::NoteRaise(cause) => {
                let site = self.unit.site(self.span, Some(cause));
                self.ir.store(self.unit.data.noted_raise, site, Memory::Runtime);
            }
        }
        None
    }

    fn primitive(
        &self,
        primitive: Primitive,
        instruction: &Instruction,
        safepoint: Option<&Safepoint>,
    ) -> Option<Value<'c>> {
        use Primitive::*;
        let ir = self.ir;
        // An allocation reads its operands itself, once a collection can no longer move them.
        let operands = if roots::allocation(instruction).is_some() {
            Vec::new()
        } else {
            self.get_all(&instruction.operands)
        };
        let (sources, target) = (&instruction.operands, || instruction.target.expect("it gives a value"));
        let mutable = |tag, index: u32| {
            let memory = Memory::Mutable(self.function.class_of(sources[0]), index as usize);
            (self.field(operands[0], tag, index as usize), memory)
        };
        let get = |(address, memory)| Some(self.load(address, target(), memory));
        let set = |(address, memory)| {
            self.store_with_barrier(address, operands[1], self.function.rep_of(sources[1]), memory);
            None
        };
        match primitive {
            Checked(_) | Exact(_) | Big(_) | Bitwise(_) | BigBitwise(_) | Compare(_) | CompareBig(_) => {
                Some(self.calculate(primitive, self.pair(&instruction.operands, &operands), safepoint))
            }
            Not => Some(ir.not(operands[0])),
            Narrow => Some(self.narrow(operands[0])),
            Widen => Some(self.widen(operands[0])),
            Require(cause) => {
                self.fail_if(ir.not(operands[0]), cause);
                None
            }

            Construct { tag } | ConstructOpen { tag } | ConstructMutable { tag } => {
                Some(self.allocate(tag, instruction, safepoint))
            }
            Field { tag, index } => get((self.field(operands[0], tag, index as usize), Memory::Immutable)),
            Tag(shape) => Some(self.tag(operands[0], shape)),
            Fill { tag, index } => {
                self.fill(self.field(operands[0], tag, index as usize), operands[1]);
                None
            }

            NewCell => Some(self.allocate(0, instruction, safepoint)),
            Get => get(mutable(0, 0)),
            Set => set(mutable(0, 0)),
            GetField { tag, index } => get(mutable(tag, index)),
            SetField { tag, index } => set(mutable(tag, index)),
            NewArray => Some(self.new_array(target(), [sources[0], sources[1]], collecting(safepoint))),
            Length => Some(self.length(sources[0])),
            InBounds => Some(ir.compare(IntPredicate::ULT, operands[1], self.length(sources[0]))),
            GetElement => Some(self.get_element(target(), [sources[0], sources[1]])),
            SetElement => {
                self.set_element([sources[0], sources[1], sources[2]]);
                None
            }
            GetGlobal(global) => get((self.unit.data.globals[global], Memory::Global)),
            SetGlobal(global) => {
                self.store(self.unit.data.globals[global], operands[0], Memory::Global);
                None
            }

            Service(flat::Service::Yield) => {
                self.yield_point(collecting(safepoint));
                None
            }
            Service(flat::Service::RecursionRoom) => Some(self.unit.read_runtime("recursion_room")),
            Service(flat::Service::LastRaise) => {
                Some(ir.load(ir.word, self.unit.data.noted_raise, Memory::Runtime))
            }
            Service(flat::Service::RestoreRaise) => {
                ir.store(self.unit.data.noted_raise, operands[0], Memory::Runtime);
                None
            }
            Service(service) => Some(self.service(service, &operands, safepoint)),
        }
    }
}

fn collecting(safepoint: Option<&Safepoint>) -> &Safepoint {
    safepoint.expect("an instruction that may collect has a safepoint")
}
