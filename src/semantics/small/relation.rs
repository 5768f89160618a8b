//! The relation `⟨e, σ⟩ → ⟨e', σ'⟩` as a whole: every step that a configuration can take.

use rustc_hash::FxHashSet;

use super::cursor::{self, Cursor, Found};
use super::fingerprint::{Fingerprint, LoopDetector};
use super::machine::{Driver, Justification, Machine};
use crate::choices::Route;
use crate::dialect::Variants;
use crate::execution::{Console, Failure};
use crate::semantics::Halt;
use crate::semantics::primitive::Input;
use crate::semantics::term::{Builder, Detail, Form, Term};
use crate::semantics::world::World;
use crate::types::tree::Program;

#[derive(Clone, Debug)]
pub struct Configuration {
    pub term: Term,
    pub world: World,
}

/// Where one step leads.
pub enum Successor {
    Next(Configuration, Justification),
    /// An error, with the world as it left it, in the thread whose redex this is.
    Failed(Failure, World, Cursor),
    /// An `await` that never finishes.
    Hangs(Cursor),
    /// A step of a thread that is [`Form::Spinning`], which changes nothing.
    Spins(Cursor),
}

impl Configuration {
    pub fn start(program: &Program, detail: Detail) -> Self {
        let mut world = World::default();
        let term = Builder::new(program, detail, world.declare_cells(program)).term(program.body);
        Self { term, world }
    }

    /// A cursor on each redex: one, unless there are forks.
    pub fn redexes(&self, variants: Variants) -> Vec<Cursor> {
        let (mut found, mut pending) = (Vec::new(), vec![Cursor::new(self.term.clone())]);
        while let Some(mut cursor) = pending.pop() {
            match cursor.refocus(cursor.depth(), variants) {
                Found::End => {}
                Found::Redex => found.push(cursor),
                Found::Fork => {
                    for side in cursor::moves(&cursor.focus).into_iter().rev() {
                        let mut inner = cursor.clone();
                        side.inspect(|side| inner.enter(*side));
                        if side.is_some() { &mut pending } else { &mut found }.push(inner);
                    }
                }
            }
        }
        found
    }

    /// Each step with its route, which starts with the number of its thread.
    /// Empty for a configuration that is finished or deadlocked.
    /// Halts if a redex is stuck, or if the steps inside `await`s use up the budget.
    pub fn successors(
        &self,
        program: &Program,
        input: &mut Replay,
        budget: &mut u64,
    ) -> Result<Vec<(Route, Successor)>, Halt> {
        let (mut successors, redexes) = (Vec::<(Route, _)>::new(), self.redexes(program.dialect.variants));
        for (number, redex) in numbers(&redexes).into_iter().zip(redexes) {
            if let Form::Spinning = redex.focus.form {
                successors.push((vec![number], Successor::Spins(redex)));
                continue;
            }
            let (mut paths, mut known) =
                (Paths { input, budget, progress: Progress::default() }, FxHashSet::default());
            loop {
                let (mut cursor, mut world) = (redex.clone(), self.world.clone());
                let mut machine = Machine::new(program, &mut world, &mut paths);
                let (step, picks) = (machine.justified_step(&mut cursor), machine.picks);
                let successor = match step {
                    Ok(why) => Some(Successor::Next(Self { term: cursor.into_term(), world }, why)),
                    Err(halt) if let Some(failure) = halt.failure() => {
                        Some(Successor::Failed(failure, world, redex.clone()))
                    }
                    Err(Halt::CutShort) if paths.progress.hangs => Some(Successor::Hangs(redex.clone())),
                    Err(Halt::CutShort) if *paths.budget > 0 => None,
                    Err(Halt::Blocked) => None,
                    Err(halt) => return Err(halt),
                };
                // A pick that is blocked gives way to the next, which has a path of its own.
                if let Some(successor) = successor.filter(|_| picks.is_empty() || known.insert(picks.clone()))
                {
                    successors.push(([number].into_iter().chain(picks).collect(), successor));
                }
                if !paths.progress.turn_to_next_path() {
                    break;
                }
            }
        }
        Ok(successors)
    }
}

