//! The collector's roots: what is on the shadow stack at each safepoint, a place where the collector can run.
//!
//! ```text
//!                                    frame[0] = xs; frame[1] = ys
//! call f()                           call f()
//! call g(ys)                   ⟹     call g(frame[1])        the frame is [xs], which is there already
//! return xs                          return frame[0]
//! ```
//!
//! A function's frame is exactly the traced registers that are live, so it needs no descriptor, and keeps
//! nothing dead alive. The collector moves objects, so a pointer must be reloaded before its next use. Each
//! safepoint keeps as much of the last frame as still holds, and afterwards reloads only the registers that are
//! read before the next. Allocations in a row share one check, and so one safepoint.
//!
//! It relies on `may_collect` being set for every function that can reach the collector. On shadow stacks,
//! see Henderson, "Accurate garbage collection in an uncooperative environment" (2002).

use index_vec::{IndexVec, index_vec};

use crate::flat::{
    Block, BlockId, Function, Instruction, Liveness, Operation, Primitive, Program, Register, RegisterSet,
    Service,
};
use crate::runtime::layout::WORD;

/// A larger frame is saved even if the collector is not called, so that the next place can keep it.
const LARGEST_RARE_FRAME: usize = 12;
const MOST_BYTES_RESERVED: usize = 1024;

/// For each instruction of each block, its safepoint if it has one.
pub type Safepoints = IndexVec<BlockId, Vec<Option<Safepoint>>>;

#[derive(Clone)]
pub struct Safepoint {
    pub frame: Vec<Register>,
    /// How many of the first slots already hold their register's value.
    pub kept: usize,
    /// The slots to read back afterwards.
    pub reloaded: Vec<usize>,
    /// Whether saving and reloading are left to the instruction's slow path.
    pub is_rare: bool,
    /// The bytes to reserve for this allocation and those that follow it.
    pub reserved: usize,
}

/// The size of the object that an instruction allocates inline.
pub fn allocation(instruction: &Instruction) -> Option<usize> {
    let allocates = matches!(
        instruction.operation,
        Operation::Primitive(
            Primitive::Construct { .. }
                | Primitive::ConstructOpen { .. }
                | Primitive::ConstructMutable { .. }
                | Primitive::NewCell
        )
    );
    allocates.then(|| (1 + instruction.operands.len()) * WORD)
}

pub fn safepoints(program: &Program, function: &Function) -> Safepoints {
    if !function.may_collect {
        return function.blocks.iter().map(|block| vec![None; block.instructions.len()]).collect();
    }
    let liveness = Liveness::of(function);
    let mut safepoints =
        function.blocks.iter().map(|block| find(program, function, &liveness, block)).collect();
    arrange_frames(function, &liveness, &mut safepoints);
    choose_reloads(function, &mut safepoints);
    safepoints
}

/// The block's safepoints, with their frames in no particular order.
fn find(
    program: &Program,
    function: &Function,
    liveness: &Liveness,
    block: &Block,
) -> Vec<Option<Safepoint>> {
    let mut safepoints: Vec<Option<Safepoint>> = vec![None; block.instructions.len()];
    let mut live = liveness.before_exit(block);
    let traced = |live: &RegisterSet| {
        live.ones().map(Register::new).filter(|&live| function.registers[live].rep.is_traced()).collect()
    };
    let mut next = None;
    for (index, instruction) in block.instructions.iter().enumerate().rev() {
        instruction.target.into_iter().for_each(|target| live.remove(target.index()));
        if program.may_collect(instruction.operation) {
            let mut reserved = allocation(instruction).unwrap_or(0);
            if reserved > 0 {
                // An object is filled in after its room is found, so its fields must survive that.
                Liveness::read(&mut live, &instruction.operands);
                let can_share = |next: &mut Safepoint| (1..MOST_BYTES_RESERVED).contains(&next.reserved);
                reserved += next
                    .and_then(|next: usize| safepoints[next].take_if(can_share))
                    .map_or(0, |next| next.reserved);
            }
            let frame: Vec<_> = traced(&live);
            let has_fast_path = reserved > 0
                || matches!(
                    instruction.operation,
                    Operation::Primitive(
                        Primitive::Big(_) | Primitive::BigBitwise(_) | Primitive::Service(Service::Yield)
                    )
                );
            let is_rare = has_fast_path && frame.len() <= LARGEST_RARE_FRAME;
            safepoints[index] = Some(Safepoint { frame, kept: 0, reloaded: Vec::new(), is_rare, reserved });
            next = Some(index);
        }
        Liveness::read(&mut live, &instruction.operands);
    }
    safepoints
}

