//! Changes a function by what was found in it.

use super::function::Findings;
use crate::flat::simplify::simplify_graph;
use crate::flat::{Exit, Function, Liveness, Operation, Primitive};

pub fn apply(function: &mut Function, findings: Findings) {
    for (register, interval) in findings.registers.into_iter().filter(|found| !found.1.is_empty()) {
        function.registers[register].range = interval;
    }
    for &(block, position) in findings.safe.iter().rev() {
        let instructions = &mut function.blocks[block].instructions;
        if let Operation::Primitive(Primitive::Checked(operator)) = instructions[position].operation {
            instructions[position].operation = Operation::Primitive(Primitive::Exact(operator));
        } else {
            instructions.remove(position);
        }
    }
    for (block, next) in findings.decided {
        function.blocks[block].exit = Exit::Jump(next);
    }
    simplify_graph(function);
    remove_unused_tests(function);
}

/// The conditions of the checks that have gone.
fn remove_unused_tests(function: &mut Function) {
    let liveness = Liveness::of(function);
    for block in &mut function.blocks {
        let mut live = liveness.before_exit(block);
        block.instructions.reverse();
        block.instructions.retain(|instruction| {
            let is_test = matches!(
                instruction.operation,
                Operation::Primitive(Primitive::Compare(_) | Primitive::InBounds)
            );
            let is_needed =
                !is_test || instruction.target.is_some_and(|target| live.contains(target.index()));
            Liveness::step_back(&mut live, instruction);
            is_needed
        });
        block.instructions.reverse();
    }
}
