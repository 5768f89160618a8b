//! Decides which sort each name is of, where the grammar allows several, as with `e ::= x | l`.
//!
//! A bound name is of its binder's sort. A free one is of the sort that another of its occurrences must have, as a
//! store's keys must be locations. Failing that, it is of the sort whose metavariables it looks like, or else the first.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::sheet::grammar::{Base, Grammar};
use crate::sheet::term::{Kind, SortId, Sorts, Term};

/// What to make of a name that only a context mentions, as in `r : ref int ⊢ r : ref int`.
#[derive(Clone, Copy)]
pub enum Certainty<'a> {
    Guess,
    /// It is what it is among these names, of the judgement that this one is a premise of, or else stays of either sort.
    AsIn(&'a [&'a Term]),
}

struct Resolver<'a> {
    grammar: &'a Grammar,
    /// The sorts that the occurrences of each free name leave it, and whether one is a map's key.
    evidence: FxHashMap<Rc<str>, (Sorts, bool)>,
    bound: Vec<Term>,
    certainty: Option<Certainty<'a>>,
}

impl Grammar {
    pub fn resolve_names(&self, term: &Term, certainty: Certainty) -> Term {
        let mut resolver =
            Resolver { grammar: self, evidence: FxHashMap::default(), bound: Vec::new(), certainty: None };
        resolver.visit(term, self.name_sorts, false);
        resolver.certainty = Some(certainty);
        resolver.visit(term, self.name_sorts, false)
    }
}

impl Resolver<'_> {
    /// Gathers evidence until it has a `certainty`.
    fn visit(&mut self, term: &Term, allowed: Sorts, is_key: bool) -> Term {
        let grammar = self.grammar;
        if let Some(name) = term.name() {
            return grammar.name(name.clone(), self.sorts_of(name, allowed & term.sorts, is_key));
        }
        let places: Vec<_> = (0..term.parts.len()).map(|part| self.allowed_in(term, part)).collect();
        let binder = |at: usize| Some(grammar.name(term.parts[at].name()?.clone(), places[at]));
        let mut part = |at: usize| {
            let (form, outer) = (term.form().map(|form| &grammar[form]), self.bound.len());
            if let Some(binder) = form.filter(|form| form.is_binder(at)).and_then(|_| binder(at)) {
                return binder;
            }
            self.bound.extend(form.into_iter().flat_map(|form| form.binders_of(at)).filter_map(binder));
            let part = self.visit(&term.parts[at], places[at], term.is_map() && at.is_multiple_of(2));
            self.bound.truncate(outer);
            part
        };
        crate::stack::with_room(|| grammar.with_parts(term, (0..term.parts.len()).map(&mut part).collect()))
    }

    fn allowed_in(&self, term: &Term, part: usize) -> Sorts {
        let grammar = self.grammar;
        let holes: Vec<SortId> = match &term.kind {
            Kind::Form(form) => {
                let shape = &grammar[*form].shape;
                let hole = shape.hole_of(part, shape.items(term.parts.len()));
                grammar.productions_of(*form).map(|production| production.holes[hole]).collect()
            }
            Kind::Map(sort) => match grammar[*sort].base {
                Base::Map { key, value, .. } => vec![if part.is_multiple_of(2) { key } else { value }],
                _ => return grammar.name_sorts,
            },
            _ => Vec::new(),
        };
        holes.into_iter().fold(Sorts::NONE, |all, hole| all | grammar.name_sorts_in(hole))
    }

    fn sorts_of(&mut self, name: &Rc<str>, allowed: Sorts, is_key: bool) -> Sorts {
        if let Some(binder) = self.bound.iter().rfind(|it| it.name() == Some(name) && it.sorts.meets(allowed))
        {
            return binder.sorts & allowed;
        }
        let (known, is_some_key) = self.evidence.entry(name.clone()).or_insert((Sorts::NONE, false));
        let Some(certainty) = self.certainty else {
            *known = if allowed.iter().count() == 1 { *known | allowed } else { *known };
            *is_some_key |= is_key;
            return allowed;
        };
        let looks = self.grammar.metavariable(name).map_or(Sorts::NONE, |(sort, _)| Sorts::only(sort));
        if let Certainty::AsIn(names) = certainty
            && !known.meets(allowed)
        {
            let same = names.iter().filter(|other| other.name() == Some(name));
            let inherited = same.fold(Sorts::NONE, |sorts, other| sorts | other.sorts) & allowed;
            if inherited != Sorts::NONE || *is_some_key {
                return if inherited == Sorts::NONE { allowed } else { inherited };
            }
        }
        [*known, looks, allowed]
            .into_iter()
            .find_map(|sorts| (sorts & allowed).iter().next())
            .into_iter()
            .collect()
    }
}
