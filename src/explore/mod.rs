//! Every outcome of a program, by a breadth-first search of the configurations that it can reach.

pub mod frontier;
pub mod graph;
mod recorder;
mod reduction;

use frontier::Frontier;
pub use graph::Graph;
use graph::{Move, StateId, StateKind, Stored};
use recorder::Recorder;
use reduction::Observer;

use crate::execution::{Cause, Console, Failure};
use crate::semantics::Halt;
use crate::semantics::rule::SmallRule;
use crate::semantics::run::{print_result, print_store};
use crate::semantics::small::cursor::Cursor;
use crate::semantics::small::fingerprint::Fingerprint;
use crate::semantics::small::relation::{Configuration, Replay, Successor};
use crate::semantics::term::{self, Detail};
use crate::semantics::world::{Cells, World};
use crate::types::tree::Program;

#[derive(Clone, Copy)]
pub struct Search {
    pub max_states: usize,
    /// Whether to use partial-order reduction.
    pub is_reduced: bool,
    /// Whether states and moves keep their stores, for schedules and pictures.
    pub is_recorded: bool,
}

/// A long computation inside one state counts against the limit too, at this many steps for a state.
const STEPS_PER_STATE: u64 = 50;
const LEAST_STEPS: u64 = 1_000_000;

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
    let start = Configuration::start(program, Detail::Running);
    let mut explorer = Explorer {
        program,
        search,
        recorder: Recorder { is_on: search.is_recorded },
        input: Replay::new(console),
        budget: (search.max_states as u64).saturating_mul(STEPS_PER_STATE).max(LEAST_STEPS),
        hung: None,
        frontier: Frontier::new(search.max_states),
    };
    let mut has_room = explorer.state(start, &mut Vec::new()).is_some();
    while has_room && let Some((id, configuration)) = explorer.frontier.next() {
        has_room = explorer.expand(id, configuration).is_some();
        progress(&explorer.frontier.graph);
    }
    Graph { is_complete: has_room, ..explorer.frontier.graph }
}

struct Explorer<'a> {
    program: &'a Program,
    search: Search,
    recorder: Recorder,
    input: Replay<'a>,
    budget: u64,
    hung: Option<StateId>,
    frontier: Frontier<Fingerprint, Configuration, Stored, Move>,
}

/// A method that gives `None` has met a limit.
impl Explorer<'_> {
    fn expand(&mut self, from: StateId, configuration: Configuration) -> Option<()> {
        let successors = configuration.successors(self.program, &mut self.input, &mut self.budget).ok()?;
        if self.budget == 0 || term::memory_is_full() {
            return None;
        }
        if successors.is_empty() {
            let to = self.failure(Cause::Deadlock.text().into(), configuration.world.clone())?;
            self.frontier.connect(from, to, Vec::new());
        }
        for successor in successors {
            let mut moves = Vec::new();
            let mut note = |at: &Cursor, world: &World| {
                self.recorder.note(&mut moves, &at.frames, at.focus.span(), world)
            };
            let to = match successor {
                Successor::Next(next, why) => {
                    let is_choice = matches!(why.axiom, SmallRule::ChooseLeft | SmallRule::ChooseRight);
                    let taken = if is_choice { &why.result } else { &why.redex };
                    self.recorder.note(&mut moves, &why.frames, taken.span(), &next.world);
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

    /// Adds to `moves` what the last thread left does on the way.
    fn state(&mut self, mut configuration: Configuration, moves: &mut Vec<Move>) -> Option<StateId> {
        if self.search.is_reduced {
            let observer: Observer =
                &mut |frames, span, world| self.recorder.note(moves, frames, span, world);
            configuration = reduction::take_local_steps(
                configuration,
                self.program,
                &mut self.input,
                &mut self.budget,
                observer,
            );
        }
        let Configuration { term, mut world } = configuration;
        if let Some(failure) =
            Halt::unless_raised(term.clone(), &world, &self.program.types).err().and_then(|it| it.failure())
        {
            return self.failure(error_line(&failure), world);
        }
        if term.is_value() {
            print_result(self.program, &term, &mut world);
            return self.outcome(StateKind::Finished, world);
        }
        let fingerprint = Fingerprint::of(&Cursor::new(term.clone()), &world);
        if let Some(id) = self.frontier.known(&fingerprint) {
            return Some(id);
        }
        let reach = world.reach([&term]);
        world.store.keep(&reach);
        self.frontier.running(fingerprint, self.recorder.store(&world), Configuration { term, world })
    }

    fn failure(&mut self, line: String, mut world: World) -> Option<StateId> {
        world.print(line);
        self.outcome(StateKind::Failed, world)
    }

    fn outcome(&mut self, kind: fn(Box<str>) -> StateKind, mut world: World) -> Option<StateId> {
        print_store(self.program, &mut world);
        let line = world.take_output().lines().collect::<Vec<_>>().join(" / ");
        self.frontier.outcome(kind, if line.is_empty() { "skip".into() } else { line })
    }

    fn hung(&mut self) -> Option<StateId> {
        self.hung = self.hung.or_else(|| self.frontier.add(StateKind::Hung));
        self.hung
    }
}

fn error_line(failure: &Failure) -> String {
    format!("error: {}", failure.message())
}
