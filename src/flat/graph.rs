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

use super::{Exit, FunctionId, Operation, Program};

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
        for block in &function.blocks {
            for instruction in &block.instructions {
                match instruction.operation {
                    Operation::Call(callee) => callers.entry(callee).or_default().push(id),
                    operation => collecting.extend(program.may_collect(operation).then_some(id)),
                }
            }
            if let Exit::TailCall(callee, _) = block.exit {
                callers.entry(callee).or_default().push(id);
            }
        }
    }
    for id in reachable(collecting, &callers) {
        program.functions[id].may_collect = true;
    }
}

impl Program {
    /// For each function on a cycle of tail calls, a number that it shares with the others on that cycle.
    /// Only such calls can repeat without end, so only they must be jumps.
    pub fn tail_cycles(&self) -> IndexVec<FunctionId, Option<usize>> {
        let mut graph = DiGraph::<(), ()>::new();
        let nodes: IndexVec<FunctionId, _> = self.functions.iter().map(|_| graph.add_node(())).collect();
        for (caller, function) in self.functions.iter_enumerated() {
            for block in &function.blocks {
                if let Exit::TailCall(callee, _) = block.exit {
                    graph.add_edge(nodes[caller], nodes[callee], ());
                }
            }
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
