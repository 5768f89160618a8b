//! The state of a breadth-first search: the graph so far, and the states that have yet to be left.

use std::collections::VecDeque;
use std::hash::Hash;

use rustc_hash::FxHashMap;

use super::graph::{Edge, Graph, State, StateId, StateKind};

/// A state is recognised by a `Key`, and left by means of its `Work`. A method that gives `None` has met the limit.
pub struct Frontier<Key, Work, Label, Step> {
    pub graph: Graph<Label, Step>,
    max_states: usize,
    known: FxHashMap<Key, StateId>,
    /// Only these are kept whole; the rest live on as keys.
    pending: VecDeque<(StateId, Work)>,
}

impl<Key: Hash + Eq, Work, Label, Step> Frontier<Key, Work, Label, Step> {
    pub fn new(max_states: usize) -> Self {
        let (states, edges, outcomes) = Default::default();
        let graph = Graph { states, edges, outcomes, is_complete: false };
        Self { graph, max_states, known: FxHashMap::default(), pending: VecDeque::new() }
    }

    pub fn next(&mut self) -> Option<(StateId, Work)> {
        self.pending.pop_front()
    }

    pub fn known(&self, key: &Key) -> Option<StateId> {
        self.known.get(key).copied()
    }

    pub fn running(&mut self, key: Key, label: Label, work: Work) -> Option<StateId> {
        let id = self.add(StateKind::Running(label))?;
        self.known.insert(key, id);
        self.pending.push_back((id, work));
        Some(id)
    }

    /// Runs that end with the same line end in one state.
    pub fn outcome(&mut self, kind: fn(Box<str>) -> StateKind<Label>, line: String) -> Option<StateId> {
        if let Some(id) = self.graph.outcomes.get(&line) {
            return Some(*id);
        }
        let id = self.add(kind(line.as_str().into()))?;
        self.graph.outcomes.insert(line, id);
        Some(id)
    }

    /// An end that is a state of its own, even if another has the same line.
    pub fn last(
        &mut self,
        key: Key,
        label: Label,
        kind: fn(Box<str>) -> StateKind<Label>,
        line: String,
    ) -> Option<StateId> {
        let id = self.add(kind(line.as_str().into()))?;
        self.graph.states[id].last = Some(label);
        self.known.insert(key, id);
        self.graph.outcomes.entry(line).or_insert(id);
        Some(id)
    }

    pub fn add(&mut self, kind: StateKind<Label>) -> Option<StateId> {
        let has_room = self.graph.states.len() < self.max_states;
        has_room.then(|| self.graph.states.push(State { kind, last: None, arrival: None }))
    }

    pub fn connect(&mut self, from: StateId, to: StateId, moves: Vec<Step>) {
        if to != 0 {
            self.graph.states[to].arrival.get_or_insert(self.graph.edges.len());
        }
        self.graph.edges.push(Edge { from, to, moves: moves.into() });
    }
}
