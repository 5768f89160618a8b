//! Sign analysis: which ints are never negative, found for the whole program at once.
//!
//! ```text
//! r0 = 1; r0 = checked_multiply(r0, 5)       r0 is never negative
//! r1 = checked_subtract(r0, 1)         ⟹     r1 may be
//! ```
//!
//! Checked arithmetic cannot wrap, so sums, products and quotients of such ints are such ints too. They can be
//! divided and compared as unsigned, which is cheaper and makes `i < n` a bounds check. The analysis ignores
//! order and branches: a register counts only if every write to it does, and a load from the heap never does.

use rustc_hash::{FxHashMap, FxHashSet};

use super::graph::reachable;
use super::{Exit, FunctionId, GlobalId, Instruction, Operand, Operation, Primitive, Program, Register};
use crate::bitwise::Bitwise;
use crate::syntax::Arithmetic;

pub struct Signs {
    maybe_negative: FxHashSet<Place>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Place {
    /// A value of which nothing is known.
    Unknown,
    Register(FunctionId, Register),
    Result(FunctionId),
    Global(GlobalId),
}

/// From each place to those that may be negative if it is.
#[derive(Default)]
struct Dependences(FxHashMap<Place, Vec<Place>>);

impl Signs {
    pub fn of(program: &Program) -> Self {
        let mut dependences = Dependences::default();
        for (id, function) in program.functions.iter_enumerated() {
            function.instructions().for_each(|instruction| dependences.instruction(id, instruction));
            for block in &function.blocks {
                match &block.exit {
                    Exit::Return(value) => dependences.flow(id, value.as_slice(), Place::Result(id)),
                    Exit::TailCall(callee, arguments) => {
                        dependences.arguments(id, *callee, arguments);
                        dependences.add(Place::Result(*callee), Place::Result(id));
                    }
                    _ => {}
                }
            }
        }
        Self { maybe_negative: reachable(vec![Place::Unknown], &dependences.0) }
    }

    pub fn is_non_negative(&self, function: FunctionId, operand: Operand) -> bool {
        place(function, operand).is_none_or(|place| !self.maybe_negative.contains(&place))
    }
}

/// `None` for a constant that is not negative.
fn place(function: FunctionId, operand: Operand) -> Option<Place> {
    match operand {
        Operand::Register(register) => Some(Place::Register(function, register)),
        Operand::Constant(constant) => {
            constant.as_int().is_none_or(|number| number < 0).then_some(Place::Unknown)
        }
    }
}

impl Dependences {
    fn instruction(&mut self, function: FunctionId, instruction: &Instruction) {
        let operands = &instruction.operands[..];
        match instruction.operation {
            Operation::Call(callee) => self.arguments(function, callee, operands),
            Operation::Primitive(Primitive::SetGlobal(global)) => {
                self.flow(function, operands, Place::Global(global))
            }
            _ => {}
        }
        let Some(target) = instruction.target.map(|target| Place::Register(function, target)) else { return };
        match instruction.operation {
            Operation::Move => self.flow(function, operands, target),
            Operation::Call(callee) => self.add(Place::Result(callee), target),
            Operation::Primitive(Primitive::GetGlobal(global)) => self.add(Place::Global(global), target),
            Operation::Primitive(Primitive::Length | Primitive::Tag(_)) => {}
            Operation::Primitive(
                Primitive::Checked(operator) | Primitive::Exact(operator) | Primitive::Big(operator),
            ) => match operator {
                Arithmetic::Add | Arithmetic::Multiply | Arithmetic::Divide => {
                    self.flow(function, operands, target)
                }
                Arithmetic::Remainder => self.flow(function, &operands[..1], target),
                Arithmetic::Subtract => self.add(Place::Unknown, target),
            },
            Operation::Primitive(Primitive::Bitwise(operator) | Primitive::BigBitwise(operator)) => {
                match operator {
                    // A mask that is not negative clears the sign.
                    Bitwise::And if operands.iter().any(|&operand| place(function, operand).is_none()) => {}
                    Bitwise::And | Bitwise::Or | Bitwise::Xor => self.flow(function, operands, target),
                    Bitwise::ShiftLeft | Bitwise::ShiftRight => self.flow(function, &operands[..1], target),
                }
            }
            // Safe for any operation: nothing is assumed of its result.
            _ => self.add(Place::Unknown, target),
        }
    }

    fn arguments(&mut self, caller: FunctionId, callee: FunctionId, arguments: &[Operand]) {
        for (index, argument) in arguments.iter().enumerate() {
            self.flow(caller, std::slice::from_ref(argument), Place::Register(callee, Register::new(index)));
        }
    }

    fn flow(&mut self, function: FunctionId, operands: &[Operand], to: Place) {
        operands.iter().filter_map(|&operand| place(function, operand)).for_each(|from| self.add(from, to));
    }

    fn add(&mut self, from: Place, to: Place) {
        self.0.entry(from).or_default().push(to);
    }
}
