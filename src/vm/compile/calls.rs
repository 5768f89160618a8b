//! Passing arguments.

use rustc_hash::FxHashMap;

use super::{Emitter, Step, registers};
use crate::flat::{FunctionId, Operand};
use crate::vm::op::{Op, Slot};

impl Emitter<'_> {
    /// The callee's frame overlaps the slots that are no longer needed.
    pub(super) fn call(&mut self, function: FunctionId, step: &Step, to: Slot) {
        let kept = || registers(step.after).filter(|&register| Some(register) != step.instruction.target);
        let link = kept().map(|register| self.slots.of(register) + 1).max().unwrap_or(Slot::new(0));
        self.pass(&step.instruction.operands, link + 1);
        self.emit(Op::Call { to, function, link });
        if self.program.functions[function].may_collect {
            self.record_stack_map(kept());
        }
    }

    /// Puts the arguments in the slots from `first` on, overwriting none before it has been read.
    pub(super) fn pass(&mut self, arguments: &[Operand], first: Slot) {
        self.scratch = self.scratch.max(first.index() + arguments.len());
        let spare = self.new_scratch();
        let places = || arguments.iter().enumerate().map(|(index, &argument)| (first + index, argument));
        let moves = places().filter_map(|(to, argument)| Some((to, self.slots.of(argument.register()?))));
        for (to, from) in sequentialise(moves.filter(|(to, from)| to != from).collect(), spare) {
            self.emit(Op::Move { to, from });
        }
        for (to, constant) in places().filter(|(_, argument)| argument.register().is_none()) {
            self.copy(to, constant);
        }
    }
}

/// Orders a parallel move, whose pairs `(to, from)` are meant to happen at once. Cycles go through `spare`.
///
/// ```text
/// a, b, c := b, a, a    =>    c := a; spare := a; a := b; b := spare
/// ```
fn sequentialise(moves: Vec<(Slot, Slot)>, spare: Slot) -> Vec<(Slot, Slot)> {
    let mut sources: FxHashMap<Slot, Slot> = moves.iter().copied().collect();
    let mut readers = FxHashMap::<Slot, usize>::default();
    moves.iter().for_each(|&(_, from)| *readers.entry(from).or_default() += 1);

    let mut sequence = Vec::new();
    for &(mut to, _) in &moves {
        while readers.get(&to).is_none_or(|&count| count == 0)
            && let Some(from) = sources.remove(&to)
        {
            sequence.push((to, from));
            readers.entry(from).and_modify(|count| *count -= 1);
            to = from;
        }
    }
    // Only cycles are left.
    for &(start, _) in &moves {
        if sources.contains_key(&start) {
            sequence.push((spare, start));
        }
        let mut to = start;
        while let Some(from) = sources.remove(&to) {
            sequence.push((to, if from == start { spare } else { from }));
            to = from;
        }
    }
    sequence
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_assignment_of_four_slots_happens_as_if_at_once() {
        for code in 0..5usize.pow(4) {
            let sources: [usize; 4] = std::array::from_fn(|to| code / 5usize.pow(to as u32) % 5);
            let moves = sources.iter().enumerate().filter(|&(to, &from)| to != from);
            let moves = moves.map(|(to, &from)| (Slot::new(to), Slot::new(from))).collect();
            let mut frame = [0, 1, 2, 3, 4, 5];
            for (to, from) in sequentialise(moves, Slot::new(5)) {
                frame[to.index()] = frame[from.index()];
            }
            assert_eq!(frame[..4], sources);
        }
    }
}
