//! What surrounds a real run: a console, a source of chance, and a way to be interrupted.

use super::Halt;
use super::primitive::Input;
use super::small::cursor::Cursor;
use super::small::machine::Driver;
use super::world::World;
use crate::execution::Console;

pub struct Live<'a> {
    pub console: &'a mut dyn Console,
    pub random: fastrand::Rng,
    /// How many more steps, or turns of the scheduler, the run may take.
    pub budget: u64,
}

impl<'a> Live<'a> {
    pub fn new(console: &'a mut dyn Console, seed: u64) -> Self {
        Self { console, random: fastrand::Rng::with_seed(seed), budget: u64::MAX }
    }

    /// Writes what has been printed for good, and stops the run if it has been interrupted or is over budget.
    pub fn attend(&mut self, world: &mut World) -> Result<(), Halt> {
        if world.output.is_some() && !world.is_inside_await() {
            self.console.write(world.take_output().as_bytes()).map_err(Halt::Output)?;
        }
        self.carry_on()
    }

    /// Ends a run: what it printed stands, even from inside an `await`.
    pub fn conclude<T>(&mut self, result: Result<T, Halt>, world: &mut World) -> Result<T, Halt> {
        world.abandon_awaits();
        self.console.write(world.take_output().as_bytes()).map_err(Halt::Output).and(result)
    }

    fn carry_on(&mut self) -> Result<(), Halt> {
        self.budget = self.budget.checked_sub(1).ok_or(Halt::CutShort)?;
        if self.console.is_interrupted() { Err(Halt::CutShort) } else { Ok(()) }
    }
}

impl Input for Live<'_> {
    fn byte(&mut self, _offset: usize) -> Option<u8> {
        self.console.next_byte()
    }
}

impl Driver for Live<'_> {
    fn pick(&mut self, options: u32, _: &Cursor, _: &World) -> Result<u32, Halt> {
        Ok(self.random.u32(..options))
    }

    fn supervise(&mut self, _: &Cursor, _: &World) -> Result<(), Halt> {
        self.carry_on()
    }
}