/// Numbers the threads of these redexes from the left. One that has finished keeps its place, for the step that
/// removes it: in `skip || a || b`, that is 1, and `b` is still 3.
fn numbers(redexes: &[Cursor]) -> Vec<u32> {
    if !redexes.iter().any(|redex| matches!(redex.focus.form, Form::Parallel(_))) {
        return (1..=redexes.len() as u32).collect();
    }
    let mut places = Vec::new();
    for (position, Cursor { frames, focus }) in redexes.iter().enumerate() {
        let holes = || frames.iter().map(|frame| frame.hole);
        let is_fork = matches!(focus.form, Form::Parallel(_));
        let ended = focus.parts.iter().enumerate().filter(|(_, side)| is_fork && side.is_finished());
        places.extend(ended.map(|(side, _)| (holes().chain([side]).collect::<Vec<_>>(), position)));
        places.extend((!is_fork).then(|| (holes().collect(), position)));
    }
    places.sort();
    let mut numbers = vec![0; redexes.len()];
    places.iter().enumerate().rev().for_each(|(rank, (_, position))| numbers[*position] = rank as u32 + 1);
    numbers
}

/// Standard input, remembered so that every run reads the same.
pub struct Replay<'a> {
    console: &'a mut dyn Console,
    read: Vec<u8>,
    has_ended: bool,
}

impl<'a> Replay<'a> {
    pub fn new(console: &'a mut dyn Console) -> Self {
        Self { console, read: Vec::new(), has_ended: false }
    }

    pub fn is_interrupted(&self) -> bool {
        self.console.is_interrupted()
    }
}

impl Input for Replay<'_> {
    fn byte(&mut self, offset: usize) -> Option<u8> {
        if offset == self.read.len() && !self.has_ended {
            let byte = self.console.next_byte();
            self.has_ended = byte.is_none();
            self.read.extend(byte);
        }
        self.read.get(offset).copied()
    }
}

/// Drives one step along each of its paths in turn, by taking it again with other picks.
struct Paths<'a, 'b> {
    input: &'a mut Replay<'b>,
    budget: &'a mut u64,
    progress: Progress,
}

#[derive(Default)]
struct Progress {
    /// The picks that make the current path.
    picks: Vec<Pick>,
    /// How many of them this attempt has made.
    position: usize,
    /// The states inside an `await` at which any path has had to pick.
    seen: FxHashSet<Fingerprint>,
    loops: LoopDetector,
    steps: u64,
    hangs: bool,
}

struct Pick {
    taken: u32,
    options: u32,
    state: Option<Fingerprint>,
}

/// An `await` of ordinary length costs nothing from the budget.
const FREE_STEPS: u64 = 10_000;

impl Progress {
    fn turn_to_next_path(&mut self) -> bool {
        (self.position, self.hangs, self.loops) = (0, false, LoopDetector::default());
        while self.picks.pop_if(|pick| pick.taken + 1 == pick.options).is_some() {}
        self.picks.last_mut().map(|pick| pick.taken += 1).is_some()
    }
}

impl Input for Paths<'_, '_> {
    fn byte(&mut self, offset: usize) -> Option<u8> {
        self.input.byte(offset)
    }
}

impl Driver for Paths<'_, '_> {
    fn pick(&mut self, options: u32, cursor: &Cursor, world: &World) -> Result<u32, Halt> {
        let progress = &mut self.progress;
        if progress.position == progress.picks.len() {
            let state = world.is_inside_await().then(|| Fingerprint::of(cursor, world));
            if state.is_some_and(|state| !progress.seen.insert(state)) {
                progress.hangs = progress.picks.iter().any(|pick| pick.state == state);
                return Err(Halt::CutShort);
            }
            progress.picks.push(Pick { taken: 0, options, state });
        }
        progress.loops = LoopDetector::default();
        progress.position += 1;
        Ok(progress.picks[progress.position - 1].taken)
    }

    fn supervise(&mut self, cursor: &Cursor, world: &World) -> Result<(), Halt> {
        self.progress.steps += 1;
        if self.progress.steps > FREE_STEPS {
            *self.budget = self.budget.checked_sub(1).ok_or(Halt::CutShort)?;
        }
        self.progress.hangs = self.progress.loops.has_looped(cursor, world);
        if self.progress.hangs { Err(Halt::CutShort) } else { Ok(()) }
    }
}
