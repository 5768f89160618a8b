//! Simplifies a function's control-flow graph: threads jumps through empty blocks, merges straight runs of
//! blocks, drops what cannot be reached, and puts the rest in reverse postorder.
//!
//! ```text
//! b0: r0 = 1; jump b2
//! b1: return r0                ⟹     b0: r0 = 1; return r0
//! b2: jump b1
//! ```
//!
//! It runs at every level, since the analyses and both back ends count on that order.

use index_vec::{IndexVec, index_vec};

use super::{Block, BlockId, Exit, Function};

pub fn simplify_graph(function: &mut Function) {
    thread_jumps(function);
    reorder(function);
    merge_blocks(function);
    reorder(function);
}

fn thread_jumps(function: &mut Function) {
    let mut forward: IndexVec<BlockId, _> = function.blocks.indices().collect();
    for (id, block) in function.blocks.iter_enumerated().skip(1) {
        if let (Exit::Jump(next), []) = (&block.exit, &block.instructions[..]) {
            // An empty loop forwards to itself, and so stays.
            forward[id] = follow(&mut forward, *next);
        }
    }
    for block in &mut function.blocks {
        block.exit.successors_mut().for_each(|successor| *successor = follow(&mut forward, *successor));
        if let Exit::Branch { then, otherwise, .. } = block.exit
            && then == otherwise
        {
            block.exit = Exit::Jump(then);
        }
    }
}

fn follow(forward: &mut IndexVec<BlockId, BlockId>, mut block: BlockId) -> BlockId {
    while forward[block] != block {
        forward[block] = forward[forward[block]];
        block = forward[block];
    }
    block
}

fn merge_blocks(function: &mut Function) {
    let mut predecessors: IndexVec<BlockId, _> = index_vec![0; function.blocks.len()];
    function.blocks.iter().flat_map(|block| block.exit.successors()).for_each(|next| predecessors[next] += 1);
    for id in function.blocks.indices() {
        while let Exit::Jump(next) = function.blocks[id].exit
            && predecessors[next] == 1
        {
            let mut merged = std::mem::take(&mut function.blocks[next]);
            let block = &mut function.blocks[id];
            block.instructions.append(&mut merged.instructions);
            (block.exit, block.exit_span) = (merged.exit, merged.exit_span);
        }
    }
}

fn reorder(function: &mut Function) {
    let entry = BlockId::new(0);
    let mut is_seen: IndexVec<BlockId, _> = index_vec![false; function.blocks.len()];
    let mut postorder = Vec::new();
    // Successors are taken last first, so that the first ends up next to its predecessor.
    let mut path = vec![(entry, function.blocks[entry].exit.successors())];
    while let Some((block, unvisited)) = path.last_mut() {
        match unvisited.pop() {
            Some(next) if std::mem::replace(&mut is_seen[next], true) => {}
            Some(next) => path.push((next, function.blocks[next].exit.successors())),
            None => {
                postorder.push(*block);
                path.pop();
            }
        }
    }
    let mut renumbered: IndexVec<BlockId, _> = index_vec![entry; function.blocks.len()];
    let mut blocks: IndexVec<BlockId, Block> = IndexVec::new();
    for &old in postorder.iter().rev() {
        renumbered[old] = blocks.push(std::mem::take(&mut function.blocks[old]));
    }
    blocks
        .iter_mut()
        .flat_map(|block| block.exit.successors_mut())
        .for_each(|next| *next = renumbered[*next]);
    function.blocks = blocks;
}
