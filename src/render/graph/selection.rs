//! Which states a picture has room for.

use std::collections::{BTreeSet, VecDeque};

use index_vec::{IndexVec, index_vec};
use rustc_hash::FxHashMap;

use crate::explore::graph::{Graph, StateId};

const MOST_STATES: usize = 400;
/// For the pictures of all the outcomes together.
const MOST_STATES_IN_ALL: usize = 2_000;

pub struct Selection {
    /// The outcome whose ways it shows, by its nearest state, or `None` for the whole graph.
    pub outcome: Option<StateId>,
    pub states: BTreeSet<StateId>,
    pub is_whole: bool,
}

/// The whole graph, and then the ways to each outcome, for as long as there is room.
pub fn selections<Label, Step>(graph: &Graph<Label, Step>) -> Vec<Selection> {
    let mut sources: IndexVec<StateId, Vec<StateId>> = index_vec![Vec::new(); graph.states.len()];
    graph.edges.iter().for_each(|edge| sources[edge.to].push(edge.from));
    let mut ends = FxHashMap::<&str, Vec<StateId>>::default();
    for (id, outcome) in graph.states.iter_enumerated().filter_map(|(id, it)| Some((id, it.outcome()?))) {
        ends.entry(outcome).or_default().push(id);
    }
    let share = (MOST_STATES_IN_ALL / graph.outcomes.len().max(1)).min(MOST_STATES);
    let (mut selections, mut room) = (vec![overview(graph)], MOST_STATES_IN_ALL);
    for (outcome, nearest) in &graph.outcomes {
        let way = shortest_way(graph, *nearest);
        let mut states: BTreeSet<_> = way.into_iter().rev().take(MOST_STATES).collect();
        let is_whole = add_sources(&mut states, &ends[&**outcome], &sources, share);
        let Some(left) = room.checked_sub(states.len()) else { break };
        room = left;
        selections.push(Selection { outcome: Some(*nearest), states, is_whole });
    }
    selections
}

/// Shortest ways first, and then the states nearest the start.
fn overview<Label, Step>(graph: &Graph<Label, Step>) -> Selection {
    let ways = graph.outcomes.values().flat_map(|end| shortest_way(graph, *end));
    let (mut wanted, mut states) = (ways.chain(graph.states.indices()), BTreeSet::new());
    while states.len() < MOST_STATES
        && let Some(state) = wanted.next()
    {
        states.insert(state);
    }
    Selection { outcome: None, is_whole: states.len() == graph.states.len(), states }
}

fn shortest_way<Label, Step>(graph: &Graph<Label, Step>, end: StateId) -> Vec<StateId> {
    graph.way_to(end).into_iter().map(|edge| graph.edges[edge].from).chain([end]).collect()
}

/// Adds the states that lead to these ends, the nearest first. Says whether there was room for them all.
fn add_sources(
    states: &mut BTreeSet<StateId>,
    ends: &[StateId],
    sources: &IndexVec<StateId, Vec<StateId>>,
    room: usize,
) -> bool {
    let (mut pending, mut seen) =
        (VecDeque::from_iter(ends.iter().copied()), BTreeSet::from_iter(ends.iter().copied()));
    while let Some(state) = pending.pop_front() {
        if !states.contains(&state) && states.len() >= room {
            return false;
        }
        states.insert(state);
        pending.extend(sources[state].iter().filter(|source| seen.insert(**source)));
    }
    true
}
