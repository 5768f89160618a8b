//! Runs a term to its end, giving turns of random length to threads picked at random.

use index_vec::{IndexVec, define_index_type};

use super::cursor::{Cursor, Found};
use super::machine::Machine;
use crate::execution::Cause;
use crate::semantics::Halt;
use crate::semantics::live::Live;
use crate::semantics::term::{Form, Term};
use crate::semantics::world::World;
use crate::types::tree::Program;

define_index_type! { struct ThreadId = u32; }

/// Forks nest like calls, so endless recursion through them is a stack overflow too.
const MOST_THREADS: usize = 2_000_000;

/// A turn is at most two to this power steps long. Short turns are the likeliest, so that races show.
const LONGEST_TURN: u32 = 6;

/// One side of a fork, kept apart from the whole term so that switching to it costs nothing.
struct Thread {
    cursor: Cursor,
    /// The thread that waits at the fork, and the side of it that this is.
    parent: Option<(ThreadId, usize)>,
    /// The sides that are still running, while it waits at a fork.
    children: [Option<ThreadId>; 2],
    /// Its exception is no longer wanted, nor its value: the other operand of its operator has raised.
    is_cancelled: bool,
}

pub struct Scheduler<'a, 'b> {
    program: &'a Program,
    world: &'a mut World,
    live: &'a mut Live<'b>,
    /// Terms outside the run whose locations must stay.
    kept: &'a [Term],
    threads: IndexVec<ThreadId, Option<Thread>>,
    vacant: Vec<ThreadId>,
    ready: Vec<ThreadId>,
    blocked: Vec<ThreadId>,
}

impl<'a, 'b> Scheduler<'a, 'b> {
    pub fn new(program: &'a Program, world: &'a mut World, live: &'a mut Live<'b>, kept: &'a [Term]) -> Self {
        Self {
            program,
            world,
            live,
            kept,
            threads: IndexVec::new(),
            vacant: Vec::new(),
            ready: Vec::new(),
            blocked: Vec::new(),
        }
    }

    pub fn run(mut self, term: Term) -> Result<Term, Halt> {
        self.spawn(term, None);
        while !self.ready.is_empty() {
            let id = self.ready.swap_remove(self.live.random.usize(..self.ready.len()));
            let version = self.world.version;
            if let Some(result) = self.take_turn(id)? {
                return Halt::unless_raised(result, self.world, &self.program.types);
            }
            if self.world.version != version {
                self.ready.append(&mut self.blocked);
            }
            self.live.attend(self.world)?;
            if self.world.store.is_due_for_collection() {
                let terms = self.threads.iter().flatten().flat_map(|thread| thread.cursor.terms());
                let reach = self.world.reach(terms.chain(self.kept));
                self.world.store.keep(&reach);
            }
        }
        let waiting = self
            .blocked
            .iter()
            .filter_map(|id| self.threads[*id].as_ref())
            .filter(|thread| !thread.is_cancelled);
        Err(Halt::Deadlock(waiting.map(|thread| thread.cursor.focus.span()).collect()))
    }

    /// Gives the program's result, if this turn reaches it.
    fn take_turn(&mut self, id: ThreadId) -> Result<Option<Term>, Halt> {
        let thread = self.threads[id].as_mut().expect("a ready thread exists");
        if thread.is_cancelled {
            self.remove(id);
            return Ok(None);
        }
        let longest = 1 << self.live.random.u32(..=LONGEST_TURN);
        for _ in 0..self.live.random.u32(1..=longest) {
            match thread.cursor.refocus(0, self.program.dialect.variants) {
                Found::End => return self.finish(id),
                Found::Fork if !thread.cursor.focus.parts.iter().any(|side| side.is_raise()) => {
                    return self.fork(id);
                }
                Found::Fork | Found::Redex => {
                    match Machine::new(self.program, self.world, self.live).step(&mut thread.cursor) {
                        Err(Halt::Blocked) => {
                            self.blocked.push(id);
                            return Ok(None);
                        }
                        other => other?,
                    }
                }
            }
            // What was printed must be out before a `read` waits.
            if self.world.output.is_some() {
                break;
            }
        }
        self.ready.push(id);
        Ok(None)
    }

    fn spawn(&mut self, term: Term, parent: Option<(ThreadId, usize)>) -> ThreadId {
        let id = self.vacant.pop().unwrap_or_else(|| self.threads.push(None));
        self.threads[id] =
            Some(Thread { cursor: Cursor::new(term), parent, children: [None; 2], is_cancelled: false });
        self.ready.push(id);
        id
    }

    fn remove(&mut self, id: ThreadId) -> Thread {
        self.vacant.push(id);
        self.threads[id].take().expect("a thread is removed once")
    }

    fn thread(&mut self, id: ThreadId) -> &mut Thread {
        self.threads[id].as_mut().expect("a thread outlives its children")
    }

    fn fork(&mut self, id: ThreadId) -> Result<Option<Term>, Halt> {
        let fork = self.thread(id).cursor.focus.clone();
        if self.threads.len() > MOST_THREADS {
            return Err(Halt::Failed(Cause::StackOverflow, fork.span()));
        }
        self.thread(id).children =
            [0, 1].map(|side| Some(self.spawn(fork.parts[side].clone(), Some((id, side)))));
        Ok(None)
    }

    /// Puts a thread's result into its fork, which goes on when both sides have ended or one has raised.
    fn finish(&mut self, id: ThreadId) -> Result<Option<Term>, Halt> {
        let thread = self.remove(id);
        let result = thread.cursor.focus;
        let Some((parent_id, side)) = thread.parent else { return Ok(Some(result)) };
        let is_thread = matches!(self.thread(parent_id).cursor.focus.form, Form::Parallel(_));
        let result =
            if is_thread { Halt::unless_raised(result, self.world, &self.program.types)? } else { result };
        let parent = self.thread(parent_id);
        parent.cursor.focus = parent.cursor.focus.clone().with_part(side, result.clone());
        parent.children[side] = None;
        if result.is_raise() || parent.children == [None; 2] {
            let unwanted = std::mem::take(&mut parent.children);
            self.cancel(unwanted.into_iter().flatten().collect());
            self.ready.push(parent_id);
        }
        Ok(None)
    }

    /// A thread that is in a queue stays until its turn comes.
    fn cancel(&mut self, mut unwanted: Vec<ThreadId>) {
        while let Some(id) = unwanted.pop() {
            match self.thread(id).children {
                [None, None] => self.thread(id).is_cancelled = true,
                children => {
                    unwanted.extend(children.into_iter().flatten());
                    self.remove(id);
                }
            }
        }
    }
}
