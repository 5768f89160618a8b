//! How stores, closures and environments are written.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::binders::Admits;
use super::place::Place;
use super::{Break, Definition, DefinitionId, Hint, Legend, Names, Phrase, Printer, Sort, Style};
use crate::semantics::big::Environment;
use crate::semantics::term::{Form, Term, Variable};
use crate::semantics::world::{Shape, Slot, Snapshot};
use crate::stack::with_room;
use crate::types::EXN;

/// The environments of a derivation, each entered in the legend once.
#[derive(Default)]
pub struct Scopes {
    pub legend: Legend,
    /// By address. Keeping the environment keeps its address from being used again.
    known: FxHashMap<usize, (Environment, DefinitionId)>,
}

impl Scopes {
    pub fn mention(&mut self, environment: &Environment, names: &Names, longest: usize) -> Phrase {
        self.define(environment, names, longest).map_or_else(|| Phrase::of("∅", Style::Sign), Legend::mention)
    }

    fn define(&mut self, environment: &Environment, names: &Names, longest: usize) -> Option<DefinitionId> {
        let address = environment.as_term().address();
        if let Some((_, id)) = self.known.get(&address) {
            return Some(*id);
        }
        let (variables, earlier) = environment.split_last()?;
        let base = with_room(|| self.define(&earlier, names, longest));
        let mut printer = Printer::new(names).within(longest).with_scopes(self);
        printer.listed(&variables, |printer, variable| {
            printer.code(&variable.name);
            printer.push(" ↦ ", Style::Sign);
            printer.write(&environment.look_up(variable.level), Place::ALONE);
        });
        let entries = printer.phrase;
        let id = self.legend.define(Definition { sort: Sort::Environment, base, entries });
        self.known.insert(address, (environment.clone(), id));
        Some(id)
    }
}

impl Printer<'_> {
    /// `{l ↦ 1, m ↦ locked}`
    pub fn store(mut self, store: &Snapshot) -> Phrase {
        let names = self.names;
        let slots = store.slots.iter().map(|(location, slot)| (names.location(*location), Some(slot)));
        let mutexes = store.locked.iter().map(|mutex| ((**mutex).into(), None));
        self.push("{", Style::Sign);
        self.listed(slots.chain(mutexes), |printer, (name, slot)| {
            printer.code(&name);
            printer.push(" ↦ ", Style::Sign);
            match slot {
                Some(slot) => printer.write_slot(slot),
                None => printer.keyword("locked"),
            }
        });
        self.phrase.sign("}")
    }

    /// Each location's name, and what it holds.
    pub fn contents(mut self, store: &Snapshot) -> Vec<(String, String)> {
        let entry = |(location, slot): &(_, Slot)| {
            self.write_slot(slot);
            (self.names.location(*location).into_owned(), std::mem::take(&mut self.phrase).text().to_owned())
        };
        let mutexes = store.locked.iter().map(|mutex| (format!("lock {mutex}"), "locked".to_owned()));
        store.slots.iter().map(entry).chain(mutexes).collect()
    }

    /// The declarations that give a term's constructors their meaning.
    pub fn declarations(mut self) -> Phrase {
        let datatypes = &self.names.types.datatypes;
        for datatype in datatypes.indices().filter(|&datatype| datatype != EXN) {
            self.datatype(datatype);
            self.hint(Hint::Break(Break::Item));
        }
        for &exception in datatypes[EXN].constructors.iter().filter(|it| it.as_failure().is_none()) {
            self.exception(exception);
            self.hint(Hint::Break(Break::Item));
        }
        self.phrase
    }

    fn write_slot(&mut self, slot: &Slot) {
        let (open, close) = if slot.shape == Shape::Array { ("[|", "|]") } else { ("", "") };
        self.code(open);
        self.listed(slot.values.iter(), |printer, value| printer.write(value, Place::ALONE));
        self.code(close);
    }

    /// `⟨x, e, ρ⟩`, `⟨f, x, e, ρ⟩` if it is recursive, or `⟨e, ρ⟩` for an argument passed by name.
    pub(super) fn closure(&mut self, name: Option<&Rc<Variable>>, closure: &Term) {
        let (mut code, mut environment) = (&closure.parts[0], Environment::of_closure(closure));
        self.push("⟨", Style::Sign);
        if let Some((name, (_, outer))) = name.zip(environment.split_last()) {
            self.code(&name.name);
            self.push(", ", Style::Sign);
            environment = outer;
        }
        if let Some((parameter, body)) =
            code.as_function().filter(|_| name.is_some() || matches!(code.form, Form::Function(_)))
        {
            self.pattern(parameter.pattern.without_annotation(), Admits::Simple);
            self.push(", ", Style::Sign);
            code = body;
        }
        self.body(code, Place::ALONE);
        let environment =
            self.scopes.as_mut().map(|scopes| scopes.mention(&environment, self.names, self.longest));
        self.phrase =
            std::mem::take(&mut self.phrase).sign(", ").then(&environment.unwrap_or_default()).sign("⟩");
    }
}
