//! Every outcome of a program, by a breadth-first search of the configurations that it can reach.

pub mod frontier;
pub mod graph;
mod recorder;
mod reduction;
mod witness;

use frontier::Frontier;
pub use graph::Graph;
use graph::{Move, StateId, StateKind, Stored, Witnesses};
use recorder::Recorder;
use reduction::Observer;
use witness::Retracer;

use crate::execution::{Cause, Console, Failure};
use crate::semantics::Halt;
use crate::semantics::run::{print_result, print_store};
use crate::semantics::small::cursor::Cursor;
use crate::semantics::small::fingerprint::{Fingerprint, Threads};
use crate::semantics::small::relation::{Configuration, Replay, Successor};
use crate::semantics::term::{self, Detail, Term};
use crate::semantics::world::{Cells, World};
use crate::types::tree::{Kind, Program};

#[derive(Clone, Copy)]
pub struct Search {
    pub max_states: usize,
    /// Whether to use partial-order reduction. Without it, states are the configurations of a trace.
    pub is_reduced: bool,
    /// Whether states and moves keep their terms and stores, for schedules and pictures.
    pub is_recorded: bool,
}

/// A long computation inside one state counts against the limit too, at this many steps for a state.
const STEPS_PER_STATE: u64 = 50;
const LEAST_STEPS: u64 = 1_000_000;
/// In a search of every step, so does a deep redex, since the term around it is made again each time.
const FREE_DEPTH: usize = 32;
const STEPS_PER_FRAME: u64 = 10;

/// The names of the cells that a program declares.
pub fn cells(program: &Program) -> Cells {
    Configuration::start(program, Detail::Running).world.cells
}

/// `progress` is shown the graph after each state.
pub fn explore(
    program: &Program,
    search: Search,
    console: &mut dyn Console,
    progress: &mut dyn FnMut(&Graph),
) -> Graph {
    Explorer::new(program, search, search.detail(), &mut Replay::new(console)).run(progress, |_| false)
}

/// The same, with a witness for each outcome.
pub fn explore_with_witnesses(
    program: &Program,
    search: Search,
    console: &mut dyn Console,
    progress: &mut dyn FnMut(&Graph),
) -> (Graph, Witnesses) {
    let input = &mut Replay::new(console);
    let graph = Explorer::new(program, search, search.detail(), input).run(progress, |_| false);
    // An ascription takes a step in a trace. A search that keeps them may never end, so this one stops when it can.
    let has_ascriptions = program.nodes.iter().any(|node| matches!(node.kind, Kind::Ascribe(..)));
    let ascribed = (has_ascriptions && search.detail() == Detail::Running).then(|| {
        let explorer =
            Explorer::new(program, Search { is_recorded: false, ..search }, Detail::Reading, input);
        explorer.run(&mut |_| {}, |so_far| so_far.outcomes.len() >= graph.outcomes.len())
    });
    let (traced, mut retracer) =
        (ascribed.as_ref().unwrap_or(&graph), Retracer { program, input, is_reduced: search.is_reduced });
    let witness = |(line, end): (&String, &StateId)| Some((line.clone(), retracer.choices(traced, *end)?));
    let witnesses = traced.outcomes.iter().filter_map(witness).collect();
    (graph, witnesses)
}

impl Search {
    fn detail(self) -> Detail {
        if self.is_reduced { Detail::Running } else { Detail::Reading }
    }
}

struct Explorer<'a, 'b> {
    program: &'a Program,
    search: Search,
    recorder: Recorder,
    detail: Detail,
    threads: Threads,
    input: &'a mut Replay<'b>,
    budget: u64,
    hung: Option<StateId>,
    frontier: Frontier<Fingerprint, Configuration, Stored, Move>,
}

/// A method that gives `None` has met a limit.
impl<'a, 'b> Explorer<'a, 'b> {
    fn new(program: &'a Program, search: Search, detail: Detail, input: &'a mut Replay<'b>) -> Self {
        let catches =
            || program.nodes.iter().any(|node| matches!(node.kind, Kind::Try { .. } | Kind::Handle { .. }));
        Self {
            program,
            search,
            recorder: Recorder { is_on: search.is_recorded, is_of_every_step: !search.is_reduced },
            detail,
            threads: match search.is_reduced {
                true => Threads::ByNumber,
                false if catches() => Threads::AsBarriers,
                false => Threads::AsWritten,
            },
            input,
            budget: (search.max_states as u64).saturating_mul(STEPS_PER_STATE).max(LEAST_STEPS),
            hung: None,
            frontier: Frontier::new(search.max_states),
        }
    }

