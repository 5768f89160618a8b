//! Questions about the call graph, which is exact, since every call names its target.
//!
//! ```text
//! f: tail g()                        f and g are on a cycle of tail calls
//! g: call h(); tail f()        ⟹     f, g and h may collect
//! h: new_cell(0)
//! ```

use std::hash::Hash;

use index_vec::IndexVec;
use petgraph::graph::DiGraph;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Block, Exit, Function, FunctionId, Operation, Program};

/// All that can be reached from `starts`, they included.
pub fn reachable<T: Copy + Eq + Hash>(mut starts: Vec<T>, edges: &FxHashMap<T, Vec<T>>) -> FxHashSet<T> {
    let mut reached = FxHashSet::default();
    while let Some(node) = starts.pop() {
        if reached.insert(node) {
            starts.extend(edges.get(&node).into_iter().flatten());
        }
    }
    reached
}

/// Sets `may_collect` on each function that allocates or switches threads, or calls one that does.
pub fn find_collecting(program: &mut Program) {
    let (mut collecting, mut callers) = (Vec::new(), FxHashMap::<_, Vec<_>>::default());
    for (id, function) in program.functions.iter_enumerated() {
        if function.instructions().any(|instruction| program.may_collect(instruction.operation)) {
            collecting.push(id);
        }
        function
            .callees()
            .chain(function.tail_callees())
            .for_each(|callee| callers.entry(callee).or_default().push(id));
    }
    for id in reachable(collecting, &callers) {
        program.functions[id].may_collect = true;
    }
}

/// How a function can come to be called again. Functions on one cycle have the same number for it.
#[derive(Clone, Copy)]
pub struct Recursion {
    /// By calls of any kind.
    pub cycle: Option<usize>,
    /// By tail calls alone. Only these can repeat without end, so only these must be jumps.
    pub tail_cycle: Option<usize>,
    /// Whether it makes a tail call to a function on its `cycle`.
    pub has_recursive_tail_call: bool,
}

struct Call {
    caller: FunctionId,
    callee: FunctionId,
    is_in_loop: bool,
}

fn edges<'a>(calls: impl Iterator<Item = &'a Call>) -> FxHashMap<FunctionId, Vec<FunctionId>> {
    let mut edges = FxHashMap::<_, Vec<_>>::default();
    calls.for_each(|call| edges.entry(call.caller).or_default().push(call.callee));
    edges
}

impl Program {
    pub fn recursion(&self) -> IndexVec<FunctionId, Recursion> {
        let cycles = self.cycles(|function| function.callees().chain(function.tail_callees()).collect());
        let tail_cycles = self.cycles(|function| function.tail_callees().collect());
        let recursion = |(id, function): (FunctionId, &Function)| Recursion {
            cycle: cycles[id],
            tail_cycle: tail_cycles[id],
            has_recursive_tail_call: cycles[id].is_some()
                && function.tail_callees().any(|callee| cycles[callee] == cycles[id]),
        };
        self.functions.iter_enumerated().map(recursion).collect()
    }

    /// `main`, and each function whose one call is in such a function and in none of its loops.
    pub fn run_at_most_once(&self) -> FxHashSet<FunctionId> {
        let (calls, mut counts) = (self.calls(), FxHashMap::<_, usize>::default());
        calls.iter().for_each(|call| *counts.entry(call.callee).or_default() += 1);
        let only_calls = calls.iter().filter(|call| !call.is_in_loop && counts[&call.callee] == 1);
        reachable(vec![self.main], &edges(only_calls))
    }

    /// The functions that a loop or a recursion can call, directly or not.
    pub fn repeated(&self) -> FxHashSet<FunctionId> {
        let (calls, recursion) = (self.calls(), self.recursion());
        let repeats = |call: &&Call| call.is_in_loop || recursion[call.caller].cycle.is_some();
        reachable(calls.iter().filter(repeats).map(|call| call.callee).collect(), &edges(calls.iter()))
    }

    fn calls(&self) -> Vec<Call> {
        let mut calls = Vec::new();
        for (caller, function) in self.functions.iter_enumerated() {
            // Going backwards, the earliest block that a jump seen so far goes to.
            let mut loop_start = function.blocks.next_idx();
            for (id, block) in function.blocks.iter_enumerated().rev() {
                loop_start = block.exit.successors().into_iter().fold(loop_start, Ord::min);
                let call = |callee| Call { caller, callee, is_in_loop: loop_start <= id };
                calls.extend(block.callees().chain(block.tail_callee()).map(call));
            }
        }
        calls
    }

    /// For each function that these edges lead back to, the number of its strongly connected component.
    fn cycles(&self, edges: fn(&Function) -> Vec<FunctionId>) -> IndexVec<FunctionId, Option<usize>> {
        let mut graph = DiGraph::<(), ()>::new();
        let nodes: IndexVec<FunctionId, _> = self.functions.iter().map(|_| graph.add_node(())).collect();
        for (caller, function) in self.functions.iter_enumerated() {
            graph.extend_with_edges(edges(function).into_iter().map(|callee| (nodes[caller], nodes[callee])));
        }
        let mut cycles: IndexVec<FunctionId, _> = self.functions.iter().map(|_| None).collect();
        for (number, component) in petgraph::algo::kosaraju_scc(&graph).iter().enumerate() {
            if component.len() > 1 || graph.contains_edge(component[0], component[0]) {
                component.iter().for_each(|node| cycles[node.index()] = Some(number));
            }
        }
        cycles
    }
}

impl Function {
    /// The targets of the calls that return to it.
    fn callees(&self) -> impl Iterator<Item = FunctionId> {
        self.blocks.iter().flat_map(Block::callees)
    }

    fn tail_callees(&self) -> impl Iterator<Item = FunctionId> {
        self.blocks.iter().filter_map(Block::tail_callee)
    }
}

impl Block {
    fn callees(&self) -> impl Iterator<Item = FunctionId> {
        self.instructions.iter().filter_map(|instruction| match instruction.operation {
            Operation::Call(callee) => Some(callee),
            _ => None,
        })
    }

    fn tail_callee(&self) -> Option<FunctionId> {
        if let Exit::TailCall(callee, _) = self.exit { Some(callee) } else { None }
    }
}
