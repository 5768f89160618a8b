//! The intervals in one function, given those of the summaries.
//!
//! ```text
//! i = 0                              the back edge brings    [1, 1], [1, 255], [1, 32767], and then, with no
//! while i < 1000 do i = i + 1                                widening, [1, 1000]
//! ```

use index_vec::{IndexVec, index_vec};
use rustc_hash::{FxHashMap, FxHashSet};

use super::state::{Interpreter, State};
use super::summaries::{Accesses, Place, Summaries};
use crate::flat::{
    Block, BlockId, Exit, Function, FunctionId, Interval, Liveness, Operation, Primitive, Register,
    RegisterSet,
};

/// After so many passes a loop's registers are taken to hold anything, so deep nests take little time.
const MOST_PASSES: usize = 32;

pub struct Solver<'a> {
    id: FunctionId,
    function: &'a Function,
    liveness: Liveness,
    /// For the head of each loop, the registers that the loop writes.
    changing: FxHashMap<BlockId, RegisterSet>,
    /// Summaries only grow, so each solution starts where the last one ended.
    assumed: BackEdges,
}

#[derive(Default)]
pub struct Findings {
    pub accesses: Accesses,
    /// All that each register is ever given.
    pub registers: FxHashMap<Register, Interval>,
    /// The instructions whose check cannot fail, by block and position.
    pub safe: Vec<(BlockId, usize)>,
    /// The blocks that always go on to the same block.
    pub decided: Vec<(BlockId, BlockId)>,
}

/// What the back edges bring to each loop's head.
type BackEdges = FxHashMap<BlockId, State>;

impl<'a> Solver<'a> {
    pub fn new((id, function): (FunctionId, &'a Function)) -> Self {
        let (liveness, changing) = (Liveness::of(function), written_in_loops(function));
        Self { id, function, liveness, changing, assumed: BackEdges::default() }
    }

    pub fn solve(&mut self, summaries: &Summaries) -> Findings {
        for passes in 0.. {
            let (findings, brought) = self.pass(summaries, &self.assumed);
            if brought.is_empty() {
                return findings;
            }
            let mut is_settled = true;
            for (head, state) in &brought {
                for (&register, &interval) in state {
                    let old =
                        self.assumed.entry(*head).or_default().entry(register).or_insert(Interval::EMPTY);
                    if !interval.is_within(*old) {
                        *old = if passes < MOST_PASSES { old.widen(interval) } else { Interval::FULL };
                        is_settled = false;
                    }
                }
            }
            if is_settled {
                // What was brought is true too, and may be less than what was assumed.
                return self.pass(summaries, &brought).0;
            }
        }
        unreachable!("a bound can move only a few times")
    }

    fn pass(&self, summaries: &Summaries, assumed: &BackEdges) -> (Findings, BackEdges) {
        let (mut findings, mut brought, mut accesses) =
            (Findings::default(), BackEdges::default(), Accesses::default());
        let mut entries: IndexVec<BlockId, Option<State>> = index_vec![None; self.function.blocks.len()];
        entries[0] = Some(State::default());
        for (id, block) in self.function.blocks.iter_enumerated() {
            let Some(mut state) = entries[id].take() else { continue };
            join_into(&mut state, assumed.get(&id).into_iter().flatten());
            let (function, writers) = (self.function, FxHashMap::default());
            let mut machine = Interpreter { function, summaries, accesses: &mut accesses, state, writers };
            self.run_block(id, &mut machine, &mut findings);
            let edges = self.leave(block, machine);
            if let (Exit::Branch { .. } | Exit::Switch { .. }, [(only, _)]) = (&block.exit, &edges[..]) {
                findings.decided.push((id, *only));
            }
            for (next, state) in edges {
                let live =
                    state.iter().filter(|entry| self.liveness.on_entry(next).contains(entry.0.index()));
                if next > id {
                    join_into(entries[next].get_or_insert_default(), live);
                } else {
                    let changed = live.filter(|entry| self.changing[&next].contains(entry.0.index()));
                    join_into(brought.entry(next).or_default(), changed);
                }
            }
        }
        (Findings { accesses, ..findings }, brought)
    }

    fn run_block<'m>(&self, id: BlockId, machine: &mut Interpreter<'m>, findings: &mut Findings) {
        let mut record = |register: Register, machine: &Interpreter| {
            join_into(&mut findings.registers, machine.state.get_key_value(&register));
        };
        for parameter in self.function.parameters().filter(|_| id == 0) {
            let interval = machine.read(Place::Parameter(self.id, parameter));
            machine.set(parameter, interval);
            record(parameter, machine);
        }
        for (position, instruction) in machine.function.blocks[id].instructions.iter().enumerate() {
            let operand = |index: usize| machine.get(instruction.operands[index]);
            let is_safe = match instruction.operation {
                Operation::Primitive(Primitive::Checked(operator)) => {
                    operand(0).arithmetic(operator, operand(1)).1
                }
                Operation::Primitive(Primitive::Require(_)) => operand(0) == Interval::only(1),
                _ => false,
            };
            findings.safe.extend(is_safe.then_some((id, position)));
            machine.run(position, instruction);
            instruction.target.into_iter().for_each(|target| record(target, machine));
        }
    }

