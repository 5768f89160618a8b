//! Gives each register a slot by linear scan (Poletto and Sarkar, 1999), with no spilling, since a frame
//! can be any size. Small frames are what let recursion go deep.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::RangeInclusive;

use index_vec::{IndexVec, index_vec};

use super::registers;
use crate::flat::{Function, Liveness, Register};
use crate::vm::op::Slot;

pub struct Slots {
    slots: IndexVec<Register, Slot>,
    pub count: usize,
}

impl Slots {
    /// The parameters get the first slots, in order.
    pub fn assign(function: &Function, liveness: &Liveness) -> Self {
        let mut intervals: Vec<_> = (intervals(function, liveness).into_iter_enumerated())
            .filter_map(|(register, interval)| Some((interval?, register)))
            .collect();
        intervals.sort_by_key(|(interval, _)| *interval.start());

        let mut assigned = Self { slots: index_vec![Slot::new(0); function.registers.len()], count: 0 };
        let (mut active, mut free) = (BinaryHeap::new(), BinaryHeap::new());
        for (interval, register) in intervals {
            while let Some(&Reverse((end, slot))) = active.peek()
                && end < *interval.start()
            {
                active.pop();
                free.push(Reverse(slot));
            }
            let Reverse(slot) = free.pop().unwrap_or(Reverse(Slot::new(assigned.count)));
            assigned.count = assigned.count.max(slot.index() + 1);
            assigned.slots[register] = slot;
            active.push(Reverse((*interval.end(), slot)));
        }
        assigned
    }

    pub fn of(&self, register: Register) -> Slot {
        self.slots[register]
    }
}

/// Live intervals: from the first to the last moment at which each register is live, read or written.
fn intervals(function: &Function, liveness: &Liveness) -> IndexVec<Register, Option<RangeInclusive<usize>>> {
    let mut intervals = index_vec![None::<RangeInclusive<usize>>; function.registers.len()];
    let mut now = 0;
    let mut moment = |in_use: &mut dyn Iterator<Item = Register>| {
        for register in in_use {
            let start = intervals[register].as_ref().map_or(now, |interval| *interval.start());
            intervals[register] = Some(start..=now);
        }
        now += 1;
    };
    moment(&mut function.parameters());
    for (id, block) in function.blocks.iter_enumerated() {
        moment(&mut registers(liveness.on_entry(id)));
        for instruction in &block.instructions {
            moment(&mut instruction.operands.iter().filter_map(|operand| operand.register()));
            moment(&mut instruction.target.into_iter());
        }
        moment(&mut registers(&liveness.before_exit(block)));
    }
    intervals
}
