//! All of a configuration but its term: the store, the mutexes, input and output, and how to undo an `await`.

mod show;
mod snapshot;
mod store;

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

pub use show::{part_type, quoted};
pub use snapshot::Snapshot;
pub use store::{Reach, Shape, Slot, Store};

use super::term::{Form, Location, Origin, Spelling, Term};
use crate::dialect::Literal;
use crate::runtime::input::Reader;
use crate::types::Name;
use crate::types::tree::{Program, VariableId};

/// The name and the location of each declared cell, in order.
pub type Cells = Rc<Vec<(Name, Term)>>;

#[derive(Clone, Debug, Default)]
pub struct World {
    pub store: Store,
    pub cells: Cells,
    /// Other cells that stay though nothing reaches them, so that a graph of every step shows their last writes.
    /// It has only the first cell of each name, or a loop that makes cells would never meet a state again.
    pub pinned: Rc<BTreeMap<Name, Term>>,
    pub locked: Rc<BTreeSet<Name>>,
    /// The lines printed and not yet taken, as a list with the latest first.
    pub output: Option<Term>,
    pub reader: Reader,
    /// Grows whenever something happens that could wake a blocked thread.
    pub version: u64,
    /// One for each `await` that is being tried, outermost first.
    attempts: Vec<Attempt>,
    trail: Vec<Undo>,
}

/// What to go back to if an `await` blocks.
#[derive(Clone, Debug)]
struct Attempt {
    trail: usize,
    locked: Rc<BTreeSet<Name>>,
    output: Option<Term>,
    version: u64,
    has_chosen: bool,
}

#[derive(Clone, Debug)]
enum Undo {
    Write(Location, usize, Term),
    Allocation(Location),
}

/// An `await` cannot be undone, since a choice was made inside it.
pub struct AlreadyChosen;

impl World {
    /// Makes the program's store cells, and gives the location that each one's name stands for.
    pub fn declare_cells(&mut self, program: &Program) -> Vec<(VariableId, Term)> {
        let declare = |cell: &crate::types::tree::Cell| {
            let variable = &program.variables[cell.variable];
            let origin = Origin::new(variable.span, variable.ty);
            let initial = match &cell.initial {
                Literal::Int(number) => Form::Int(number.clone().into()),
                Literal::Bool(truth) => Form::Bool(*truth),
            };
            let location = self.allocate(Shape::Ref, vec![Term::leaf(initial, origin)], origin);
            Rc::make_mut(&mut self.cells).push((variable.name.clone(), location.clone()));
            (cell.variable, location)
        };
        program.store.iter().flatten().map(declare).collect()
    }

    pub fn allocate(&mut self, shape: Shape, values: Vec<Term>, origin: Origin) -> Term {
        let location =
            self.store.allocate(Slot { shape, ty: origin.ty, values: Rc::new(values), name: None });
        self.remember(Undo::Allocation(location));
        Term::leaf(Form::Location(location), origin)
    }

    pub fn write(&mut self, location: Location, index: usize, value: Term) {
        let old = self.store.replace(location, index, value);
        self.remember(Undo::Write(location, index, old));
        self.version += 1;
    }

    /// Takes the mutex, unless it is taken.
    pub fn lock(&mut self, mutex: &Name) -> bool {
        !self.locked.contains(mutex) && Rc::make_mut(&mut self.locked).insert(mutex.clone())
    }

    pub fn unlock(&mut self, mutex: &Name) {
        Rc::make_mut(&mut self.locked).remove(mutex);
        self.version += 1;
    }

    pub fn print(&mut self, line: String) {
        let line = Term::leaf(Form::String(line.into()), Origin::NONE);
        let earlier =
            self.output.take().unwrap_or_else(|| Term::leaf(Form::Nil(Spelling::Brackets), Origin::NONE));
        self.output = Some(Term::new(Form::Cons(Spelling::Brackets), [line, earlier], Origin::NONE));
    }

    /// What has been printed since this was last asked.
    pub fn take_output(&mut self) -> String {
        printed(self.output.take().as_ref())
    }

    /// The declared cells and the pinned ones.
    pub fn lasting_cells(&self) -> impl Iterator<Item = &Term> {
        self.cells.iter().map(|(_, location)| location).chain(self.pinned.values())
    }

    /// What `roots` and the lasting cells can reach.
    pub fn reach<'a>(&'a self, roots: impl IntoIterator<Item = &'a Term>) -> Reach {
        self.store.reach(roots.into_iter().chain(self.lasting_cells()))
    }

    pub fn is_inside_await(&self) -> bool {
        !self.attempts.is_empty()
    }

    pub fn begin_await(&mut self) {
        let (locked, output) = (Rc::clone(&self.locked), self.output.clone());
        self.attempts.push(Attempt {
            trail: self.trail.len(),
            locked,
            output,
            version: self.version,
            has_chosen: false,
        });
    }

    /// Records that a side of a `(+)` was taken.
    pub fn note_choice(&mut self) {
        if let Some(attempt) = self.attempts.last_mut() {
            attempt.has_chosen = true;
        }
    }

    pub fn commit_await(&mut self) {
        if self.attempts.pop().is_some_and(|attempt| attempt.has_chosen) {
            self.note_choice();
        }
        if self.attempts.is_empty() {
            self.trail.clear();
        }
    }

    /// Lets stand what every unfinished `await` has done, as when an error ends the program.
    pub fn abandon_awaits(&mut self) {
        self.attempts.clear();
        self.trail.clear();
    }

    pub fn undo_await(&mut self) -> Result<(), AlreadyChosen> {
        let attempt = self.attempts.pop().expect("only an `await` that has begun is undone");
        if attempt.has_chosen {
            return Err(AlreadyChosen);
        }
        for undo in self.trail.drain(attempt.trail..).rev() {
            match undo {
                Undo::Write(location, index, old) => drop(self.store.replace(location, index, old)),
                Undo::Allocation(location) => self.store.release(location),
            }
        }
        (self.locked, self.output, self.version) = (attempt.locked, attempt.output, attempt.version);
        Ok(())
    }

    fn remember(&mut self, undo: Undo) {
        if self.is_inside_await() {
            self.trail.push(undo);
        }
    }
}

/// The text of a [`World::output`].
pub fn printed(output: Option<&Term>) -> String {
    printed_since(None, output)
}

/// The part of that text which an `earlier` output lacks.
pub fn printed_since(earlier: Option<&Term>, output: Option<&Term>) -> String {
    let is_new = |link: &&Term| !earlier.is_some_and(|earlier| earlier.is(link));
    let links = std::iter::successors(output, |link| link.parts.get(1)).take_while(is_new);
    let lines: Vec<_> = links.filter_map(|link| link.parts.first()).collect();
    let mut text = String::new();
    for line in lines.into_iter().rev() {
        if let Form::String(line) = &line.form {
            text.extend([line, "\n"]);
        }
    }
    text
}
