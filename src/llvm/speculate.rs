//! If-conversion: replaces a branch between two short sums with both sums and a select, as a C compiler would.
//!
//! ```text
//! if c then x = checked_add(n, 1)            a = n + 1; b = n - 7
//! else x = checked_subtract(n, 7)      ⟹     if either overflowed then the branch as it was
//!                                            else x = select(c, a, b)
//! ```
//!
//! LLVM cannot do this, since either arm may overflow. The arms must have no effect and be unable to trap.
//! The real branch stays as the slow path, so an overflow is reported only from the arm that is taken.

use inkwell::basic_block::BasicBlock;
use rustc_hash::FxHashMap;

use super::function::FunctionWriter;
use super::ir::Value;
use crate::flat::{Block, BlockId, Exit, Instruction, Operand, Operation, Primitive, Register};
use crate::syntax::Arithmetic;

/// More operations than this cost more than a branch that is sometimes mispredicted.
const MOST_OPERATIONS: usize = 4;

type Written<'c> = FxHashMap<Register, Value<'c>>;

impl<'a, 'c> FunctionWriter<'a, 'c> {
    /// Emits the fast path if a forward branch has this shape. The real branch is to be emitted next.
    pub fn speculate(&self, condition: Value<'c>, targets: [BlockId; 2]) {
        let Some((arms, meeting)) = self.short_arms(targets) else { return };
        let slow = self.ir.new_block();
        let [then, otherwise] = arms.map(|arm| self.run_arm(arm, slow));
        // There is a way round each arm, so a register that only it writes is not live after it.
        let targets = arms.iter().flat_map(|arm| arm.iter().filter_map(|instruction| instruction.target));
        let merged = targets.filter(|&target| self.is_rewritten(target)).map(|target| {
            let value = |written: &Written<'c>| {
                written.get(&target).copied().unwrap_or_else(|| self.get(Operand::Register(target)))
            };
            (target, self.ir.select(condition, value(&then), value(&otherwise)))
        });
        merged.collect::<Vec<_>>().into_iter().for_each(|(target, value)| self.set(target, value));
        self.ir.jump(self.blocks[meeting]);
        self.ir.builder.position_at_end(slow);
    }

    /// The instructions on each way to the block where the two meet, and that block.
    fn short_arms(&self, [then, otherwise]: [BlockId; 2]) -> Option<([&'a [Instruction]; 2], BlockId)> {
        let arm = |id: BlockId| match &self.function.blocks[id] {
            Block { instructions, exit: Exit::Jump(next), .. } if self.has_only_rare_safepoints(id) => {
                Some((&instructions[..], *next))
            }
            _ => None,
        };
        let (arms, meeting) = match (arm(then), arm(otherwise)) {
            _ if then == otherwise => return None,
            (Some((first, meeting)), Some((second, same))) if meeting == same => ([first, second], meeting),
            (Some((first, meeting)), _) if meeting == otherwise => ([first, &[][..]], meeting),
            (_, Some((second, meeting))) if meeting == then => ([&[][..], second], meeting),
            _ => return None,
        };
        let mut operations =
            arms.into_iter().flatten().filter(|instruction| instruction.operation != Operation::Move);
        let is_short = (1..=MOST_OPERATIONS).contains(&operations.clone().count());
        (is_short && operations.all(is_cheap)).then_some((arms, meeting))
    }

    fn run_arm(&self, arm: &[Instruction], slow: BasicBlock<'c>) -> Written<'c> {
        let mut written = Written::default();
        for instruction in arm {
            let value = |&operand: &Operand| {
                operand
                    .register()
                    .and_then(|register| written.get(&register).copied())
                    .unwrap_or_else(|| self.get(operand))
            };
            let values: Vec<_> = instruction.operands.iter().map(value).collect();
            let mut result = values[0];
            if let Operation::Primitive(primitive) = instruction.operation {
                let mut operands = self.pair(&instruction.operands, &values);
                operands.plain_result = true;
                let fast_path = self.fast_path(primitive, operands);
                self.ir.leave_rarely(fast_path.failed, slow);
                result = fast_path.result;
            }
            written.extend(instruction.target.map(|target| (target, result)));
        }
        written
    }
}

/// Whether it is quick, and safe to run when it is not wanted.
fn is_cheap(instruction: &Instruction) -> bool {
    let operator = match instruction.operation {
        Operation::Primitive(
            Primitive::Checked(operator) | Primitive::Exact(operator) | Primitive::Big(operator),
        ) => operator,
        Operation::Primitive(Primitive::Bitwise(_) | Primitive::BigBitwise(_)) => return true,
        _ => return false,
    };
    match (operator, instruction.operands[1]) {
        (Arithmetic::Add | Arithmetic::Subtract | Arithmetic::Multiply, _) => true,
        (_, Operand::Constant(divisor)) => {
            divisor.as_int().is_some_and(|divisor| divisor > 0 && divisor.count_ones() == 1)
        }
        (_, Operand::Register(_)) => false,
    }
}
