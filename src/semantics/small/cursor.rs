//! A term split into an evaluation context and the part in its hole.
//!
//! After a step, the search for the next redex goes on from the hole, so a step costs the same at any depth.
//! This is refocusing (Danvy and Nielsen, 2004), on a zipper.

use crate::dialect::Variants;
use crate::semantics::order;
use crate::semantics::rule::SmallRule;
use crate::semantics::term::{Form, Opening, Term};

#[derive(Clone, Debug)]
pub struct Cursor {
    /// Outermost first. Each is one use of a congruence rule.
    pub frames: Vec<Frame>,
    pub focus: Term,
}

/// A term with a hole for one of its parts.
#[derive(Clone, Debug)]
pub struct Frame {
    pub term: Term,
    pub hole: usize,
}

/// What a cursor has come to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Found {
    /// A value or an exception, with no context left.
    End,
    Redex,
    /// A `||`, or an operator under `any-order`, that could step in more than one place.
    Fork,
}

impl Frame {
    /// The congruence rule that lets the part in the hole step.
    pub fn rule(&self, variants: Variants) -> Option<SmallRule> {
        order::congruence(&self.term.form, self.hole, variants)
    }

    pub fn fill(self, part: Term) -> Term {
        match self.term.form {
            // ChoiceL and ChoiceR drop the other side.
            Form::Choice(_) => part,
            Form::Thread(number) => Term::thread(number, part),
            _ => self.term.with_part(self.hole, part),
        }
    }
}

impl Cursor {
    pub fn new(term: Term) -> Self {
        Self { frames: Vec::new(), focus: term }
    }

    pub fn depth(&self) -> usize {
        self.frames.len()
    }

    pub fn enter(&mut self, hole: usize) {
        let part = self.focus.take_part(hole);
        self.frames.push(Frame { term: std::mem::replace(&mut self.focus, part), hole });
    }

    pub fn rise_to(&mut self, depth: usize) {
        while let Some(frame) = (self.depth() > depth).then(|| self.frames.pop()).flatten() {
            self.focus = frame.fill(self.focus.clone());
        }
    }

    pub fn into_term(mut self) -> Term {
        self.rise_to(0);
        self.focus
    }

    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        self.frames.iter().map(|frame| &frame.term).chain([&self.focus])
    }

    /// Moves to where the next step happens, keeping the outer `floor` frames.
    pub fn refocus(&mut self, floor: usize, variants: Variants) -> Found {
        while self.focus.is_finished() {
            if self.depth() == floor {
                return Found::End;
            }
            self.rise_to(self.depth() - 1);
        }
        loop {
            let term = &self.focus;
            let is_fork = match term.form {
                Form::Parallel(_) => !term.parts.iter().all(|side| side.is_finished()),
                _ => {
                    variants.any_order
                        && term.form.is_operator()
                        && !term.parts.iter().any(|part| part.is_value())
                }
            };
            if is_fork {
                return Found::Fork;
            }
            match next_operand(term, variants) {
                Some(hole) if !term.parts[hole].is_raise() => self.enter(hole),
                _ => return Found::Redex,
            }
        }
    }

    /// From a choice, moves into one of its alternatives, through any choices that its sides start with.
    /// Says whether that alternative starts with an `await` or a `lock`, which is then the focus.
    pub fn enter_alternative(&mut self, mut alternative: u32) -> bool {
        while let Form::Choice(openings) = self.focus.form {
            let side = usize::from(alternative >= openings[0].alternatives());
            alternative -= side as u32 * openings[0].alternatives();
            self.enter(side);
            if openings[side] == Opening::Other {
                return false;
            }
            while matches!(self.focus.form, Form::Sequence | Form::Ascribe(_)) {
                self.enter(0);
            }
        }
        true
    }
}

/// The first part, in the order of evaluation, that is not yet a value.
pub fn next_operand(term: &Term, variants: Variants) -> Option<usize> {
    (0..)
        .map_while(|done| order::operand(term, done, term.parts.first(), variants))
        .find(|hole| !term.parts[*hole].is_value())
}

/// Where a fork can step: inside one of its two parts, or, for `None`, by an axiom of its own.
pub fn moves(fork: &Term) -> Vec<Option<usize>> {
    let inside = (0..2).filter(|side| !fork.parts[*side].is_finished()).map(Some);
    inside.chain(fork.parts.iter().any(|side| side.is_finished()).then_some(None)).collect()
}