    /// The edges that can be taken, each with its state.
    fn leave(&self, block: &Block, mut machine: Interpreter) -> Vec<(BlockId, State)> {
        let before = machine.state.clone();
        let mut edge = |next: BlockId, assume: &dyn Fn(&mut Interpreter) -> bool| {
            machine.state.clone_from(&before);
            assume(&mut machine).then(|| (next, std::mem::take(&mut machine.state)))
        };
        let result = match block.exit {
            Exit::Branch { condition, then, otherwise } => {
                let arms = [(then, true), (otherwise, false)].into_iter();
                return arms
                    .filter_map(|(next, holds)| edge(next, &|it| it.assume(condition, holds)))
                    .collect();
            }
            Exit::Switch { subject, ref cases, default } => {
                let arms = cases.iter().map(|&(case, next)| (next, Interval::only(case)));
                let arms = arms.chain([(default, Interval::FULL)]);
                return arms
                    .filter_map(|(next, values)| edge(next, &|it| it.restrict(subject, values)))
                    .collect();
            }
            Exit::Return(value) => value.map_or(Interval::FULL, |value| machine.get(value)),
            Exit::TailCall(callee, ref arguments) => machine.call(callee, arguments),
            _ => return block.exit.successors().into_iter().map(|next| (next, before.clone())).collect(),
        };
        machine.accesses.write(Place::Result(self.id), result);
        Vec::new()
    }
}

fn join_into<'a>(state: &mut State, other: impl IntoIterator<Item = (&'a Register, &'a Interval)>) {
    for (&register, &interval) in other {
        let known = state.entry(register).or_insert(interval);
        *known = known.join(interval);
    }
}

/// A loop's blocks are those that lead to a back edge without passing its head.
fn written_in_loops(function: &Function) -> FxHashMap<BlockId, RegisterSet> {
    let mut predecessors: IndexVec<BlockId, Vec<BlockId>> = index_vec![Vec::new(); function.blocks.len()];
    for (id, block) in function.blocks.iter_enumerated() {
        block.exit.successors().into_iter().for_each(|next| predecessors[next].push(id));
    }
    let written = |head: BlockId| {
        let mut pending: Vec<_> = predecessors[head].iter().copied().filter(|&latch| latch >= head).collect();
        let mut body = FxHashSet::from_iter([head]);
        while let Some(block) = pending.pop() {
            if body.insert(block) {
                pending.extend(&predecessors[block]);
            }
        }
        let instructions = body.into_iter().flat_map(|block| &function.blocks[block].instructions);
        (head, instructions.filter_map(|instruction| Some(instruction.target?.index())).collect())
    };
    function.loop_heads().ones().map(BlockId::new).map(written).collect()
}
