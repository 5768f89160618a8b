//! The checker that debug builds run on Flat: reps, effects, and that no register is read before it is written.

use super::{Block, Exit, Function, FunctionId, Instruction, Liveness, Operand, Operation, Program, Rep};

impl Program {
    /// Panics if the program is ill-formed.
    pub fn check(&self) {
        for function in self.functions.iter().filter(|_| cfg!(debug_assertions)) {
            let checker = Checker { program: self, function };
            let is_assigned =
                Liveness::of(function).on_entry(0.into()).ones().all(|live| live < function.parameter_count);
            assert!(is_assigned, "`{}` reads a register before writing it\n{self}", function.name);
            for (id, block) in function.blocks.iter_enumerated() {
                assert!(checker.block(block), "{id} of `{}` is ill-formed\n{self}", function.name);
            }
        }
    }
}

struct Checker<'a> {
    program: &'a Program,
    function: &'a Function,
}

impl Checker<'_> {
    fn block(&self, block: &Block) -> bool {
        let raises = |instruction: &Instruction| matches!(instruction.operation, Operation::Call(callee) if self.program.functions[callee].may_raise);
        let first_raising = block.instructions.iter().position(raises);
        let expected = matches!(block.exit, Exit::IfRaised { .. }).then(|| block.instructions.len() - 1);
        first_raising == expected
            && block.instructions.iter().all(|instruction| self.instruction(instruction))
            && self.exit(&block.exit)
    }

    fn instruction(&self, instruction: &Instruction) -> bool {
        let operands = self.reps(&instruction.operands);
        let result = instruction.target.map_or(Rep::Unit, |target| self.function.registers[target].rep);
        let fits = match instruction.operation {
            Operation::Move => operands == [result],
            Operation::Primitive(primitive) => primitive.accepts(&operands, result, &self.program.globals),
            Operation::Call(callee) => self.can_call(callee, &operands, result),
            Operation::Parallel(entry) => {
                self.can_call(entry, &operands[1..], result) && !self.program.functions[entry].may_raise
            }
            Operation::NoteRaise(_) => true,
        };
        fits && (self.function.may_collect || !self.program.may_collect(instruction.operation))
    }

    fn exit(&self, exit: &Exit) -> bool {
        let (function, operands) = (self.function, self.reps(exit.operands()));
        match *exit {
            Exit::Branch { .. } => operands == [Rep::Bool],
            Exit::Switch { .. } => operands == [Rep::Int],
            Exit::Return(_) => operands.first().copied().unwrap_or(Rep::Unit) == function.result,
            Exit::TailCall(id, _) => {
                let callee = &self.program.functions[id];
                self.can_call(id, &operands, function.result)
                    && callee.may_collect <= function.may_collect
                    && callee.may_raise <= function.may_raise
            }
            Exit::Propagate => function.may_raise,
            _ => true,
        }
    }

    fn can_call(&self, callee: FunctionId, arguments: &[Rep], result: Rep) -> bool {
        let callee = &self.program.functions[callee];
        callee.result == result
            && callee
                .parameters()
                .map(|parameter| callee.registers[parameter].rep)
                .eq(arguments.iter().copied())
    }

    fn reps(&self, operands: &[Operand]) -> Vec<Rep> {
        operands.iter().map(|&operand| self.function.rep_of(operand)).collect()
    }
}
