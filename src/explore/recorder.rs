//! Keeps the configurations and the moves that schedules and pictures show.

use std::rc::Rc;

use super::graph::{Changes, LONGEST_STORE, Move, Scene, Stored};
use crate::semantics::rule::SmallRule;
use crate::semantics::small::axioms::Footprint;
use crate::semantics::small::cursor::Frame;
use crate::semantics::small::machine::Justification;
use crate::semantics::term::{Form, Term, Variable};
use crate::semantics::world::{Slot, World, printed_since};
use crate::source::Span;
use crate::types::Name;

#[derive(Clone, Copy)]
pub struct Recorder {
    /// False if only the outcomes are wanted.
    pub is_on: bool,
    /// Such a graph shows each step's rules, and keeps a named cell after its last use.
    pub is_of_every_step: bool,
}

/// A step that has just been taken, or tried.
pub struct Taken<'a> {
    /// For a local step, the frames that lead to its thread, fork by fork.
    pub around: &'a [Vec<Frame>],
    /// Those from there to the redex.
    pub frames: &'a [Frame],
    pub redex: &'a Term,
    /// `None` if it failed, or never ended.
    pub result: Option<&'a Term>,
}

impl Taken<'_> {
    pub fn all_frames(&self) -> impl Iterator<Item = &Frame> {
        self.around.iter().flatten().chain(self.frames)
    }
}

/// A thread that is alone has nothing to be scheduled against, so the start of what it does is enough.
const MOST_MOVES_ON_AN_EDGE: usize = 24;

impl Recorder {
    /// A step at which the search branches.
    pub fn scheduled(self, moves: &mut Vec<Move>, step: &Justification, before: &World, after: &mut World) {
        if !self.is_on {
            return;
        }
        let cells = self.christen(&step.redex, after);
        let is_choice = matches!(step.axiom, SmallRule::ChooseLeft | SmallRule::ChooseRight);
        let taken =
            Taken { around: &[], frames: &step.frames, redex: &step.redex, result: Some(&step.result) };
        let span = if is_choice { step.result.span() } else { step.redex.span() };
        let justification = self.is_of_every_step.then(|| Box::new(step.clone()));
        let changes = matches!(step.redex.form, Form::Await).then(|| changes(before, after)).flatten();
        moves.push(Move { justification, changes, cells, ..moved(&taken, span, after) });
    }

    /// One that ends the run, or changes nothing.
    pub fn tried(self, moves: &mut Vec<Move>, frames: &[Frame], redex: &Term, after: &World) {
        let taken = Taken { around: &[], frames, redex, result: None };
        moves.extend(self.is_on.then(|| moved(&taken, redex.span(), after)));
    }

    /// One that is taken at once. Beside other threads, it is told only if it changes the store.
    pub fn local(self, moves: &mut Vec<Move>, step: &Taken, after: &mut World) {
        if !self.is_on {
            return;
        }
        let cells = self.christen(step.redex, after);
        let is_private = !step.around.is_empty() || !cells.is_empty();
        let is_told = match step.redex.form {
            Form::Assign | Form::SetElement => true,
            _ if is_private => !cells.is_empty(),
            _ => !matches!(Footprint::of(step.redex), Footprint::Nothing),
        };
        if !is_told {
            return;
        }
        if moves.iter().filter(|earlier| earlier.is_private == is_private).count() < MOST_MOVES_ON_AN_EDGE {
            moves.push(Move { is_private, cells, ..moved(step, step.redex.span(), after) });
        } else if let Some(last) = moves.last_mut() {
            last.untold += 1;
        }
    }

    pub fn scene(self, term: &Term, world: &World) -> Stored {
        self.is_on.then(|| {
            let (store, output) = (world.snapshot(LONGEST_STORE), world.output.clone());
            Box::new(Scene { term: term.clone(), store, output })
        })
    }

    /// Names each nameless cell that this `let` has bound after its variable, with primes if that is taken.
    fn christen(self, redex: &Term, world: &mut World) -> Vec<Name> {
        /// Past this many, a store is not read cell by cell.
        const MOST_CELLS: usize = 64;
        let Form::Let(binder) = &redex.form else { return Vec::new() };
        let bindings = binder.pattern.bindings(&redex.parts[0]).unwrap_or_default();
        let name_cell = |(variable, value): (&Rc<Variable>, &Term)| {
            let location = value.as_location().filter(|location| location.index() < MOST_CELLS)?;
            let is_declared = world.cells.iter().any(|(_, cell)| cell.as_location() == Some(location));
            if is_declared || world.store.slot(location).name.is_some() {
                return None;
            }
            let christened = world.store.slots().take(MOST_CELLS).filter_map(|(_, slot)| slot.name.as_ref());
            let taken: Vec<_> = world.cells.iter().map(|(name, _)| name).chain(christened).collect();
            let mut name = variable.name.to_string();
            while taken.iter().any(|taken| ***taken == *name) {
                name.push('\'');
            }
            world.store.christen(location, name.as_str().into());
            if self.is_of_every_step && *name == *variable.name {
                Rc::make_mut(&mut world.pinned).insert(variable.name.clone(), value.clone());
            }
            Some(name.into())
        };
        bindings.into_iter().filter_map(name_cell).collect()
    }
}

fn moved(step: &Taken, span: Span, after: &World) -> Move {
    let numbers = step.all_frames().filter_map(|frame| match frame.term.form {
        Form::Parallel(numbers) => Some(numbers[frame.hole]),
        Form::Thread(number) => Some(number),
        _ => None,
    });
    Move {
        thread: numbers.filter(|number| *number > 0).collect(),
        span,
        redex: step.redex.clone(),
        result: step.result.cloned(),
        justification: None,
        store: after.snapshot(LONGEST_STORE),
        changes: None,
        cells: Vec::new(),
        is_private: false,
        untold: 0,
    }
}

fn changes(before: &World, after: &World) -> Option<Box<Changes>> {
    let (old, mut written) = (before.snapshot(LONGEST_STORE), after.snapshot(LONGEST_STORE));
    let is_kept = |location, slot: &Slot| {
        let are_same = |was: &Slot| was.values.iter().zip(slot.values.iter()).all(|(was, is)| was.is(is));
        old.slots.iter().any(|(place, was)| *place == location && are_same(was))
    };
    written.slots.retain(|(location, slot)| !is_kept(*location, slot));
    written.locked = Rc::default();
    let printed = printed_since(before.output.as_ref(), after.output.as_ref());
    let locked: Vec<_> = after.locked.difference(&before.locked).cloned().collect();
    let unlocked: Vec<_> = before.locked.difference(&after.locked).cloned().collect();
    let is_idle = written.slots.is_empty() && printed.is_empty() && locked.is_empty() && unlocked.is_empty();
    (!is_idle).then(|| Box::new(Changes { written, printed, locked, unlocked }))
}
