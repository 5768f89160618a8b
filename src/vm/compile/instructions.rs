//! Instruction selection for Flat's instructions.

use super::{Emitter, Step, immediate, registers};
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

    /// Slots that hold the operands, and then `r0`s.
    fn read_all<const N: usize>(&mut self, operands: &[Operand]) -> [Slot; N] {
        std::array::from_fn(|index| operands.get(index).map_or(Slot::new(0), |&operand| self.read(operand)))
    }

    fn primitive(&mut self, primitive: Primitive, to: Slot, instruction: &Instruction) -> Op {
        let operands = &instruction.operands;
        match primitive {
            Primitive::Checked(operator) | Primitive::Exact(operator) => {
                self.arithmetic(operator, to, operands[0], operands[1])
            }
            Primitive::Construct { tag } => self.construct(tag, to, operands),
            Primitive::NewCell => self.construct(0, to, operands),
            _ => {
                let slots = self.read_all(operands);
                let content = match primitive {
                    Primitive::GetElement => instruction.target.map(Operand::Register),
                    _ => operands.last().copied(),
                };
                select(primitive, to, slots, content.map_or(Rep::Unit, |value| self.function.rep_of(value)))
            }
        }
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

    fn construct(&mut self, tag: u32, to: Slot, operands: &[Operand]) -> Op {
        let pointers = operands.iter().filter(|&&operand| self.function.rep_of(operand).is_traced()).count();
        let fields = operands.iter().map(|&operand| self.read(operand)).collect();
        let header = Header::fields(tag, operands.len(), pointers);
        Op::Construct { to, recipe: self.output.recipes.push(Recipe { header, fields }) }
    }
}

/// For a primitive whose operands are all in slots. `stored` is the rep of what a cell or an array holds.
fn select(primitive: Primitive, to: Slot, [first, second, third]: [Slot; 3], stored: Rep) -> Op {
    let (left, right) = (first, second);
    let (array, index) = (first, second);
    match primitive {
        Primitive::Big(operator) => Op::Big { operator, to, left, right },
        Primitive::Compare(comparison) => Op::Compare { comparison, to, left, right },
        Primitive::CompareBig(comparison) => Op::CompareBig { comparison, to, left, right },
        Primitive::Not => Op::Not { to, from: first },
        Primitive::Narrow => Op::Narrow { to, from: first },
        Primitive::Widen => Op::MultiplyConstant { to, left, right: 2 },
        Primitive::Require(cause) => Op::Require { condition: first, cause },
        Primitive::Field { index, .. } => Op::Field { to, object: first, index },
        Primitive::Get | Primitive::Length => Op::Field { to, object: first, index: 0 },
        Primitive::Tag(_) => Op::Tag { to, from: first },
        Primitive::Set if stored.is_traced() => Op::SetTracedCell { cell: first, from: second },
        Primitive::Set => Op::SetCell { cell: first, from: second },
        Primitive::NewArray => Op::new_array(elements(stored), to, first, second),
        Primitive::InBounds => Op::InBounds { to, array, index },
        Primitive::GetElement if stored == Rep::Bool => Op::GetByte { to, array, index },
        Primitive::GetElement => Op::GetWord { to, array, index },
        Primitive::SetElement => match elements(stored) {
            Elements::Bytes => Op::SetByte { array, index, from: third },
            Elements::Words => Op::SetWord { array, index, from: third },
            Elements::Pointers => Op::SetPointer { array, index, from: third },
        },
        Primitive::GetGlobal(global) => Op::GetGlobal { to, global },
        Primitive::SetGlobal(global) => Op::SetGlobal { global, from: first },
        Primitive::Service(Service::Yield) => Op::Yield,
        Primitive::Service(service) => Op::Service { service, to, first, second },
        Primitive::Checked(_) | Primitive::Exact(_) | Primitive::Construct { .. } | Primitive::NewCell => {
            unreachable!("{primitive:?} chooses its own operands")
        }
    }
}

fn elements(rep: Rep) -> Elements {
    match rep {
        Rep::Unit | Rep::Bool => Elements::Bytes,
        Rep::Int => Elements::Words,
        Rep::Big | Rep::Pointer => Elements::Pointers,
    }
}
