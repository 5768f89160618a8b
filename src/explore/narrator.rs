//! Puts states and moves into words, for schedules and pictures.

use super::graph::Move;
use crate::render::notation::{Names, Printer};
use crate::semantics::small::cursor::Frame;
use crate::semantics::term::Form;
use crate::semantics::world::World;
use crate::source::Span;

pub struct Narrator<'a> {
    /// `None` if nobody will read the words.
    pub names: Option<Names<'a>>,
}

const LONGEST_STORE: usize = 200;

/// A thread that is alone has nothing to be scheduled against, so the start of what it does is enough.
const MOST_MOVES_ON_AN_EDGE: usize = 24;

impl Narrator<'_> {
    pub fn note(&self, moves: &mut Vec<Move>, frames: &[Frame], span: Span, after: &World) {
        if self.names.is_some() && moves.len() < MOST_MOVES_ON_AN_EDGE {
            moves.push(Move { thread: thread_name(frames), span, store: self.store(after) });
        }
    }

    pub fn store(&self, world: &World) -> String {
        let text = |names| Printer::new(names).within(LONGEST_STORE).store(world).text().to_owned();
        self.names.as_ref().map(text).unwrap_or_default()
    }
}

fn thread_name(frames: &[Frame]) -> String {
    let numbers = frames.iter().filter_map(|frame| match frame.term.form {
        Form::Parallel(numbers) => Some(numbers[frame.hole]),
        Form::Thread(number) => Some(number),
        _ => None,
    });
    numbers.filter(|number| *number > 0).map(|number| number.to_string()).collect::<Vec<_>>().join(".")
}
