//! Instruction selection for Flat's instructions.

// A new primitive must not compile until it has been given its bytecode.
#![deny(clippy::wildcard_enum_match_arm)]

use super::{Emitter, Step, immediate, registers};
use crate::bitwise::Bitwise;
use crate::execution::Cause;
use crate::flat::{Instruction, Operand, Operation, Primitive, Rep, Service};
use crate::runtime::layout::{Elements, Header};
use crate::syntax::Arithmetic;
use crate::vm::bytecode::Recipe;
use crate::vm::op::{Op, Slot};

impl Emitter<'_> {
    /// Compiles the first step, and the second with it if the two make a superinstruction. Gives the rest.
    pub(super) fn instructions<'s>(&mut self, steps: &'s [Step<'s>]) -> &'s [Step<'s>] {
        if let [first, second, rest @ ..] = steps
            && second.consumes(first)
            && self.fuse(first, second.instruction)
        {
            return rest;
        }
        let target = steps[0].instruction.target.map(|register| self.slots.of(register));
        self.instruction(&steps[0], target);
        &steps[1..]
    }

    fn fuse(&mut self, first: &Step, second: &Instruction) -> bool {
        const BOUNDS_CHECK: Operation = Operation::Primitive(Primitive::Require(Cause::IndexOutOfRange));
        match (first.instruction.operation, second.operation) {
            (Operation::Primitive(Primitive::InBounds), BOUNDS_CHECK) => {
                self.span = second.span;
                let [array, index] = self.read_all(&first.instruction.operands);
                self.emit(Op::RequireInBounds { array, index });
            }
            (_, Operation::Move) => {
                self.instruction(first, second.target.map(|register| self.slots.of(register)))
            }
            _ => return false,
        }
        true
    }

    fn instruction(&mut self, step: &Step, target: Option<Slot>) {
        let Instruction { operation, operands, .. } = step.instruction;
        // A result that there is no use for goes to a slot that nothing reads.
        let to = target.unwrap_or(Slot::new(self.slots.count));
        let op = match *operation {
            Operation::Move => return self.copy(to, operands[0]),
            Operation::Call(callee) => return self.call(callee, step, to),
            Operation::Primitive(primitive) => self.primitive(primitive, to, step.instruction),
            Operation::NoteRaise(cause) => Op::NoteRaise { cause },
            Operation::Parallel(function) => {
                let [left, right] = self.read_all(operands);
                Op::Parallel { function, left, right }
            }
        };
        self.emit(op);
        if self.program.may_collect(*operation) {
            self.record_stack_map(registers(step.before));
        }
    }

    fn primitive(&mut self, primitive: Primitive, to: Slot, instruction: &Instruction) -> Op {
        let (function, operands) = (self.function, &instruction.operands);
        let rep = |index: usize| function.rep_of(operands[index]);
        let mut slot = |index: usize| self.read(operands[index]);
        match primitive {
            Primitive::Checked(operator) | Primitive::Exact(operator) => {
                self.arithmetic(operator, to, operands[0], operands[1])
            }
            Primitive::Big(operator) => Op::Big { operator, to, left: slot(0), right: slot(1) },
            Primitive::Bitwise(operator) => self.bitwise(operator, to, operands[0], operands[1]),
            Primitive::BigBitwise(operator) => Op::BigBitwise { operator, to, left: slot(0), right: slot(1) },
            Primitive::Compare(comparison) => Op::Compare { comparison, to, left: slot(0), right: slot(1) },
            Primitive::CompareBig(comparison) => {
                Op::CompareBig { comparison, to, left: slot(0), right: slot(1) }
            }
            Primitive::Not => Op::Not { to, from: slot(0) },
            Primitive::Narrow => Op::Narrow { to, from: slot(0) },
            Primitive::Widen => Op::MultiplyConstant { to, left: slot(0), right: 2 },
            Primitive::Require(cause) => Op::Require { condition: slot(0), cause },

            Primitive::Construct { tag }
            | Primitive::ConstructOpen { tag }
            | Primitive::ConstructMutable { tag } => self.construct(tag, to, operands),
            Primitive::Field { index, .. } | Primitive::GetField { index, .. } => {
                Op::Field { to, object: slot(0), index }
            }
            Primitive::Tag(_) => Op::Tag { to, from: slot(0) },

            Primitive::NewCell => self.construct(0, to, operands),
            Primitive::Get | Primitive::Length => Op::Field { to, object: slot(0), index: 0 },
            Primitive::Set => set_field(rep(1), slot(0), 0, slot(1)),
            Primitive::SetField { index, .. } | Primitive::Fill { index, .. } => {
                set_field(rep(1), slot(0), index, slot(1))
            }
            Primitive::NewArray => Op::new_array(elements(rep(1)), to, slot(0), slot(1)),
            Primitive::InBounds => Op::InBounds { to, array: slot(0), index: slot(1) },
            Primitive::GetElement => {
                let result = instruction.target.map_or(Rep::Unit, |target| function.registers[target].rep);
                match elements(result) {
                    Elements::Bytes => Op::GetByte { to, array: slot(0), index: slot(1) },
                    Elements::Words | Elements::Pointers => {
                        Op::GetWord { to, array: slot(0), index: slot(1) }
                    }
                }
            }
            Primitive::SetElement => {
                let [array, index, from] = [0, 1, 2].map(slot);
                match elements(rep(2)) {
                    Elements::Bytes => Op::SetByte { array, index, from },
                    Elements::Words => Op::SetWord { array, index, from },
                    Elements::Pointers => Op::SetPointer { array, index, from },
                }
            }
            Primitive::GetGlobal(global) => Op::GetGlobal { to, global },
            Primitive::SetGlobal(global) => Op::SetGlobal { global, from: slot(0) },

            Primitive::Service(Service::Yield) => Op::Yield,
            Primitive::Service(service) => {
                let [first, second] = self.read_all(operands);
                Op::Service { service, to, first, second }
            }
        }
    }

    /// Slots that hold the operands, and then `r0`s.
    fn read_all<const N: usize>(&mut self, operands: &[Operand]) -> [Slot; N] {
        assert!(operands.len() <= N, "the instruction has room for only {N} operands");
        std::array::from_fn(|index| operands.get(index).map_or(Slot::new(0), |&operand| self.read(operand)))
    }

    fn arithmetic(&mut self, operator: Arithmetic, to: Slot, left: Operand, right: Operand) -> Op {
        use Arithmetic::{Add, Divide, Multiply, Remainder, Subtract};
        let swap = matches!(operator, Add | Multiply) && immediate(left).is_some();
        let (left, right) = if swap { (self.read(right), left) } else { (self.read(left), right) };
        match (operator, immediate(right)) {
            (Add, Some(right)) => Op::AddConstant { to, left, right },
            (Subtract, Some(right)) => Op::AddConstant { to, left, right: -right },
            (Multiply, Some(right)) => Op::MultiplyConstant { to, left, right },
            (Divide, Some(right @ 1..)) => Op::DivideConstant { to, left, right },
            (Remainder, Some(right @ 1..)) => Op::RemainderConstant { to, left, right },
            (Add, None) => Op::Add { to, left, right: self.read(right) },
            (Subtract, None) => Op::Subtract { to, left, right: self.read(right) },
            (Multiply, None) => Op::Multiply { to, left, right: self.read(right) },
            (Divide, _) => Op::Divide { to, left, right: self.read(right) },
            (Remainder, _) => Op::Remainder { to, left, right: self.read(right) },
        }
    }

    fn bitwise(&mut self, operator: Bitwise, to: Slot, left: Operand, right: Operand) -> Op {
        let left = self.read(left);
        match (operator, immediate(right)) {
            (Bitwise::And, Some(right)) => Op::AndConstant { to, left, right },
            (Bitwise::ShiftLeft, Some(right)) => Op::ShiftLeftConstant { to, left, right },
            (Bitwise::ShiftRight, Some(right)) => Op::ShiftRightConstant { to, left, right },
            (Bitwise::And, None) => Op::And { to, left, right: self.read(right) },
            (Bitwise::Or, _) => Op::Or { to, left, right: self.read(right) },
            (Bitwise::Xor, _) => Op::Xor { to, left, right: self.read(right) },
            (Bitwise::ShiftLeft, None) => Op::ShiftLeft { to, left, right: self.read(right) },
            (Bitwise::ShiftRight, None) => Op::ShiftRight { to, left, right: self.read(right) },
        }
    }

    fn construct(&mut self, tag: u32, to: Slot, operands: &[Operand]) -> Op {
        let pointers = operands.iter().filter(|&&operand| self.function.rep_of(operand).is_traced()).count();
        let fields = operands.iter().map(|&operand| self.read(operand)).collect();
        let header = Header::fields(tag, operands.len(), pointers);
        Op::Construct { to, recipe: self.output.recipes.push(Recipe { header, fields }) }
    }
}

fn set_field(rep: Rep, object: Slot, index: u32, from: Slot) -> Op {
    if rep.is_traced() {
        Op::SetTracedField { object, index, from }
    } else {
        Op::SetField { object, index, from }
    }
}

fn elements(rep: Rep) -> Elements {
    match rep {
        Rep::Unit | Rep::Bool => Elements::Bytes,
        Rep::Int => Elements::Words,
        Rep::Big | Rep::Pointer => Elements::Pointers,
    }
}
