//! Free names, substitution that avoids capture, and equality up to bound names.

use std::rc::Rc;

use super::{Base, Grammar};
use crate::sheet::term::{Kind, SortId, Term};
use crate::stack::with_room;

impl Grammar {
    /// A location and a variable may be spelled alike, and a binder of one does not bind the other.
    fn is_same_name(&self, one: &Term, other: &Term) -> bool {
        one.name().is_some() && one.kind == other.kind && (one.sorts & other.sorts).meets(self.name_sorts)
    }

    /// The binders of a node whose scope is this part.
    fn binders<'a>(&'a self, term: &'a Term, part: usize) -> impl Iterator<Item = &'a Term> {
        term.form().into_iter().flat_map(move |form| self[form].binders_of(part)).map(|at| &term.parts[at])
    }

    fn is_binder(&self, term: &Term, part: usize) -> bool {
        term.form().is_some_and(|form| self[form].is_binder(part))
    }

    pub fn free_names(&self, term: &Term) -> Vec<Term> {
        if term.name().is_some() {
            return vec![term.clone()];
        }
        let mut free = Vec::new();
        for (at, part) in term.parts.iter().enumerate().filter(|(at, _)| !self.is_binder(term, *at)) {
            for name in with_room(|| self.free_names(part)) {
                if !free.contains(&name) && !self.binders(term, at).any(|it| self.is_same_name(it, &name)) {
                    free.push(name);
                }
            }
        }
        free
    }

    /// Whether a name is of a sort that some form binds.
    pub fn is_variable_name(&self, name: &Term) -> bool {
        self.productions.iter().any(|production| {
            self[production.form].scopes.iter().any(|(binder, _)| name.sorts.has(production.holes[*binder]))
        })
    }

    /// `term{value/name}`. A binder that would capture gets a prime: `(fn y ⇒ x){y/x}` is `fn y' ⇒ y`.
    pub fn substitute(&self, term: &Term, value: &Term, name: &Term) -> Term {
        self.substitute_avoiding(term, value, name, &self.free_names(value))
    }

    fn substitute_avoiding(&self, term: &Term, value: &Term, name: &Term, free: &[Term]) -> Term {
        if term.parts.is_empty() {
            return if self.is_same_name(term, name) { value } else { term }.clone();
        }
        let is_reached = |term: &Term, at: usize| {
            let is_key = term.is_map() && at.is_multiple_of(2);
            !is_key
                && !self.is_binder(term, at)
                && !self.binders(term, at).any(|it| self.is_same_name(it, name))
        };
        let mut term = term.clone();
        for &(binder, scope) in term.form().map_or(&[][..], |form| &self[form].scopes) {
            let captures = free.iter().any(|free| free.kind == term.parts[binder].kind)
                && is_reached(&term, scope)
                && self.free_names(&term.parts[scope]).iter().any(|it| self.is_same_name(it, name));
            if captures {
                term = self.prime_binder(&term, binder, &Vec::from_iter(free));
            }
        }
        // A field's label or a cell's name is no place for a value, even if it is spelled like the variable.
        let part = |(at, part): (usize, &Term)| match is_reached(&term, at) {
            true => with_room(|| self.substitute_avoiding(part, value, name, free)),
            false => part.clone(),
        };
        self.with_parts(&term, term.parts.iter().enumerate().map(part).collect())
    }

    /// The same term with primes on one of its own binders, until that name is neither in it nor to be avoided.
    pub fn prime_binder(&self, term: &Term, binder: usize, avoided: &[&Term]) -> Term {
        let Some(old) = term.parts[binder].name() else { return term.clone() };
        let taken: Vec<_> = term.names().iter().chain(avoided).filter_map(|it| it.name()).collect();
        let mut primed = (1..).map(|primes| Rc::from(format!("{old}{}", "'".repeat(primes))));
        self.rename_binder(term, binder, primed.find(|new| !taken.contains(&new)).expect("names are endless"))
    }

