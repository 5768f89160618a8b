//! Takes small steps one at a time, and says why each is right.

use crate::execution::Console;
use crate::semantics::live::Live;
use crate::semantics::small::cursor::{Cursor, Frame};
use crate::semantics::small::machine::{Justification, Machine};
use crate::semantics::small::relation::Configuration;
use crate::semantics::{Ending, Halt};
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
    max_steps: u64,
    live: Live<'a>,
}

/// Why there is no next step, and the frames around the redex that could not take one.
pub struct Standstill {
    pub ending: Ending,
    pub frames: Option<Vec<Frame>>,
    /// What an `await` printed before it failed.
    pub output: String,
}

impl<'a> Stepper<'a> {
    pub fn new(
        program: &'a Program,
        start: Configuration,
        stepping: Stepping,
        console: &'a mut dyn Console,
    ) -> Self {
        Self {
            program,
            current: start,
            taken: 0,
            max_steps: stepping.max_steps,
            live: Live::new(console, stepping.seed),
        }
    }

    /// Steps one of the threads that are not blocked.
    pub fn advance(&mut self) -> Result<Justification, Standstill> {
        let standstill = |ending| Standstill { ending, frames: None, output: String::new() };
        let mut redexes = self.current.redexes(self.program.dialect.variants);
        if redexes.is_empty() {
            return Err(standstill(
                Halt::unless_raised(self.current.term.clone(), &self.current.world, &self.program.types)
                    .map_or_else(Ending::from, |_| Ending::Finished),
            ));
        }
        if self.taken == self.max_steps {
            return Err(standstill(Ending::OutOfSteps(self.max_steps)));
        }
        self.live.random.shuffle(&mut redexes);
        for redex in &redexes {
            match self.step(redex.clone()) {
                Err(Halt::Blocked) => {}
                Err(halt) => {
                    let output = self.current.world.take_output();
                    return Err(Standstill {
                        ending: halt.into(),
                        frames: Some(redex.frames.clone()),
                        output,
                    });
                }
                Ok(justification) => return Ok(justification),
            }
        }
        Err(standstill(Halt::Deadlock(redexes.iter().map(|redex| redex.focus.span()).collect()).into()))
    }

    fn step(&mut self, mut cursor: Cursor) -> Result<Justification, Halt> {
        self.live.budget = self.max_steps.max(LONGEST_AWAIT);
        let justification = Machine::new(self.program, &mut self.current.world, &mut self.live)
            .justified_step(&mut cursor)?;
        self.current.term = cursor.into_term();
        self.taken += 1;
        Ok(justification)
    }
}
