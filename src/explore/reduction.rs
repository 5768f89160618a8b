//! Partial-order reduction: takes, without branching, every step that no other thread could notice or affect.
//!
//! ```text
//! l := 1 + 2 || m := (fn x => x) 4      becomes      l := 3 || m := 4      with no state in between
//! ```
//!
//! Such a local step commutes with all that the other threads can do, so taking it at once loses no outcome: by
//! itself it is a persistent set (Godefroid, 1996). A thread that never stops taking them would starve the others,
//! so a loop is replaced by [`Form::Spinning`], and a long run is cut short.

use super::recorder::Taken;
use crate::semantics::small::axioms::{self, Footprint};
use crate::semantics::small::cursor::{Cursor, Found, Frame};
use crate::semantics::small::fingerprint::LoopDetector;
use crate::semantics::small::relation::{Configuration, Replay};
use crate::semantics::term::{Form, Term};
use crate::semantics::world::{Reach, World};
use crate::semantics::{Operation, check_room};
use crate::stack::with_room;
use crate::types::tree::Program;

/// A thread that takes this many local steps in a row must let the others go on.
const LONGEST_RUN: usize = 50_000;

/// Is shown each step, and the world after it.
pub type Observer<'a> = &'a mut dyn FnMut(&Taken, &mut World);

pub fn take_local_steps(
    configuration: Configuration,
    program: &Program,
    input: &mut Replay,
    budget: &mut u64,
    observer: Observer,
) -> Configuration {
    let Configuration { term, mut world } = configuration;
    let (others, around) = Default::default();
    let term = Reducer { program, world: &mut world, input, budget, observer, others, around }.run(term);
    Configuration { term, world }
}

struct Reducer<'a, 'b> {
    program: &'a Program,
    world: &'a mut World,
    input: &'a mut Replay<'b>,
    /// Pays for long runs, so that an endless one ends the search.
    budget: &'a mut u64,
    observer: Observer<'a>,
    /// The other side of each fork around the thread that is being run.
    others: Vec<Term>,
    /// The frames that lead to that thread: a list for each of those forks.
    around: Vec<Vec<Frame>>,
}

impl Reducer<'_, '_> {
    fn run(&mut self, term: Term) -> Term {
        let mut steps = 0;
        let reached = self.thread(term, &mut steps);
        if steps > LONGEST_RUN {
            *self.budget = self.budget.saturating_sub(steps as u64);
        }
        reached
    }

    /// `steps` counts those of this thread and of the ones that it starts.
    fn thread(&mut self, term: Term, steps: &mut usize) -> Term {
        let (mut cursor, mut loops, mut shared) = (Cursor::new(term), LoopDetector::default(), None);
        loop {
            let may_step = match cursor.refocus(0, self.program.dialect.variants) {
                Found::End => false,
                // Going deeper earns more steps, or rebuilding a deep term after each run would be quadratic.
                _ if *steps > LONGEST_RUN + 8 * cursor.depth() => false,
                Found::Redex => self.is_local(&cursor.focus, &mut shared),
                Found::Fork if is_ready_to_join(&cursor.focus) => true,
                Found::Fork => {
                    with_room(|| self.sides(&mut cursor, steps));
                    if cursor.focus.parts.iter().any(|side| side.is_value()) {
                        continue;
                    }
                    false
                }
            };
            if may_step && loops.has_looped(&cursor, self.world) {
                return Term::leaf(Form::Spinning, cursor.focus.origin);
            }
            if !may_step || !self.step(&mut cursor) {
                return cursor.into_term();
            }
            *steps += 1;
        }
    }

    fn sides(&mut self, fork: &mut Cursor, steps: &mut usize) {
        let (forked_earlier, depth) = (*steps == 0, fork.depth());
        for side in 0..2 {
            self.others.push(fork.focus.parts[1 - side].clone());
            fork.enter(side);
            self.around.push(std::mem::take(&mut fork.frames));
            let term = fork.focus.clone();
            fork.focus = if forked_earlier { self.run(term) } else { self.thread(term, steps) };
            fork.frames = self.around.pop().expect("they were just put there");
            fork.rise_to(depth);
            self.others.pop();
        }
    }

    /// A step that fails ends the program for every thread, so it is left for the search to take.
    fn step(&mut self, cursor: &mut Cursor) -> bool {
        let operation =
            Operation { program: self.program, world: self.world, input: self.input, term: &cursor.focus };
        let result = check_room(cursor.depth(), &cursor.focus).and_then(|()| axioms::contract(operation));
        let Ok((_, result)) = result else { return false };
        let redex = std::mem::replace(&mut cursor.focus, result);
        let step = Taken {
            around: &self.around,
            frames: &cursor.frames,
            redex: &redex,
            result: Some(&cursor.focus),
        };
        (self.observer)(&step, self.world);
        // What is left of a `||` merges with what is left of the one around it, so a loop through `||` stays a loop.
        if let (Form::Thread(_), Some(Form::Thread(_))) =
            (&cursor.focus.form, cursor.frames.last().map(|frame| &frame.term.form))
        {
            cursor.rise_to(cursor.depth() - 1);
        }
        true
    }

    /// `shared` remembers what the other threads can reach, which no local step changes.
    fn is_local(&self, redex: &Term, shared: &mut Option<Reach>) -> bool {
        match Footprint::of(redex) {
            _ if redex.has_premises() || matches!(redex.form, Form::Spinning) => false,
            _ if self.others.is_empty() => true,
            Footprint::Nothing => true,
            Footprint::Cell(location) => {
                !shared.get_or_insert_with(|| self.world.reach(&self.others)).contains(location)
            }
            Footprint::Anything => false,
        }
    }
}

fn is_ready_to_join(fork: &Term) -> bool {
    matches!(fork.form, Form::Parallel(_)) && fork.parts.iter().any(|side| side.is_skip())
}