    /// The same term with another name for one of its own binders. That name must not be free in it.
    pub fn rename_binder(&self, term: &Term, binder: usize, new: Rc<str>) -> Term {
        let (old, mut parts) = (&term.parts[binder], term.parts.clone());
        parts[binder] = self.name(new, old.sorts);
        for at in 0..parts.len() {
            let innermost = self.binders(term, at).filter(|it| self.is_same_name(it, old)).last();
            if innermost.is_some_and(|innermost| std::ptr::eq(innermost, old)) {
                parts[at] = self.substitute(&parts[at], &parts[binder], old);
            }
        }
        self.with_parts(term, parts)
    }

    /// Each of two names for the other, bound or free.
    pub fn swap_names(&self, term: &Term, names: &[Rc<str>; 2]) -> Term {
        match names.iter().position(|name| term.name() == Some(name)) {
            Some(at) => self.name(Rc::clone(&names[1 - at]), term.sorts),
            None => self.map_parts(term, |part| self.swap_names(part, names)),
        }
    }

    /// Equality up to bound names, and the order of a map's keys.
    pub fn equivalent(&self, one: &Term, other: &Term) -> bool {
        self.equivalent_under(one, other, &mut Vec::new())
    }

    fn equivalent_under<'a>(
        &'a self,
        one: &'a Term,
        other: &'a Term,
        bound: &mut Vec<[&'a Term; 2]>,
    ) -> bool {
        if bound.is_empty() && one == other {
            return true;
        }
        with_room(|| match (&one.kind, &other.kind) {
            _ if one.size != other.size || one.parts.len() != other.parts.len() => false,
            (Kind::Name(_), Kind::Name(_)) => {
                let binder =
                    |side: usize, name| bound.iter().rposition(|it| self.is_same_name(it[side], name));
                binder(0, one) == binder(1, other) && (binder(0, one).is_some() || one.kind == other.kind)
            }
            (Kind::Map(_), Kind::Map(_)) => one.entries().all(|(key, value)| {
                self.lookup(other, key).is_some_and(|found| self.equivalent_under(value, found, bound))
            }),
            _ if one.kind != other.kind => false,
            _ => (0..one.parts.len()).filter(|at| !self.is_binder(one, *at)).all(|at| {
                let outer = bound.len();
                bound.extend(self.binders(one, at).zip(self.binders(other, at)).map(|(a, b)| [a, b]));
                let is_equivalent = self.equivalent_under(&one.parts[at], &other.parts[at], bound);
                bound.truncate(outer);
                is_equivalent
            }),
        })
    }

    pub fn lookup<'a>(&self, map: &'a Term, key: &Term) -> Option<&'a Term> {
        self.position_of(&map.parts, key).map(|at| &map.parts[at + 1])
    }

    /// Where a key is among keys and values.
    pub fn position_of(&self, entries: &[Term], key: &Term) -> Option<usize> {
        let is_key = |own: &Term| own.kind == key.kind && (own.parts.is_empty() || self.equivalent(own, key));
        entries.iter().step_by(2).position(is_key).map(|entry| 2 * entry)
    }

    /// A map with more keys and values, which replace any that it has.
    pub fn updated(&self, map: &Term, keys_and_values: &[Term]) -> Term {
        let Kind::Map(sort) = map.kind else { return map.clone() };
        let mut entries = map.parts.clone();
        for entry in keys_and_values.chunks_exact(2) {
            let entry = [self.as_key(sort, &entry[0]), entry[1].clone()];
            match self.position_of(&entries, &entry[0]) {
                Some(at) => entries[at..at + 2].clone_from_slice(&entry),
                None => entries.extend(entry),
            }
        }
        self.map(sort, entries)
    }

    /// In `Γ, f : T`, where the keys are of the sort `x`, the name `f` becomes an `x`.
    fn as_key(&self, map: SortId, term: &Term) -> Term {
        match (&self[map].base, term.name()) {
            (Base::Map { key, .. }, Some(name)) if !term.sorts.has(*key) => {
                self.name(name.clone(), self.name_sorts_in(*key))
            }
            _ => term.clone(),
        }
    }
}
