//! Takes small steps one at a time, and says why each is right.

use crate::choices::Choices;
use crate::execution::Console;
use crate::semantics::small::cursor::{Cursor, Frame};
use crate::semantics::small::machine::{Driver, Justification, Machine};
use crate::semantics::small::relation::{Configuration, Replay, Successor};
use crate::semantics::world::World;
use crate::semantics::{Ending, Halt, Input};
use crate::types::tree::Program;

#[derive(Clone, Copy)]
pub struct Stepping {
    /// Picks among threads and the sides of choices.
    pub seed: u64,
    pub max_steps: u64,
}

/// The steps inside one `await` are not shown, so it may take this many even under a lower limit.
const LONGEST_AWAIT: u64 = 1_000_000;

pub struct Stepper<'a> {
    pub program: &'a Program,
    pub current: Configuration,
    pub taken: u64,
    /// They come before the seed.
    pub choices: Choices,
    /// Those of them that picked the last step.
    pub chosen: Vec<u32>,
    max_steps: u64,
    chance: Chance<'a>,
}

/// Why there is no next step, and the frames around the redex that could not take one.
pub struct Standstill {
    pub ending: Ending,
    pub frames: Option<Vec<Frame>>,
    /// What an `await` printed before it failed.
    pub output: String,
}

/// Its input is remembered, since a step that is not chosen has been tried.
struct Chance<'a> {
    input: Replay<'a>,
    random: fastrand::Rng,
    budget: u64,
}

impl<'a> Stepper<'a> {
    pub fn new(
        program: &'a Program,
        start: Configuration,
        stepping: Stepping,
        console: &'a mut dyn Console,
    ) -> Self {
        let random = fastrand::Rng::with_seed(stepping.seed);
        Self {
            program,
            current: start,
            taken: 0,
            choices: Choices::default(),
            chosen: Vec::new(),
            max_steps: stepping.max_steps,
            chance: Chance { input: Replay::new(console), random, budget: 0 },
        }
    }

    /// Steps one of the threads that are not blocked.
    pub fn advance(&mut self) -> Result<Justification, Standstill> {
        let mut redexes = self.current.redexes(self.program.dialect.variants);
        if redexes.is_empty() {
            let Configuration { term, world } = &self.current;
            let result = Halt::unless_raised(term.clone(), world, &self.program.types);
            return Err(result.map_or_else(Ending::from, |_| Ending::Finished).into());
        }
        if self.taken == self.max_steps {
            return Err(Ending::OutOfSteps(self.max_steps).into());
        }
        self.chosen.clear();
        let may_branch = redexes.len() > 1 || redexes[0].focus.has_premises();
        if may_branch && !self.choices.unused().is_empty() {
            if let Some(step) = self.step_as_chosen()? {
                return Ok(step);
            }
        } else {
            self.chance.random.shuffle(&mut redexes);
            for redex in &redexes {
                match self.step(redex.clone()) {
                    Err(Halt::Blocked) => {}
                    Err(halt) => return Err(self.stop_at(redex, halt.into())),
                    Ok(step) => return Ok(step),
                }
            }
        }
        Err(Ending::from(Halt::Deadlock(redexes.iter().map(|redex| redex.focus.span()).collect())).into())
    }

    fn step(&mut self, mut cursor: Cursor) -> Result<Justification, Halt> {
        self.chance.budget = self.max_steps.max(LONGEST_AWAIT);
        let justification = Machine::new(self.program, &mut self.current.world, &mut self.chance)
            .justified_step(&mut cursor)?;
        self.current.term = cursor.into_term();
        self.taken += 1;
        Ok(justification)
    }

    /// `None` if every thread is blocked.
    fn step_as_chosen(&mut self) -> Result<Option<Justification>, Standstill> {
        let budget = &mut self.max_steps.max(LONGEST_AWAIT);
        let successors = self.current.successors(self.program, &mut self.chance.input, budget);
        let (routes, mut successors): (Vec<_>, Vec<_>) =
            successors.map_err(Ending::from)?.into_iter().unzip();
        if routes.is_empty() {
            return Ok(None);
        }
        let picked;
        (picked, self.chosen) =
            self.choices.pick(&routes, &mut self.chance.random).map_err(Ending::Misfit)?;
        match successors.swap_remove(picked) {
            Successor::Next(next, step) => {
                (self.current, self.taken) = (next, self.taken + 1);
                Ok(Some(step))
            }
            Successor::Failed(failure, world, redex) => {
                self.current.world = world;
                Err(self.stop_at(&redex, Ending::Failed(failure)))
            }
            Successor::Hangs(redex) | Successor::Spins(redex) => {
                Err(self.stop_at(&redex, Ending::EndlessAwait))
            }
        }
    }

    fn stop_at(&mut self, redex: &Cursor, ending: Ending) -> Standstill {
        Standstill { ending, frames: Some(redex.frames.clone()), output: self.current.world.take_output() }
    }
}

impl From<Ending> for Standstill {
    fn from(ending: Ending) -> Self {
        Self { ending, frames: None, output: String::new() }
    }
}

impl Input for Chance<'_> {
    fn byte(&mut self, offset: usize) -> Option<u8> {
        self.input.byte(offset)
    }
}

impl Driver for Chance<'_> {
    fn pick(&mut self, options: u32, _: &Cursor, _: &World) -> Result<u32, Halt> {
        Ok(self.random.u32(..options))
    }

    fn supervise(&mut self, _: &Cursor, _: &World) -> Result<(), Halt> {
        self.budget = self.budget.checked_sub(1).ok_or(Halt::CutShort)?;
        if self.input.is_interrupted() { Err(Halt::CutShort) } else { Ok(()) }
    }
}
