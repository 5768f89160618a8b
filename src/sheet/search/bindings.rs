//! Unification, which respects sorts: a variable `v` never stands for a term that is no value.

use crate::sheet::grammar::{ANY, Grammar, Meaning};
use crate::sheet::term::{SortId, Term, Variable};
use crate::stack::with_room;

/// The variables of a goal are numbered from here, above the metavariables of any rule.
const FIRST_OF_GOAL: u32 = 1 << 16;
const FIRST_FRESH: u32 = 1 << 24;

/// What the variables stand for, in the order in which they were bound.
#[derive(Clone)]
pub struct Bindings<'a> {
    grammar: &'a Grammar,
    bound: Vec<(u32, Term)>,
    fresh: u32,
}

/// A point to which bindings can be undone.
#[derive(Clone, Copy)]
pub struct Mark(usize);

/// Numbers a goal's variables in order, so that goals that differ only in those are equal.
pub fn canonical(grammar: &Grammar, term: &Term) -> Term {
    let mut seen = Vec::new();
    grammar.replace_variables(term, &mut |Variable { number, sort }| {
        let position = seen.iter().position(|own| *own == number).unwrap_or_else(|| {
            seen.push(number);
            seen.len() - 1
        });
        Some(grammar.variable(FIRST_OF_GOAL + position as u32, sort))
    })
}

/// The judgement with any terms at all for its outputs.
pub fn opened(grammar: &Grammar, judgement: &Term) -> Term {
    let inputs = judgement.form().map_or(&[][..], |form| &grammar[form].inputs);
    let part = |(at, part): (usize, &Term)| {
        if inputs[at] { part.clone() } else { grammar.variable(u32::MAX - at as u32, ANY) }
    };
    canonical(grammar, &grammar.with_parts(judgement, judgement.parts.iter().enumerate().map(part).collect()))
}

impl<'a> Bindings<'a> {
    pub fn new(grammar: &'a Grammar) -> Self {
        Self { grammar, bound: Vec::new(), fresh: FIRST_FRESH }
    }

    pub fn mark(&self) -> Mark {
        Mark(self.bound.len())
    }

    pub fn undo(&mut self, Mark(length): Mark) {
        self.bound.truncate(length);
    }

    pub fn fresh(&mut self, sort: SortId) -> Term {
        self.fresh += 1;
        self.grammar.variable(self.fresh, sort)
    }

    /// Numbers for so many new variables start at the one returned.
    pub fn reserve(&mut self, count: usize) -> u32 {
        self.fresh += count as u32 + 1;
        self.fresh - count as u32
    }

    pub fn values(&self) -> impl Iterator<Item = &Term> {
        self.bound.iter().map(|(_, value)| value)
    }

    fn value(&self, variable: Variable) -> Option<&Term> {
        self.bound.iter().rev().find(|(number, _)| *number == variable.number).map(|(_, value)| value)
    }

    /// What a term stands for at its top.
    pub fn follow(&self, term: &Term) -> Term {
        let mut term = term;
        while let Some(value) = term.variable().and_then(|variable| self.value(variable)) {
            term = value;
        }
        term.clone()
    }

    pub fn resolve(&self, term: &Term) -> Term {
        self.grammar
            .replace_variables(term, &mut |variable| self.value(variable).map(|value| self.resolve(value)))
    }

    /// Binds nothing if it fails.
    pub fn unify(&mut self, one: &Term, other: &Term) -> bool {
        let mark = self.mark();
        let fits = self.join(one, other);
        if !fits {
            self.undo(mark);
        }
        fits
    }

    pub fn could_unify(&mut self, one: &Term, other: &Term) -> bool {
        let mark = self.mark();
        let fits = self.join(one, other);
        self.undo(mark);
        fits
    }

    fn join(&mut self, one: &Term, other: &Term) -> bool {
        let (grammar, one, other) = (self.grammar, &self.follow(one), &self.follow(other));
        match (one.variable(), other.variable()) {
            (Some(own), Some(theirs)) if own.number == theirs.number => true,
            (Some(own), Some(theirs)) if own.sort == ANY || grammar[theirs.sort].supersets.has(own.sort) => {
                self.bind(own, other)
            }
            (_, Some(variable)) => self.bind(variable, one),
            (Some(variable), _) => self.bind(variable, other),
            _ if one.is_ground && other.is_ground => grammar.equivalent(one, other),
            _ if one.parts.len() != other.parts.len() => false,
            _ if one.is_map() && other.is_map() => one.entries().all(|(key, value)| {
                grammar.lookup(other, key).is_some_and(|found| with_room(|| self.join(value, found)))
            }),
            _ if one.kind != other.kind => false,
            _ => {
                let mark = self.mark();
                with_room(|| one.parts.iter().zip(&other.parts).all(|(one, other)| self.join(one, other)))
                    || {
                        self.undo(mark);
                        one.form().is_some_and(|form| !grammar[form].scopes.is_empty())
                            && self.are_renamings(one, other)
                    }
            }
        }
    }

    fn are_renamings(&self, one: &Term, other: &Term) -> bool {
        let (one, other) = (self.resolve(one), self.resolve(other));
        one.is_ground && other.is_ground && self.grammar.equivalent(&one, &other)
    }

    fn bind(&mut self, variable: Variable, term: &Term) -> bool {
        let fits = !self.occurs(variable, term)
            && (term.variable().is_some() && term.sorts.has(variable.sort)
                || self.confine(term, variable.sort));
        self.bound.push((variable.number, term.clone()));
        fits
    }

    fn occurs(&self, variable: Variable, term: &Term) -> bool {
        !term.is_ground && {
            let term = self.follow(term);
            term.variable().is_some_and(|own| own.number == variable.number)
                || with_room(|| term.parts.iter().any(|part| self.occurs(variable, part)))
        }
    }

    /// Narrows the variables of a term so that it is of a sort, where there is only one way for it to be.
    fn confine(&mut self, term: &Term, sort: SortId) -> bool {
        let (grammar, term) = (self.grammar, self.follow(term));
        if sort == ANY || term.is_ground || !term.sorts.has(sort) {
            return sort == ANY || term.sorts.has(sort);
        }
        if let Some(variable) =
            term.variable().filter(|it| it.sort == ANY || !grammar[it.sort].supersets.has(sort))
        {
            let narrower = self.fresh(sort);
            self.bound.push((variable.number, narrower));
        }
        let Some(form) = term.form().filter(|form| grammar[*form].meaning == Meaning::Constructor) else {
            return true;
        };
        let mut productions =
            grammar.productions_of(form).filter(|it| it.of.has(sort) && grammar.fits(it, &term.parts));
        let (Some(only), None) = (productions.next(), productions.next()) else { return true };
        with_room(|| {
            grammar
                .hole_sorts(only, term.parts.len())
                .zip(&term.parts)
                .all(|(sort, part)| self.confine(part, sort))
        })
    }
}
