//! Runs bytecode.
//!
//! Nothing here checks types, slots or labels: the code comes from [`compile`](super::compile()) and a
//! well-typed program. That is what "the bytecode is well formed" means in the safety comments.

#![allow(unsafe_code)]

mod big;
mod interpret;
mod report;
mod services;
mod thread;

use std::io;

use index_vec::IndexVec;
use num_bigint::BigInt;

pub use self::report::{Ending, run_then_report};
use self::thread::{Position, Thread};
use super::bytecode::{Bytecode, Function, OUTERMOST_CALL};
use super::op::{Label, Op};
use crate::execution::{self, Cause, Console, Failure, Stop};
use crate::flat::{FunctionId, GlobalId};
use crate::runtime::budget::{self, OutOfMemory};
use crate::runtime::heap::{Heap, Pace, Roots, Tracer};
use crate::runtime::input::Reader;
use crate::runtime::scheduler::Scheduler;
use crate::runtime::text::Text;
use crate::runtime::transactions::Transactions;
use crate::source::Span;

pub fn run(bytecode: &Bytecode, seed: u64, pace: Pace, console: &mut dyn Console) -> Result<(), Stop> {
    let mut machine = Machine::new(bytecode, seed, pace, console)?;
    let outcome = machine.run_threads();
    if let Err(Stop::Failed(_)) = outcome {
        // The error matters more than a failure to write what came before it.
        let _ = machine.console.write(machine.transactions.held.as_bytes());
    }
    outcome
}

struct Machine<'a> {
    bytecode: &'a Bytecode,
    console: &'a mut dyn Console,
    heap: Heap,
    recursion_room: usize,
    globals: IndexVec<GlobalId, u64>,
    scheduler: Scheduler<Thread>,
    transactions: Transactions,
    text: Text,
    reader: Reader,
    /// The last integer that was read.
    word: BigInt,
    /// The instruction that noted the last raise.
    raised: Label,
}

/// Why a thread has stopped running.
enum Pause {
    Yield,
    Sleep,
    Fork(FunctionId, [u64; 2]),
    Finish,
    /// At the current instruction.
    Fail(Cause),
    FailAt(Cause, Span),
    Output(io::Error),
}

impl From<Cause> for Pause {
    fn from(cause: Cause) -> Self {
        Self::Fail(cause)
    }
}

impl From<OutOfMemory> for Pause {
    fn from(OutOfMemory: OutOfMemory) -> Self {
        Self::Fail(Cause::OutOfMemory)
    }
}

impl<'a> Machine<'a> {
    fn new(
        bytecode: &'a Bytecode,
        seed: u64,
        pace: Pace,
        console: &'a mut dyn Console,
    ) -> Result<Self, Stop> {
        let start = bytecode.functions[bytecode.main].span;
        execution::note_place(start);
        Ok(Self {
            bytecode,
            console,
            heap: Heap::new(&budget::PROCESS, pace)
                .map_err(|OutOfMemory| Stop::Failed(Failure::new(Cause::OutOfMemory, start)))?,
            recursion_room: budget::PROCESS.recursion_room(),
            globals: bytecode.globals.iter().map(|_| 0).collect(),
            scheduler: Scheduler::new(seed, Thread::new(&bytecode.functions[bytecode.main], 0)),
            transactions: Transactions::default(),
            text: Text::default(),
            reader: Reader::default(),
            word: BigInt::ZERO,
            raised: OUTERMOST_CALL,
        })
    }

    fn run_threads(&mut self) -> Result<(), Stop> {
        let bytecode = self.bytecode;
        loop {
            let pause = self.interpret();
            self.scheduler.wake(&mut self.transactions.watches.woken);
            match pause {
                Pause::Yield => self.scheduler.preempt(),
                Pause::Sleep => self.transactions.watch_reads(self.scheduler.current()),
                Pause::Fork(function, closures) => self.fork(function, closures),
                Pause::Finish if self.scheduler.finish() => return Ok(()),
                Pause::Finish => {}
                Pause::Fail(_) | Pause::FailAt(..) | Pause::Output(_) => return Err(self.stop(pause)),
            }
            if self.scheduler.switch().is_none() {
                let mut waiting: Vec<_> =
                    self.scheduler.sleepers().map(|thread| thread.span(bytecode)).collect();
                waiting.sort_unstable();
                let deadlock = Failure::new(Cause::Deadlock, waiting[0]);
                return Err(Stop::Failed(Failure { waiting, ..deadlock }));
            }
        }
    }

    fn fork(&mut self, function: FunctionId, closures: [u64; 2]) {
        let bytecode = self.bytecode;
        execution::note_place(self.thread().span(bytecode));
        self.scheduler.fork(closures.map(|closure| Thread::new(&bytecode.functions[function], closure)));
    }

    /// For a pause that ends the program early.
    fn stop(&mut self, pause: Pause) -> Stop {
        let bytecode = self.bytecode;
        match pause {
            Pause::Fail(cause) => {
                let span = self.thread().span(bytecode);
                self.failure(cause, span)
            }
            Pause::FailAt(cause, span) => self.failure(cause, span),
            Pause::Output(error) => Stop::Output(error),
            Pause::Yield | Pause::Sleep | Pause::Fork(..) | Pause::Finish => {
                unreachable!("the program goes on")
            }
        }
    }

    /// Before a declared exception ends the program, the program has written its value as text.
    fn failure(&self, cause: Cause, span: Span) -> Stop {
        let text =
            Some(self.text.as_bytes()).filter(|text| cause == Cause::UncaughtRaise && !text.is_empty());
        let exception = text.map(|text| String::from_utf8_lossy(text).into_owned());
        Stop::Failed(Failure { exception, ..Failure::new(cause, span) })
    }

    fn raised_cause(&self) -> Cause {
        let Op::NoteRaise { cause } = self.bytecode.code[self.raised] else {
            unreachable!("a raise was noted")
        };
        cause
    }

    fn thread(&mut self) -> &mut Thread {
        self.scheduler.context(self.scheduler.current())
    }

    /// Makes room for a frame of `function`, and gives the frame's new address and the stack's new end.
    #[cold]
    fn grow_stack(&mut self, frame: *mut u64, function: &Function) -> Result<(*mut u64, *mut u64), Pause> {
        self.thread()
            .grow(frame, function)
            .map_err(|OutOfMemory| Pause::FailAt(Cause::StackOverflow, function.span))
    }

    /// Lets `make` use the heap, with the current thread at an instruction that has a stack map.
    fn allocate<T>(
        &mut self,
        position: Position,
        make: impl FnOnce(&mut Heap, Roots) -> Result<T, OutOfMemory>,
    ) -> Result<T, OutOfMemory> {
        let Self { bytecode, heap, globals, scheduler, transactions, .. } = self;
        make(heap, &mut |tracer: &mut Tracer| {
            execution::note_place(position.span(bytecode));
            scheduler.context(scheduler.current()).suspend(position, bytecode);
            scheduler.visit_for_collection(tracer.is_major(), |thread| thread.trace(bytecode, tracer));
            transactions.trace(tracer);
            tracer.count_roots(globals.len());
            for (global, _) in globals.iter_mut().zip(&bytecode.globals).filter(|(_, rep)| rep.is_traced()) {
                tracer.root(global);
            }
        })
    }
}
