//! A thread's stack of frames.
//!
//! The word before each frame is its *link*, or return address: the address of the call that made it.

use super::super::bytecode::{Bytecode, Function, OUTERMOST_CALL};
use super::super::op::{Label, Op, Slot};
use crate::runtime::budget::{self, OutOfMemory};
use crate::runtime::heap::Tracer;
use crate::runtime::layout::WORD;
use crate::source::Span;

/// In bytes, for each thread. An endless recursion ends here even on a machine with much memory.
const LARGEST_STACK: usize = 1 << 30;
/// The most words that a stack grows by beyond its need. Room that is not yet used takes no memory.
const LARGEST_STEP: usize = 1 << 16;

pub struct Thread {
    stack: Vec<u64>,
    /// Where the innermost frame starts, while the thread is suspended.
    frame: usize,
    state: State,
}

#[derive(Clone, Copy)]
enum State {
    /// Its one argument is a pointer.
    Starting(Label),
    /// In the middle of this instruction.
    Suspended(Label),
}

/// Where the running thread is.
#[derive(Clone, Copy)]
pub struct Position {
    pub frame: *mut u64,
    /// The instruction after the one being run.
    pub next: *const Op,
}

impl Position {
    /// # Safety
    /// The slot is in the frame.
    #[inline(always)]
    pub unsafe fn get(self, slot: Slot) -> u64 {
        // SAFETY: the caller's promise.
        unsafe { *self.frame.add(slot.index()) }
    }

    /// # Safety
    /// The slot is in the frame.
    #[inline(always)]
    pub unsafe fn set(self, slot: Slot, word: u64) {
        // SAFETY: the caller's promise.
        unsafe { *self.frame.add(slot.index()) = word }
    }

    /// Just after the call that made this frame, and the slot that the call is to write.
    ///
    /// # Safety
    /// This is not the position that the outermost frame returns to.
    #[inline(always)]
    pub unsafe fn caller(self) -> (Self, Slot) {
        // SAFETY: a link is always the address of a call.
        unsafe {
            let call = *self.frame.sub(1) as *const Op;
            let Op::Call { to, link, .. } = *call else { std::hint::unreachable_unchecked() };
            (Self { frame: self.frame.sub(link.index() + 1), next: call.add(1) }, to)
        }
    }

    /// Of the instruction being run.
    pub fn label(self, bytecode: &Bytecode) -> Label {
        Label::new((self.next.addr() - bytecode.code.raw.as_ptr().addr()) / size_of::<Op>() - 1)
    }

    pub fn span(self, bytecode: &Bytecode) -> Span {
        bytecode.metadata[self.label(bytecode)].span
    }
}

impl Thread {
    pub fn new(function: &Function, argument: u64) -> Self {
        let mut stack = vec![0; 1 + function.frame_size];
        stack[1] = argument;
        Self { stack, frame: 1, state: State::Starting(function.entry) }
    }

    /// Gives the position to go on from, and the end of the stack.
    pub fn resume(&mut self, bytecode: &Bytecode) -> (Position, *mut u64) {
        let code = bytecode.code.raw.as_ptr();
        let next = match self.state {
            State::Suspended(label) => label + 1,
            State::Starting(entry) => {
                self.stack[0] = code.wrapping_add(OUTERMOST_CALL.index()) as u64;
                entry
            }
        };
        let stack = self.stack.as_mut_ptr_range();
        (
            Position { frame: stack.start.wrapping_add(self.frame), next: code.wrapping_add(next.index()) },
            stack.end,
        )
    }

    pub fn suspend(&mut self, position: Position, bytecode: &Bytecode) {
        self.frame = self.index_of(position.frame);
        self.state = State::Suspended(position.label(bytecode));
    }

    fn index_of(&self, frame: *mut u64) -> usize {
        (frame.addr() - self.stack.as_ptr().addr()) / WORD
    }

    /// Makes room for a frame of `function` at `frame`. Gives its new address, and the stack's new end.
    pub fn grow(
        &mut self,
        frame: *mut u64,
        function: &Function,
    ) -> Result<(*mut u64, *mut u64), OutOfMemory> {
        let index = self.index_of(frame);
        let length = index + function.frame_size + index.min(LARGEST_STEP);
        if length > LARGEST_STACK / WORD {
            return Err(OutOfMemory);
        }
        let more = length - self.stack.len();
        budget::reserve(&mut self.stack, more)?;
        self.stack.resize(length, 0);
        let stack = self.stack.as_mut_ptr_range();
        Ok((stack.start.wrapping_add(index), stack.end))
    }

    pub fn span(&self, bytecode: &Bytecode) -> Span {
        let (State::Starting(label) | State::Suspended(label)) = self.state;
        bytecode.metadata[label].span
    }

    pub fn trace(&mut self, bytecode: &Bytecode, tracer: &mut Tracer) {
        if let State::Starting(_) = self.state {
            return tracer.root(&mut self.stack[self.frame]);
        }
        let (mut position, _) = self.resume(bytecode);
        while position.label(bytecode) != OUTERMOST_CALL {
            tracer.count_roots(2);
            // SAFETY: the bytecode is well formed, and each frame is stopped where it has a stack map.
            unsafe {
                for slot in bytecode.roots_at(position.label(bytecode)) {
                    tracer.root(&mut *position.frame.add(slot.index()));
                }
                position = position.caller().0;
            }
        }
    }
}
