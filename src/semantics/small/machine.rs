//! One step of one thread, with the rules that have premises: `await`, choice, and forks inside either.

use super::axioms;
use super::cursor::{self, Cursor, Found, Frame};
use crate::choices::Route;
use crate::execution::Cause;
use crate::semantics::primitive::{Input, Operation};
use crate::semantics::rule::SmallRule;
use crate::semantics::term::{Form, Term};
use crate::semantics::world::World;
use crate::semantics::{Halt, check_room};
use crate::stack::with_room;
use crate::types::tree::Program;

/// Settles what the rules leave open.
pub trait Driver: Input {
    /// One of `0..options`, for a step that can go several ways.
    fn pick(&mut self, options: u32, cursor: &Cursor, world: &World) -> Result<u32, Halt>;

    /// Called before each step inside an `await`, which might never finish.
    fn supervise(&mut self, cursor: &Cursor, world: &World) -> Result<(), Halt>;
}

/// The derivation of one step.
#[derive(Clone, Debug)]
pub struct Justification {
    /// The congruence rules, outermost first.
    pub frames: Vec<Frame>,
    pub redex: Term,
    pub result: Term,
    /// The rule that rewrote the redex.
    pub axiom: SmallRule,
    /// For an `await`, the world as its guard left it.
    pub after_guard: Option<Box<World>>,
}

pub struct Machine<'a> {
    program: &'a Program,
    world: &'a mut World,
    driver: &'a mut dyn Driver,
    is_recording: bool,
    justification: Option<Justification>,
    /// The option that a justified step took at each pick, from 1.
    pub picks: Route,
}

impl<'a> Machine<'a> {
    pub fn new(program: &'a Program, world: &'a mut World, driver: &'a mut dyn Driver) -> Self {
        Self { program, world, driver, is_recording: false, justification: None, picks: Route::new() }
    }

    /// Like [`Machine::step`], and says why the step is right.
    pub fn justified_step(&mut self, cursor: &mut Cursor) -> Result<Justification, Halt> {
        self.is_recording = true;
        self.step(cursor)?;
        Ok(self.justification.take().expect("every step is recorded"))
    }

    /// Rewrites the redex in focus. If it is blocked, neither the cursor nor the world has changed.
    pub fn step(&mut self, cursor: &mut Cursor) -> Result<(), Halt> {
        check_room(cursor.depth(), &cursor.focus)?;
        match cursor.focus.form {
            Form::Await => with_room(|| self.atomically(cursor)),
            Form::Choice([left, right]) => {
                with_room(|| self.choose(cursor, left.alternatives() + right.alternatives()))
            }
            Form::Parallel(_) if self.world.is_inside_await() => {
                Err(Halt::Failed(Cause::NotAllowedInsideAwait, cursor.focus.span()))
            }
            _ => {
                let operation = Operation {
                    program: self.program,
                    world: self.world,
                    input: self.driver,
                    term: &cursor.focus,
                };
                let (axiom, result) = axioms::contract(operation)?;
                self.conclude(cursor, result, axiom, None);
                Ok(())
            }
        }
    }

    fn conclude(
        &mut self,
        cursor: &mut Cursor,
        result: Term,
        axiom: SmallRule,
        after_guard: Option<Box<World>>,
    ) {
        let redex = std::mem::replace(&mut cursor.focus, result);
        if self.records() {
            let (frames, result) = (cursor.frames.clone(), cursor.focus.clone());
            self.justification = Some(Justification { frames, redex, result, axiom, after_guard });
        }
    }

    fn records(&self) -> bool {
        self.is_recording && !self.world.is_inside_await()
    }

    /// Takes a step anywhere above `floor`, unless the term there is finished.
    fn step_above(&mut self, cursor: &mut Cursor, floor: usize) -> Result<Found, Halt> {
        let found = cursor.refocus(floor, self.program.dialect.variants);
        let is_forbidden = matches!(cursor.focus.form, Form::Parallel(_)) && self.world.is_inside_await();
        match found {
            Found::End => {}
            Found::Fork if !is_forbidden => with_room(|| self.step_in_fork(cursor))?,
            Found::Fork | Found::Redex => self.step(cursor)?,
        }
        Ok(found)
    }

