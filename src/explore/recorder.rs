//! Keeps the stores and the moves that schedules and pictures show.

use super::graph::{LONGEST_STORE, Move};
use crate::semantics::small::cursor::Frame;
use crate::semantics::term::Form;
use crate::semantics::world::{Snapshot, World};
use crate::source::Span;

#[derive(Clone, Copy)]
pub struct Recorder {
    /// False if only the outcomes are wanted.
    pub is_on: bool,
}

/// A thread that is alone has nothing to be scheduled against, so the start of what it does is enough.
const MOST_MOVES_ON_AN_EDGE: usize = 24;

impl Recorder {
    pub fn note(self, moves: &mut Vec<Move>, frames: &[Frame], span: Span, after: &World) {
        if self.is_on && moves.len() < MOST_MOVES_ON_AN_EDGE {
            moves.push(Move { thread: thread(frames), span, store: after.snapshot(LONGEST_STORE) });
        }
    }

    pub fn store(self, world: &World) -> Option<Box<Snapshot>> {
        self.is_on.then(|| Box::new(world.snapshot(LONGEST_STORE)))
    }
}

fn thread(frames: &[Frame]) -> Box<[u32]> {
    let numbers = frames.iter().filter_map(|frame| match frame.term.form {
        Form::Parallel(numbers) => Some(numbers[frame.hole]),
        Form::Thread(number) => Some(number),
        _ => None,
    });
    numbers.filter(|number| *number > 0).collect()
}
