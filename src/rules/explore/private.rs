//! Takes, without branching, every step that no other thread could notice or affect.
//!
//! Such a step commutes with all that the other threads can do, so taking it at once loses no outcome.

use crate::rules::check_room;
use crate::rules::primitive::Operation;
use crate::rules::small::axioms;
use crate::rules::small::cursor::{Cursor, Found};
use crate::rules::small::fingerprint::LoopDetector;
use crate::rules::small::relation::{Configuration, Words};
use crate::rules::term::{Form, Term};
use crate::rules::world::{Reach, World};
use crate::stack::with_room;
use crate::types::tree::{Predefined, Program};

/// A thread that takes this many private steps in a row must let the others go on.
const LONGEST_RUN: usize = 50_000;

pub fn settle(
    configuration: Configuration,
    program: &Program,
    words: &mut Words,
    budget: &mut u64,
) -> Configuration {
    let Configuration { term, mut world } = configuration;
    let term = Settler { program, world: &mut world, words, budget, others: Vec::new() }.thread(term, &mut 0);
    Configuration { term, world }
}

struct Settler<'a, 'b> {
    program: &'a Program,
    world: &'a mut World,
    words: &'a mut Words<'b>,
    /// Pays for the runs that are cut short, so that an endless one ends the search.
    budget: &'a mut u64,
    /// What runs beside the thread that is being settled.
    others: Vec<Term>,
}

impl Settler<'_, '_> {
    /// `steps` counts those of this thread and of the ones that it starts.
    fn thread(&mut self, term: Term, steps: &mut usize) -> Term {
        let variants = self.program.dialect.variants;
        let (mut cursor, mut loops, mut shared) = (Cursor::new(term), LoopDetector::default(), None);
        loop {
            let mut found = cursor.refocus(0, variants);
            if found == Found::Fork {
                cursor.focus = with_room(|| self.sides(cursor.focus.clone(), steps));
                found = cursor.refocus(0, variants);
                if found == Found::Redex && !matches!(cursor.focus.form, Form::Parallel(_)) {
                    continue;
                }
            }
            // Going deeper earns more steps, or rebuilding a deep term after each run would be quadratic.
            let is_cut_short = *steps > LONGEST_RUN + 8 * cursor.depth();
            let may_step = match found {
                Found::End => false,
                Found::Fork => is_ready_to_join(&cursor.focus),
                Found::Redex => !is_cut_short && self.is_private(&cursor.focus, &mut shared),
            };
            if may_step && loops.has_looped(&cursor, self.world) {
                return Term::leaf(Form::Spinning, cursor.focus.origin);
            }
            if !may_step || !self.step(&mut cursor) {
                if is_cut_short {
                    *self.budget = self.budget.saturating_sub(*steps as u64);
                }
                return cursor.into_term();
            }
            *steps += 1;
        }
    }

    fn sides(&mut self, mut fork: Term, steps: &mut usize) -> Term {
        let forked_earlier = *steps == 0;
        for side in 0..2 {
            let count = self.others.len();
            self.others.extend(Some(&fork.parts[1 - side]).filter(|other| !other.is_value()).cloned());
            let mut own_steps = 0;
            let settled =
                self.thread(fork.parts[side].clone(), if forked_earlier { &mut own_steps } else { steps });
            fork = fork.with_part(side, settled);
            self.others.truncate(count);
        }
        fork
    }

    /// A step that fails ends the program for every thread, so it is left for the search to take.
    fn step(&mut self, cursor: &mut Cursor) -> bool {
        let operation =
            Operation { program: self.program, world: self.world, input: self.words, term: &cursor.focus };
        let result = check_room(cursor.depth(), &cursor.focus).and_then(|()| axioms::contract(operation));
        result.map(|result| cursor.focus = result).is_ok()
    }

    /// `shared` remembers what the other threads can reach, which no private step changes.
    fn is_private(&self, redex: &Term, shared: &mut Option<Reach>) -> bool {
        let (operation, operand) = match (&redex.form, &*redex.parts) {
            (Form::Await | Form::Choice(_) | Form::Spinning, _) => return false,
            _ if self.others.is_empty() => return true,
            (Form::Apply, [function, argument]) => (&function.form, Some(argument)),
            (form, parts) => (form, parts.first()),
        };
        match (operation, operand.map(|operand| &operand.form)) {
            (Form::Lock(_) | Form::Unlock(_) | Form::CellContents(_), _) => false,
            (Form::Predefined(Predefined::Print | Predefined::Read), _) => false,
            (Form::Predefined(Predefined::Show), _) => {
                !operand.is_some_and(|operand| operand.has_locations())
            }
            (
                Form::Deref | Form::Assign | Form::Element | Form::SetElement,
                Some(Form::Location(location)),
            ) => !shared.get_or_insert_with(|| self.world.reach(&self.others)).contains(*location),
            _ => true,
        }
    }
}

fn is_ready_to_join(fork: &Term) -> bool {
    matches!(fork.form, Form::Parallel(_)) && fork.parts.iter().any(|side| side.is_skip())
}
