//! What a search found: the states, the moves between them, and the ways in which runs end.

use std::collections::BTreeMap;
use std::ops::Range;

use index_vec::{IndexVec, define_index_type};
use petgraph::algo::toposort;
use petgraph::graph::DiGraph;

use crate::semantics::small::machine::Justification;
use crate::semantics::term::Term;
use crate::semantics::world::Snapshot;
use crate::source::Span;
use crate::types::Name;

/// How many bytes of a store a state or a move is able to show.
pub const LONGEST_STORE: usize = 200;

define_index_type! { pub struct StateId = u32; }

/// What a state shows, if the search is recorded.
pub type Stored = Option<Box<Scene>>;

pub struct Scene {
    pub term: Term,
    pub store: Snapshot,
    /// What has been printed, as a world keeps it.
    pub output: Option<Term>,
}

/// For each outcome, the choices that lead a trace to it, unless they are too many.
pub type Witnesses = BTreeMap<String, Vec<u32>>;

pub struct Graph<Label = Stored, Step = Move> {
    /// In the order found, which is breadth first from the start.
    pub states: IndexVec<StateId, State<Label>>,
    pub edges: Vec<Edge<Step>>,
    /// The nearest state with each outcome, by its line.
    pub outcomes: BTreeMap<String, StateId>,
    pub is_complete: bool,
}

pub struct State<Label> {
    pub kind: StateKind<Label>,
    /// For a state that ends a run, its configuration, in a graph that has one for each.
    pub last: Option<Label>,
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
    /// The step that was scheduled, then those that were taken at once after it.
    /// Empty into a deadlock, and if the search is not recorded.
    pub moves: Box<[Step]>,
}

/// A step that touches the store, a mutex or the console, or at which the search branches.
pub struct Move {
    /// `[2, 1]` is the first thread of a `||` inside the second. Empty outside any `||`.
    pub thread: Box<[u32]>,
    pub span: Span,
    pub redex: Term,
    /// `None` if it failed, or never ended.
    pub result: Option<Term>,
    /// Only in a graph of every step.
    pub justification: Option<Box<Justification>>,
    /// The store just after it.
    pub store: Snapshot,
    /// For an `await` that has made any.
    pub changes: Option<Box<Changes>>,
    /// The cells that it names, if it is a `let`.
    pub cells: Vec<Name>,
    /// Whether no other thread can reach what it touches, so that it is no part of a schedule.
    pub is_private: bool,
    /// How many later moves of its edge were not kept.
    pub untold: usize,
}

/// What an `await` has done in its one step.
pub struct Changes {
    pub written: Snapshot,
    pub printed: String,
    pub locked: Vec<Name>,
    pub unlocked: Vec<Name>,
}

impl<Label> State<Label> {
    pub fn label(&self) -> Option<&Label> {
        if let StateKind::Running(label) = &self.kind { Some(label) } else { self.last.as_ref() }
    }

    pub fn outcome(&self) -> Option<&str> {
        match &self.kind {
            StateKind::Finished(line) | StateKind::Failed(line) => Some(line),
            StateKind::Running(_) | StateKind::Hung => None,
        }
    }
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

    /// The edges that leave a state lie together, in the order of their steps.
    pub fn leaving(&self, state: StateId) -> Range<usize> {
        self.edges.partition_point(|it| it.from < state)..self.edges.partition_point(|it| it.from <= state)
    }

    /// The witnesses of a graph whose edges are single steps, which a trace numbers in the same order.
    pub fn numbered_ways(&self) -> Witnesses {
        let number = |edge: usize| {
            let rivals = self.leaving(self.edges[edge].from);
            (rivals.len() > 1).then(|| (edge - rivals.start) as u32 + 1)
        };
        let way = |end| self.way_to(end).into_iter().filter_map(number).collect();
        self.outcomes.iter().map(|(line, end)| (line.clone(), way(*end))).collect()
    }

    pub fn schedule(&self, state: StateId) -> Vec<&Step> {
        self.way_to(state).into_iter().flat_map(|edge| &self.edges[edge].moves).collect()
    }
}