    fn step_in_fork(&mut self, cursor: &mut Cursor) -> Result<(), Halt> {
        let moves = cursor::moves(&cursor.focus);
        self.first_unblocked(cursor, moves.len() as u32, |machine, cursor, option| {
            match moves[option as usize] {
                None => machine.step(cursor),
                Some(side) => {
                    cursor.enter(side);
                    machine.step_above(cursor, cursor.depth()).map(drop)
                }
            }
        })
    }

    fn choose(&mut self, cursor: &mut Cursor, alternatives: u32) -> Result<(), Halt> {
        self.first_unblocked(cursor, alternatives, |machine, cursor, alternative| {
            if cursor.enter_alternative(alternative) {
                return machine.step(cursor);
            }
            let (floor, side) = (cursor.depth(), cursor.focus.clone());
            match machine.step_above(cursor, floor) {
                Ok(Found::End) | Err(Halt::Blocked) => {
                    cursor.frames.truncate(floor);
                    let choice = cursor.frames.pop().expect("an alternative is inside its choice");
                    cursor.focus = choice.term;
                    let axiom = [SmallRule::ChooseLeft, SmallRule::ChooseRight][choice.hole];
                    machine.conclude(cursor, side, axiom, None);
                    Ok(())
                }
                other => other.map(drop),
            }
        })?;
        self.world.note_choice();
        Ok(())
    }

    /// Tries each of `options` ways to step the focus, from one that the driver picks, until one is not blocked.
    fn first_unblocked(
        &mut self,
        cursor: &mut Cursor,
        options: u32,
        mut attempt: impl FnMut(&mut Self, &mut Cursor, u32) -> Result<(), Halt>,
    ) -> Result<(), Halt> {
        let (floor, term) = (cursor.depth(), cursor.focus.clone());
        let first = self.driver.pick(options, cursor, self.world)?;
        let earlier = self.picks.len();
        for option in (first..options).chain(0..first) {
            self.picks.truncate(earlier);
            self.picks.extend(self.is_recording.then_some(option + 1));
            match attempt(self, cursor, option) {
                Err(Halt::Blocked) => {
                    cursor.frames.truncate(floor);
                    cursor.focus = term.clone();
                }
                other => return other.map(|()| cursor.rise_to(floor)),
            }
        }
        Err(Halt::Blocked)
    }

    fn atomically(&mut self, cursor: &mut Cursor) -> Result<(), Halt> {
        let records = self.records();
        self.world.begin_await();
        let mut after_guard = None;
        let attempt = self.run_part(cursor, 0).and_then(|guard| {
            if !guard.as_bool().ok_or_else(|| Halt::Stuck(guard.clone()))? {
                return Err(Halt::Blocked);
            }
            after_guard = records.then(|| Box::new(self.world.clone()));
            let body = self.run_part(cursor, 1)?;
            if body.is_skip() { Ok(body) } else { Err(Halt::Stuck(body)) }
        });
        match attempt {
            Ok(skip) => {
                self.world.commit_await();
                self.conclude(cursor, skip, SmallRule::Await, after_guard);
                Ok(())
            }
            Err(Halt::Blocked) if self.world.undo_await().is_err() => {
                Err(Halt::Failed(Cause::NotAllowedInsideAwait, cursor.focus.span()))
            }
            Err(halt) => Err(halt),
        }
    }

    /// `→*` on the guard or the body of the `await` in focus, which stays in focus.
    fn run_part(&mut self, cursor: &mut Cursor, part: usize) -> Result<Term, Halt> {
        let (depth, whole) = (cursor.depth(), cursor.focus.clone());
        cursor.enter(part);
        let ran = loop {
            match self.driver.supervise(cursor, self.world).and_then(|()| self.step_above(cursor, depth + 1))
            {
                Ok(Found::Redex | Found::Fork) => {}
                ended => break ended,
            }
        };
        cursor.frames.truncate(depth);
        let result = std::mem::replace(&mut cursor.focus, whole);
        ran.and_then(|_| Halt::unless_raised(result, self.world, &self.program.types))
    }
}
