//! Instruction selection for the ends of blocks.

use super::{Emitter, immediate};
use crate::flat::{Block, BlockId, Constant, Exit, Instruction, Operand, Operation, Primitive};
use crate::syntax::Comparison;
use crate::vm::bytecode::Table;
use crate::vm::op::{Label, Op, Slot};

/// `left comparison right`
#[derive(Clone, Copy)]
pub(super) struct Condition(Operand, Comparison, Operand);

/// The work of a block's last instruction, when the exit does it too.
#[derive(Clone, Copy)]
pub(super) enum FusedTest {
    Holds(Condition),
    TagOf(Operand),
}

impl Emitter<'_> {
    /// The block's last instruction, if it serves only the exit, which can do its work too.
    pub(super) fn test_for_exit(&self, block: &Block) -> Option<FusedTest> {
        let Instruction { operation: Operation::Primitive(primitive), operands, target, .. } =
            block.instructions.last()?
        else {
            return None;
        };
        let result = (*target)?;
        let test = match (*primitive, &block.exit) {
            (Primitive::Compare(comparison), Exit::Branch { .. }) => {
                FusedTest::Holds(Condition(operands[0], comparison, operands[1]))
            }
            (Primitive::Not, Exit::Branch { .. }) => {
                FusedTest::Holds(Condition::is_true(operands[0]).negated())
            }
            (Primitive::Tag(_), Exit::Switch { .. }) => FusedTest::TagOf(operands[0]),
            // Not fusing is always right.
            _ => return None,
        };
        let is_read_later = |&next: &BlockId| self.liveness.on_entry(next).contains(result.index());
        (block.exit.operands() == [Operand::Register(result)]
            && !block.exit.successors().iter().any(is_read_later))
        .then_some(test)
    }

    /// `next` is the block that follows in the code.
    pub(super) fn exit(&mut self, exit: &Exit, test: Option<FusedTest>, next: BlockId) {
        let op = match *exit {
            Exit::Jump(target) => return self.jump(target, next),
            Exit::Branch { condition, then, otherwise } => {
                let condition = match test {
                    Some(FusedTest::Holds(fused)) => fused,
                    Some(FusedTest::TagOf(_)) | None => Condition::is_true(condition),
                };
                return self.branch(condition, then, otherwise, next);
            }
            Exit::Switch { ref cases, default, .. } if cases.is_empty() => return self.jump(default, next),
            Exit::Switch { subject, ref cases, default } => {
                let cases = cases.iter().map(|&(case, target)| (case, label(target))).collect();
                let table = self.output.tables.push(Table { cases, default: label(default) });
                match test {
                    Some(FusedTest::TagOf(value)) => Op::SwitchOnTag { subject: self.read(value), table },
                    Some(FusedTest::Holds(_)) | None => Op::Switch { subject: self.read(subject), table },
                }
            }
            Exit::IfRaised { raised, returned } => {
                self.last_metadata().handler = Some(label(raised));
                return self.jump(returned, next);
            }
            Exit::Return(value) => Op::Return { from: value.map_or(Slot::new(0), |value| self.read(value)) },
            Exit::TailCall(function, ref arguments) => {
                self.pass(arguments, Slot::new(0));
                Op::TailCall { function }
            }
            Exit::Propagate => Op::Propagate,
            Exit::Fail(cause) => Op::Fail { cause },
            Exit::FailAsNoted => Op::FailAsNoted,
            Exit::Unreachable => Op::Unreachable,
        };
        self.emit(op);
    }

    fn jump(&mut self, target: BlockId, next: BlockId) {
        if target != next {
            self.emit(Op::Jump { target: label(target) });
        }
    }

    fn branch(&mut self, condition: Condition, then: BlockId, otherwise: BlockId, next: BlockId) {
        let (condition, taken, not_taken) =
            if then == next { (condition.negated(), otherwise, then) } else { (condition, then, otherwise) };
        let op = self.jump_if(condition, label(taken));
        self.emit(op);
        self.jump(not_taken, next);
    }

    fn jump_if(&mut self, Condition(left, comparison, right): Condition, target: Label) -> Op {
        let left = self.read(left);
        if let Some(right) = immediate(right) {
            return match comparison {
                Comparison::Equal => Op::IfEqualConstant { left, right, target },
                Comparison::NotEqual => Op::IfNotEqualConstant { left, right, target },
                Comparison::Less => Op::IfLessConstant { left, right, target },
                Comparison::GreaterOrEqual => Op::IfNotLessConstant { left, right, target },
                Comparison::LessOrEqual => Op::IfLessConstant { left, right: right + 1, target },
                Comparison::Greater => Op::IfNotLessConstant { left, right: right + 1, target },
            };
        }
        let right = self.read(right);
        match comparison {
            Comparison::Equal => Op::IfEqual { left, right, target },
            Comparison::NotEqual => Op::IfNotEqual { left, right, target },
            Comparison::Less => Op::IfLess { left, right, target },
            Comparison::GreaterOrEqual => Op::IfNotLess { left, right, target },
            Comparison::Greater => Op::IfLess { left: right, right: left, target },
            Comparison::LessOrEqual => Op::IfNotLess { left: right, right: left, target },
        }
    }
}

impl Condition {
    fn is_true(truth: Operand) -> Self {
        Self(truth, Comparison::NotEqual, Operand::Constant(Constant::Bool(false)))
    }

    fn negated(self) -> Self {
        let opposite = match self.1 {
            Comparison::Equal => Comparison::NotEqual,
            Comparison::NotEqual => Comparison::Equal,
            Comparison::Less => Comparison::GreaterOrEqual,
            Comparison::GreaterOrEqual => Comparison::Less,
            Comparison::Greater => Comparison::LessOrEqual,
            Comparison::LessOrEqual => Comparison::Greater,
        };
        Self(self.0, opposite, self.2)
    }
}

fn label(block: BlockId) -> Label {
    Label::new(block.index())
}
