//! What a search found: the states, the moves between them, and the ways in which runs end.

use std::collections::BTreeMap;

use index_vec::{IndexVec, define_index_type};
use petgraph::algo::toposort;
use petgraph::graph::DiGraph;

use crate::semantics::world::Snapshot;
use crate::source::Span;

/// How many bytes of a store a state or a move is able to show.
pub const LONGEST_STORE: usize = 200;

define_index_type! { pub struct StateId = u32; }

/// A running state's store, if the search is recorded.
pub type Stored = Option<Box<Snapshot>>;

pub struct Graph<Label = Stored, Step = Move> {
    /// In the order found, which is breadth first from the start.
    pub states: IndexVec<StateId, State<Label>>,
    pub edges: Vec<Edge<Step>>,
    /// The state that stands for each outcome, by its line.
    pub outcomes: BTreeMap<String, StateId>,
    pub is_complete: bool,
}

pub struct State<Label> {
    pub kind: StateKind<Label>,
    /// The edge by which it was first reached.
    pub arrival: Option<usize>,
}

pub enum StateKind<Label = Stored> {
    Running(Label),
    /// With its outcome's line.
    Finished(Box<str>),
    /// In an error or a deadlock, with its outcome's line.
    Failed(Box<str>),
    /// Inside an `await` that never finishes.
    Hung,
}

pub struct Edge<Step> {
    pub from: StateId,
    pub to: StateId,
    /// The step that was scheduled, then those of a thread that it left alone.
    /// Empty into a deadlock, and if the search is not recorded.
    pub moves: Box<[Step]>,
}

/// A step that other threads can notice.
pub struct Move {
    /// `[2, 1]` is the first thread of a `||` inside the second. Empty outside any `||`.
    pub thread: Box<[u32]>,
    pub span: Span,
    /// The store just after it.
    pub store: Snapshot,
}

impl<Label, Step> Graph<Label, Step> {
    pub fn some_runs_never_end(&self) -> bool {
        let edges = self.edges.iter().map(|edge| (edge.from.raw(), edge.to.raw()));
        self.states.iter().any(|state| matches!(state.kind, StateKind::Hung))
            || toposort(&DiGraph::<(), ()>::from_edges(edges), None).is_err()
    }

    /// The edges of a shortest path from the start to this state.
    pub fn way_to(&self, state: StateId) -> Vec<usize> {
        let before = |edge: &usize| self.states[self.edges[*edge].from].arrival;
        let mut edges: Vec<_> = std::iter::successors(self.states[state].arrival, before).collect();
        edges.reverse();
        edges
    }

    pub fn schedule(&self, state: StateId) -> Vec<&Step> {
        self.way_to(state).into_iter().flat_map(|edge| &self.edges[edge].moves).collect()
    }
}
