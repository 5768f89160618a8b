//! What each of Flat's instructions becomes.

use inkwell::IntPredicate;

use super::function::FunctionWriter;
use super::ir::{Memory, Value};
use super::roots::Safepoint;
use crate::flat::{Instruction, Operation, Primitive, Rep, Service};

impl<'c> FunctionWriter<'_, 'c> {
    /// Gives the result, in which a bool may be wider than one bit.
    pub fn instruction(&self, instruction: &Instruction, safepoint: Option<&Safepoint>) -> Option<Value<'c>> {
        let operands = || self.get_all(&instruction.operands);
        match instruction.operation {
            Operation::Move => return operands().pop(),
            Operation::Call(callee) => return self.call(callee, &operands(), safepoint),
            Operation::Primitive(Primitive::Construct { tag }) => {
                return Some(self.allocate(tag, instruction, safepoint));
            }
            Operation::Primitive(Primitive::NewCell) => {
                return Some(self.allocate(0, instruction, safepoint));
            }
            Operation::Primitive(
                primitive @ (Primitive::Checked(_)
                | Primitive::Exact(_)
                | Primitive::Big(_)
                | Primitive::Compare(_)
                | Primitive::CompareBig(_)),
            ) => {
                return Some(self.calculate(
                    primitive,
                    self.pair(&instruction.operands, &operands()),
                    safepoint,
                ));
            }
            Operation::Primitive(primitive) => {
                // What is loaded or stored is the result, or else the last operand.
                let value = instruction.operands.last().map(|&last| self.function.rep_of(last));
                let result = instruction.target.map(|target| self.function.registers[target].rep);
                let rep = if primitive == Primitive::NewArray { value } else { result.or(value) };
                return self.primitive(primitive, &operands(), rep.unwrap_or(Rep::Unit), safepoint);
            }
            Operation::Parallel(entry) => self.parallel(entry, &operands(), collecting(safepoint)),
            Operation::NoteRaise(cause) => {
                self.ir.store(
                    self.unit.data.noted_raise,
                    self.unit.site(self.span, Some(cause)),
                    Memory::Runtime,
                );
            }
        }
        None
    }

    fn primitive(
        &self,
        primitive: Primitive,
        operands: &[Value<'c>],
        rep: Rep,
        safepoint: Option<&Safepoint>,
    ) -> Option<Value<'c>> {
        let ir = self.ir;
        Some(match (primitive, operands) {
            (Primitive::Not, &[truth]) => ir.not(truth),
            (Primitive::Narrow, &[number]) => self.narrow(number),
            (Primitive::Widen, &[number]) => self.widen(number),
            (Primitive::Field { index, .. }, &[object]) => {
                self.load(self.field(object, index as usize), rep, Memory::Immutable)
            }
            (Primitive::Tag(shape), &[value]) => self.tag(value, shape),
            (Primitive::Get, &[cell]) => self.load(self.field(cell, 0), rep, Memory::Cell(rep)),
            (Primitive::NewArray, &[length, value]) => {
                self.new_array(length, value, rep, collecting(safepoint))
            }
            (Primitive::Length, &[array]) => self.length(array),
            (Primitive::InBounds, &[array, index]) => {
                ir.compare(IntPredicate::ULT, index, self.length(array))
            }
            (Primitive::GetElement, &[array, index]) => {
                self.load(self.element(array, index, rep), rep, Memory::Element(rep))
            }
            (Primitive::GetGlobal(global), _) => {
                self.load(self.unit.data.globals[global], rep, Memory::Global)
            }
            (Primitive::Service(service), _) if service != Service::Yield => {
                self.service(service, operands, safepoint)
            }
            _ => {
                self.effect(primitive, operands, rep, safepoint);
                return None;
            }
        })
    }

    fn effect(&self, primitive: Primitive, operands: &[Value<'c>], rep: Rep, safepoint: Option<&Safepoint>) {
        match (primitive, operands) {
            (Primitive::Require(cause), &[truth]) => self.fail_if(self.ir.not(truth), cause),
            (Primitive::Set, &[cell, value]) => {
                self.overwrite(self.field(cell, 0), value, rep, Memory::Cell(rep))
            }
            (Primitive::SetElement, &[array, index, value]) => {
                self.overwrite(self.element(array, index, rep), value, rep, Memory::Element(rep));
            }
            (Primitive::SetGlobal(global), &[value]) => {
                self.store(self.unit.data.globals[global], value, Memory::Global)
            }
            (Primitive::Service(Service::Yield), _) => self.offer_switch(collecting(safepoint)),
            _ => unreachable!("{primitive} does not take {} operands", operands.len()),
        }
    }
}

fn collecting(safepoint: Option<&Safepoint>) -> &Safepoint {
    safepoint.expect("an instruction that may collect has a safepoint")
}
