//! Flat's verifier: reps, effects, and that no register is read before it is written.

#[cfg(test)]
mod tests;

use index_vec::{IndexVec, index_vec};

use super::print::Printer;
use super::{
    Block, BlockId, Exit, Function, FunctionId, Instruction, Operand, Operation, Program, RegisterSet, Rep,
};
use crate::core::Separated;
use crate::verify::{self, Fault, Verdict, ensure};

impl Program {
    /// Panics if the verifiers are on and the program is ill-formed.
    pub fn assert_valid(&self) {
        if verify::is_on()
            && let Err(fault) = self.verify()
        {
            panic!("ill-formed Flat: {fault}\n{self}");
        }
    }

    fn verify(&self) -> Result<(), Fault> {
        for (id, function) in self.functions.iter_enumerated() {
            let verifier = Verifier { program: self, id, function };
            for (block, unwritten) in unwritten_on_entry(function).into_iter_enumerated() {
                verifier.block(block, unwritten)?;
            }
        }
        Ok(())
    }
}

/// For each block, the registers that some path to it does not write.
fn unwritten_on_entry(function: &Function) -> IndexVec<BlockId, RegisterSet> {
    let mut on_entry: IndexVec<BlockId, _> =
        index_vec![RegisterSet::with_capacity(function.registers.len()); function.blocks.len()];
    on_entry[0].insert_range(function.parameter_count..);
    // One pass will do: a back edge goes to a block that dominates it, and so brings nothing new.
    for (id, block) in function.blocks.iter_enumerated() {
        let mut unwritten = on_entry[id].clone();
        block
            .instructions
            .iter()
            .filter_map(|instruction| instruction.target)
            .for_each(|target| unwritten.remove(target.index()));
        block.exit.successors().into_iter().for_each(|next| on_entry[next].union_with(&unwritten));
    }
    on_entry
}

struct Verifier<'a> {
    program: &'a Program,
    id: FunctionId,
    function: &'a Function,
}

impl Verifier<'_> {
    fn block(&self, id: BlockId, mut unwritten: RegisterSet) -> Result<(), Fault> {
        let (block, printer) =
            (&self.function.blocks[id], Printer { program: self.program, function: self.function });
        let fault = |text, problem| Fault {
            function: printer.name(self.id),
            instruction: format!("{id}: {text}"),
            problem,
        };
        for (index, instruction) in block.instructions.iter().enumerate() {
            let is_tested =
                index + 1 == block.instructions.len() && matches!(block.exit, Exit::IfRaised { .. });
            self.instruction(instruction, is_tested, &unwritten)
                .map_err(|problem| fault(printer.instruction(instruction), problem))?;
            instruction.target.into_iter().for_each(|target| unwritten.remove(target.index()));
        }
        self.exit(block, &unwritten).map_err(|problem| fault(printer.exit(&block.exit), problem))
    }

    /// `is_tested` tells whether [`Exit::IfRaised`] comes next.
    fn instruction(&self, instruction: &Instruction, is_tested: bool, unwritten: &RegisterSet) -> Verdict {
        let operands = self.read(&instruction.operands, unwritten)?;
        let result = instruction.target.map_or(Rep::Unit, |target| self.function.registers[target].rep);
        match instruction.operation {
            Operation::Move => ensure(operands == [result], "a move changes the rep")?,
            Operation::Primitive(primitive) => primitive.verify(&operands, result, &self.program.globals)?,
            Operation::Call(callee) => self.call(callee, &operands, result)?,
            Operation::Parallel(entry) => {
                self.call(entry, &operands[1..], result)?;
                ensure(!self.program.functions[entry].may_raise, "a thread may raise")?;
            }
            Operation::NoteRaise(_) => {}
        }
        ensure(is_tested || !self.may_raise(instruction), "it may raise, and nothing tests that")?;
        self.collects(self.program.may_collect(instruction.operation))
    }

    fn exit(&self, block: &Block, unwritten: &RegisterSet) -> Verdict {
        let (function, operands) = (self.function, self.read(block.exit.operands(), unwritten)?);
        match block.exit {
            Exit::Branch { .. } => ensure(operands == [Rep::Bool], "the condition should be bool"),
            Exit::Switch { .. } => ensure(operands == [Rep::Int], "the subject should be int"),
            Exit::IfRaised { .. } => ensure(
                block.instructions.last().is_some_and(|last| self.may_raise(last)),
                "it does not follow a call that may raise",
            ),
            Exit::Return(_) => ensure(
                operands.first().copied().unwrap_or(Rep::Unit) == function.result,
                format_args!("the result should be {}", function.result),
            ),
            Exit::TailCall(callee, _) => {
                self.call(callee, &operands, function.result)?;
                self.collects(self.program.functions[callee].may_collect)?;
                self.propagates(self.program.functions[callee].may_raise)
            }
            Exit::Propagate => self.propagates(true),
            Exit::Jump(_) | Exit::Fail(_) | Exit::FailAsNoted | Exit::Unreachable => Ok(()),
        }
    }

    fn call(&self, callee: FunctionId, arguments: &[Rep], result: Rep) -> Verdict {
        let callee = &self.program.functions[callee];
        let parameters: Vec<_> =
            callee.parameters().map(|parameter| callee.registers[parameter].rep).collect();
        ensure(
            parameters == arguments && callee.result == result,
            format_args!("the callee takes ({}) to {}", Separated(&parameters), callee.result),
        )
    }

    fn may_raise(&self, instruction: &Instruction) -> bool {
        matches!(instruction.operation, Operation::Call(callee) if self.program.functions[callee].may_raise)
    }

    fn collects(&self, may: bool) -> Verdict {
        ensure(!may || self.function.may_collect, "it may collect, and the function is not marked so")
    }

    fn propagates(&self, may: bool) -> Verdict {
        ensure(!may || self.function.may_raise, "it may raise, and the function is not marked so")
    }

    /// The reps of operands, which must have been written.
    fn read(&self, operands: &[Operand], unwritten: &RegisterSet) -> Verdict<Vec<Rep>> {
        for register in operands.iter().filter_map(|operand| operand.register()) {
            ensure(
                !unwritten.contains(register.index()),
                format_args!("{register} may not have been written"),
            )?;
        }
        Ok(operands.iter().map(|&operand| self.function.rep_of(operand)).collect())
    }
}
