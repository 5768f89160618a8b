//! Runs a program that reports on itself, however it ends.

use std::io;

use super::super::bytecode::Bytecode;
use super::{Machine, Pause};
use crate::execution::{Cause, Console, Stop, Streams};
use crate::runtime::heap::Pace;
use crate::runtime::scheduler::ThreadId;

pub enum Ending {
    Finished,
    Interrupted,
    Stopped(Stop),
}

/// Runs a program that ends with its only `||`: the left side until it finishes, fails or is interrupted, and then
/// the right. Gives how the left ended, and what the right printed, unless it could not run to its end.
pub fn run_then_report(bytecode: &Bytecode, console: &mut dyn Console) -> (Ending, Option<String>) {
    let mut printed = Streams::new(io::empty(), Vec::new());
    let mut machine = match Machine::new(bytecode, 0, Pace::Normal, console) {
        Ok(machine) => machine,
        Err(stop) => return (Ending::Stopped(stop), None),
    };
    let [work, report] = match machine.run_alone() {
        Some(Pause::Fork(function, closures)) => {
            machine.fork(function, closures);
            let mut sides = [(); 2].map(|()| machine.scheduler.switch().expect("both sides can run"));
            sides.sort();
            sides
        }
        other => return (machine.ending(other), None),
    };
    machine.switch_to(work);
    let pause = machine.run_alone();
    let ending = machine.ending(pause);
    // A collection that has failed leaves nothing to look at.
    if matches!(&ending, Ending::Stopped(Stop::Failed(failure)) if failure.cause == Cause::OutOfMemory) {
        return (ending, None);
    }
    machine.scheduler.finish();
    machine.text.clear();
    machine.console = &mut printed;
    machine.switch_to(report);
    let is_complete = matches!(machine.run_alone(), Some(Pause::Finish));
    drop(machine);
    (ending, String::from_utf8(printed.output).ok().filter(|_| is_complete))
}

impl Machine<'_> {
    /// Runs the only thread that can run, past its scheduling points. `None` is an interruption.
    fn run_alone(&mut self) -> Option<Pause> {
        loop {
            match self.interpret() {
                Pause::Yield if self.console.is_interrupted() => return None,
                Pause::Yield => self.switch_to(self.scheduler.current()),
                other => return Some(other),
            }
        }
    }

    fn switch_to(&mut self, thread: ThreadId) {
        self.scheduler.wake(&mut vec![thread]);
        self.scheduler.switch();
    }

    fn ending(&mut self, pause: Option<Pause>) -> Ending {
        match pause {
            None => Ending::Interrupted,
            Some(Pause::Finish) => Ending::Finished,
            Some(pause) => Ending::Stopped(self.stop(pause)),
        }
    }
}