/// Orders each frame so that it starts with what the shadow stack is sure to hold already.
fn arrange_frames(function: &Function, liveness: &Liveness, safepoints: &mut Safepoints) {
    let (writes, loop_heads) = (function.write_counts(), function.loop_heads());
    // The blocks that can count on nothing, since a back edge was found to bring less than was assumed.
    let mut starts_empty: IndexVec<BlockId, _> = index_vec![false; function.blocks.len()];
    let mut is_settled = false;
    while !std::mem::replace(&mut is_settled, true) {
        let mut on_entry: IndexVec<BlockId, Option<Vec<Register>>> = index_vec![None; function.blocks.len()];
        for (id, block) in function.blocks.iter_enumerated() {
            let mut saved = on_entry[id].take().filter(|_| !starts_empty[id]).unwrap_or_default();
            if loop_heads.contains(id.index()) {
                keep_while(&mut saved, |register| {
                    writes[register] == 1 && liveness.on_entry(id).contains(register.index())
                });
            }
            on_entry[id] = Some(saved.clone());
            for (instruction, safepoint) in block.instructions.iter().zip(&mut safepoints[id]) {
                safepoint.iter_mut().for_each(|safepoint| safepoint.arrange(&mut saved, &writes));
                keep_while(&mut saved, |register| Some(register) != instruction.target);
            }
            for next in block.exit.successors() {
                let assumed = on_entry[next].get_or_insert_with(|| saved.clone());
                let agreed =
                    assumed.iter().zip(&saved).take_while(|(assumed, saved)| assumed == saved).count();
                if next <= id && agreed < assumed.len() {
                    (starts_empty[next], is_settled) = (true, false);
                }
                assumed.truncate(agreed);
            }
        }
    }
}

fn keep_while(saved: &mut Vec<Register>, still_holds: impl Fn(Register) -> bool) {
    saved.truncate(saved.iter().take_while(|&&register| still_holds(register)).count());
}

impl Safepoint {
    fn arrange(&mut self, saved: &mut Vec<Register>, writes: &IndexVec<Register, usize>) {
        let mut unplaced: RegisterSet = self.frame.iter().map(|register| register.index()).collect();
        keep_while(saved, |register| unplaced.contains(register.index()));
        saved.iter().for_each(|register| unplaced.remove(register.index()));
        self.kept = saved.len();
        self.frame = saved.iter().copied().chain(unplaced.ones().map(Register::new)).collect();
        // What changes goes on top, where it invalidates least.
        self.frame[self.kept..].sort_by_key(|&register| writes[register] > 1);
        if !self.is_rare {
            saved.clone_from(&self.frame);
        }
    }
}

/// Liveness again, in which saving reads a register and a safepoint that always reloads writes it.
fn choose_reloads(function: &Function, safepoints: &mut Safepoints) {
    let nothing = RegisterSet::with_capacity(function.registers.len());
    let mut on_entry: IndexVec<BlockId, _> = index_vec![nothing.clone(); function.blocks.len()];
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for (id, block) in function.blocks.iter_enumerated().rev() {
            let mut needed = nothing.clone();
            block.exit.successors().into_iter().for_each(|next| needed.union_with(&on_entry[next]));
            Liveness::read(&mut needed, block.exit.operands());
            for (instruction, safepoint) in block.instructions.iter().zip(&mut safepoints[id]).rev() {
                match safepoint {
                    Some(safepoint) => safepoint.step_back(&mut needed, instruction),
                    None => Liveness::step_back(&mut needed, instruction),
                }
            }
            changed |= needed != on_entry[id];
            on_entry[id] = needed;
        }
    }
}

impl Safepoint {
    fn step_back(&mut self, needed: &mut RegisterSet, instruction: &Instruction) {
        instruction.target.into_iter().for_each(|target| needed.remove(target.index()));
        let (read_before, read_after) = if self.reserved > 0 {
            (&[][..], &instruction.operands[..])
        } else {
            (&instruction.operands[..], &[][..])
        };
        Liveness::read(needed, read_after);
        self.reloaded =
            (0..self.frame.len()).filter(|&slot| needed.contains(self.frame[slot].index())).collect();
        if !self.is_rare {
            self.frame.iter().for_each(|register| needed.remove(register.index()));
        }
        needed.extend(self.frame[self.kept..].iter().map(|register| register.index()));
        Liveness::read(needed, read_before);
    }
}
