//! Liveness analysis: which registers hold a value that is still to be read.
//!
//! ```text
//!                                    live: {r0, r1}
//! r2 = checked_add(r0, 1)            live: {r1, r2}
//! tail f(r1, r2)
//! ```
//!
//! It is the usual backward data-flow analysis, iterated to its least fixed point: a register is live if any
//! path reads it before writing it. Blocks are in reverse postorder, so going through them backwards takes
//! few rounds.

use fixedbitset::FixedBitSet;
use index_vec::{IndexVec, index_vec};

use super::{Block, BlockId, Function, Instruction, Operand};

/// Registers, by index.
pub type RegisterSet = FixedBitSet;

/// Dense sets are affordable because long code is split into functions of bounded size.
pub struct Liveness {
    on_entry: IndexVec<BlockId, RegisterSet>,
}

impl Liveness {
    pub fn of(function: &Function) -> Self {
        let nothing = RegisterSet::with_capacity(function.registers.len());
        let mut liveness = Self { on_entry: index_vec![nothing; function.blocks.len()] };
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for (id, block) in function.blocks.iter_enumerated().rev() {
                let mut live = liveness.before_exit(block);
                for instruction in block.instructions.iter().rev() {
                    Self::step_back(&mut live, instruction);
                }
                changed |= live != liveness.on_entry[id];
                liveness.on_entry[id] = live;
            }
        }
        liveness
    }

    pub fn on_entry(&self, block: BlockId) -> &RegisterSet {
        &self.on_entry[block]
    }

    /// What is live after the block's last instruction.
    pub fn before_exit(&self, block: &Block) -> RegisterSet {
        let mut live = RegisterSet::with_capacity(self.on_entry[0].len());
        for successor in block.exit.successors() {
            live.union_with(&self.on_entry[successor]);
        }
        Self::read(&mut live, block.exit.operands());
        live
    }

    /// Turns what is live after the instruction into what is live before it.
    pub fn step_back(live: &mut RegisterSet, instruction: &Instruction) {
        if let Some(target) = instruction.target {
            live.remove(target.index());
        }
        Self::read(live, &instruction.operands);
    }

    pub fn read(live: &mut RegisterSet, operands: &[Operand]) {
        live.extend(
            operands.iter().filter_map(|operand| operand.register()).map(|register| register.index()),
        );
    }
}