    fn run(mut self, progress: &mut dyn FnMut(&Graph), is_enough: impl Fn(&Graph) -> bool) -> Graph {
        let mut has_room =
            self.state(Configuration::start(self.program, self.detail), &mut Vec::new()).is_some();
        while has_room && let Some((id, configuration)) = self.frontier.next() {
            has_room = self.expand(id, configuration).is_some() && !is_enough(&self.frontier.graph);
            progress(&self.frontier.graph);
        }
        Graph { is_complete: has_room, ..self.frontier.graph }
    }

    fn expand(&mut self, from: StateId, configuration: Configuration) -> Option<()> {
        let successors = configuration.successors(self.program, self.input, &mut self.budget).ok()?;
        if self.budget == 0 || term::memory_is_full() {
            return None;
        }
        if successors.is_empty() {
            let to = self.failure(Cause::Deadlock.text().into(), configuration.world.clone())?;
            self.frontier.connect(from, to, Vec::new());
        }
        for (_, successor) in successors {
            let mut moves = Vec::new();
            let mut note =
                |at: &Cursor, world: &World| self.recorder.tried(&mut moves, &at.frames, &at.focus, world);
            let to = match successor {
                Successor::Next(mut next, why) => {
                    self.recorder.scheduled(&mut moves, &why, &configuration.world, &mut next.world);
                    if !self.search.is_reduced {
                        let cost = STEPS_PER_FRAME * why.frames.len().saturating_sub(FREE_DEPTH) as u64;
                        self.budget = self.budget.saturating_sub(cost);
                    }
                    self.state(next, &mut moves)?
                }
                Successor::Failed(failure, world, at) => {
                    note(&at, &world);
                    self.failure(error_line(&failure), world)?
                }
                Successor::Hangs(at) => {
                    note(&at, &configuration.world);
                    self.hung()?
                }
                Successor::Spins(at) => {
                    note(&at, &configuration.world);
                    from
                }
            };
            self.frontier.connect(from, to, moves);
        }
        Some(())
    }

    /// Adds to `moves` what is done at once on the way.
    fn state(&mut self, mut configuration: Configuration, moves: &mut Vec<Move>) -> Option<StateId> {
        if self.search.is_reduced {
            let observer: Observer = &mut |step, world| self.recorder.local(moves, step, world);
            configuration = reduction::take_local_steps(
                configuration,
                self.program,
                self.input,
                &mut self.budget,
                observer,
            );
        }
        let Configuration { term, mut world } = configuration;
        if self.search.is_reduced && term.is_finished() {
            let (kind, line) = self.ending(&term, world);
            return self.frontier.outcome(kind, line);
        }
        let fingerprint = Fingerprint::telling(self.threads, &Cursor::new(term.clone()), &world);
        if let Some(id) = self.frontier.known(&fingerprint) {
            return Some(id);
        }
        let reach = world.reach([&term]);
        world.store.keep(&reach);
        let scene = self.recorder.scene(&term, &world);
        if term.is_finished() {
            let (kind, line) = self.ending(&term, world);
            return self.frontier.last(fingerprint, scene, kind, line);
        }
        self.frontier.running(fingerprint, scene, Configuration { term, world })
    }

    /// How a run ends with this value or exception.
    fn ending(&self, result: &Term, mut world: World) -> (fn(Box<str>) -> StateKind, String) {
        let raised = Halt::unless_raised(result.clone(), &world, &self.program.types).err();
        let Some(failure) = raised.and_then(|halt| halt.failure()) else {
            print_result(self.program, result, &mut world);
            return (StateKind::Finished, self.line(world));
        };
        world.print(error_line(&failure));
        (StateKind::Failed, self.line(world))
    }

    fn failure(&mut self, line: String, mut world: World) -> Option<StateId> {
        world.print(line);
        self.frontier.outcome(StateKind::Failed, self.line(world))
    }

    fn line(&self, mut world: World) -> String {
        print_store(self.program, &mut world);
        let line = world.take_output().lines().collect::<Vec<_>>().join(" / ");
        if line.is_empty() { "skip".into() } else { line }
    }

    fn hung(&mut self) -> Option<StateId> {
        self.hung = self.hung.or_else(|| self.frontier.add(StateKind::Hung));
        self.hung
    }
}

fn error_line(failure: &Failure) -> String {
    format!("error: {}", failure.message())
}
