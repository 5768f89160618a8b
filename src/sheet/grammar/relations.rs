//! What follows from the productions: which sorts contain or overlap which, and a small term of each.

use super::{ANY, Base, Form, Grammar, Meaning, NAME, NUMERIC, Production, Shape, Sorts, Term};
use crate::sheet::term::{FormId, SortId};

impl Grammar {
    /// Closes `within` under inclusion, and gives each production to every sort that includes its own.
    pub fn close_inclusions(&mut self) {
        for sort in self.sorts.indices() {
            let built_in = match self[sort].base {
                Base::Integer => Sorts::from_iter([ANY, NUMERIC]),
                Base::Name => Sorts::from_iter([ANY, NAME]),
                _ if sort.index() >= super::BUILT_IN_SORTS => Sorts::only(ANY),
                _ => Sorts::NONE,
            };
            self.sorts[sort].within = self[sort].within | Sorts::only(sort) | built_in;
        }
        for middle in self.sorts.indices() {
            let above = self[middle].within;
            for sort in self.sorts.iter_mut().filter(|sort| sort.within.has(middle)) {
                sort.within = sort.within | above;
            }
        }
        self.name_sorts = self.own_sorts().filter(|sort| matches!(self[*sort].base, Base::Name)).collect();
        let integers = self.own_sorts().filter(|sort| matches!(self[*sort].base, Base::Integer));
        self.integers = self.including(integers.chain([ANY, NUMERIC]).collect());
        for production in 0..self.productions.len() {
            self.productions[production].of = self.including(self.productions[production].of);
        }
    }

    fn including(&self, sorts: Sorts) -> Sorts {
        sorts.iter().fold(sorts, |all, sort| all | self[sort].within)
    }

    /// The names and maps that a sort has, by the sorts that declare them, and `NUMERIC` for the integers.
    fn leaves(&self, sort: SortId) -> Sorts {
        let is_leaf = |leaf: &SortId| matches!(self[*leaf].base, Base::Name | Base::Map { .. });
        let leaves = self.own_sorts().filter(is_leaf).filter(|leaf| self[*leaf].within.has(sort));
        leaves.chain(self.integers.has(sort).then_some(NUMERIC)).collect()
    }

    /// Inclusion is a greatest fixed point, and overlap a least one.
    pub(super) fn relate_sorts(&mut self) {
        let sorts: Sorts = self.sorts.indices().collect();
        let leaves: Vec<_> = sorts.iter().map(|sort| self.leaves(sort)).collect();
        for sort in sorts.iter() {
            let own = leaves[sort.index()];
            self.sorts[sort].supersets =
                sorts.iter().filter(|it| own.without(leaves[it.index()]) == Sorts::NONE).collect();
            self.sorts[sort].overlaps =
                sorts.iter().filter(|it| own.meets(leaves[it.index()])).chain([sort, ANY]).collect();
        }
        self.sorts[ANY].overlaps = Sorts::ALL;
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for sort in sorts.iter() {
                let (mut supersets, mut overlaps) = (self[sort].supersets, self[sort].overlaps);
                for own in self.constructors(sort) {
                    supersets = supersets & self.with_production_like(own, |hole| self[hole].supersets);
                    overlaps = overlaps | self.with_production_like(own, |hole| self[hole].overlaps);
                }
                has_changed |= (supersets, overlaps) != (self[sort].supersets, self[sort].overlaps);
                (self.sorts[sort].supersets, self.sorts[sort].overlaps) = (supersets, overlaps);
            }
        }
    }

    /// The sorts that have this form with, in each hole, one of the sorts `related` to this production's.
    fn with_production_like(&self, own: &Production, related: impl Fn(SortId) -> Sorts) -> Sorts {
        let is_like =
            |other: &&Production| own.holes.iter().zip(&other.holes).all(|(a, b)| related(*a).has(*b));
        self.productions_of(own.form).filter(is_like).fold(Sorts::NONE, |sorts, other| sorts | other.of)
    }

    /// The constructor with this shape and these holes, made a form apart from any of unrelated sorts: `T + T` from
    /// `e + e`, but not `(v, v)` from `(e, e)`.
    pub fn form_apart(&mut self, shape: &Shape, holes: &[SortId]) -> Option<FormId> {
        let is_meant = |it: &&Production| {
            let form = &self[it.form];
            form.meaning == Meaning::Constructor && form.shape.is_like(shape) && it.holes == holes
        };
        let Some(meant) = self.productions.iter().find(is_meant) else {
            return self.form_like(shape, Meaning::Constructor);
        };
        let (form, any) = (meant.form, Sorts::only(ANY));
        let related =
            meant.of.without(any).iter().fold(Sorts::NONE, |all, it| all | self[it].overlaps).without(any);
        let (own, others): (Vec<usize>, Vec<usize>) =
            self[form].productions.iter().partition(|it| self.productions[**it].of.meets(related));
        if others.is_empty() {
            return Some(form);
        }
        own.iter().for_each(|number| self.productions[*number].form = self.forms.next_idx());
        self.forms[form].productions = others;
        Some(self.forms.push(Form { productions: own, ..self[form].clone() }))
    }

    /// Indexes the productions by what they start with, for the parser.
    pub fn index_productions(&mut self) {
        self.by_token.clear();
        self.by_sort = self.sorts.iter().map(|_| Vec::new()).collect();
        for sort in self.sorts.indices() {
            self.sorts[sort].corners = Sorts::only(sort);
        }
        for (number, production) in self.productions.iter().enumerate() {
            let first = &self.forms[production.form].shape.symbols[0];
            for way in first.ways() {
                self.by_token.entry(way.clone()).or_default().push(number);
            }
            if first.is_hole() {
                self.by_sort[production.holes[0]].push(number);
                for sort in production.of.iter() {
                    self.sorts[sort].corners = self.sorts[sort].corners | Sorts::only(production.holes[0]);
                }
            }
        }
        for middle in self.sorts.indices() {
            let further = self[middle].corners;
            for sort in self.sorts.iter_mut().filter(|sort| sort.corners.has(middle)) {
                sort.corners = sort.corners | further;
            }
        }
    }

    /// All the terms of a sort, if each is one word, as in `true | false`.
    pub fn constants(&self, sort: SortId) -> Option<Vec<Term>> {
        let constant = |it: &Production| it.holes.is_empty().then(|| self.node(it.form, Vec::new()));
        (self.leaves(sort) == Sorts::NONE).then(|| self.constructors(sort).map(constant).collect())?
    }

    /// One of the smallest terms of each sort that has any.
    pub fn smallest_terms(&self) -> index_vec::IndexVec<SortId, Option<Term>> {
        let mut smallest: index_vec::IndexVec<SortId, Option<Term>> =
            self.sorts.iter().map(|_| None).collect();
        let mut candidates: Vec<_> = (self.own_sorts())
            .filter_map(|sort| match self[sort].base {
                Base::Productions => None,
                Base::Integer => Some(self.integer(0.into())),
                Base::Name => Some(self.name(self.sort_name(sort).into(), Sorts::only(sort))),
                Base::Map { .. } => Some(self.map(sort, Vec::new())),
            })
            .collect();
        loop {
            for production in
                self.productions.iter().filter(|it| self[it.form].meaning == Meaning::Constructor)
            {
                let shape = &self[production.form].shape;
                let parts = shape.parts(shape.sequence.as_ref().map_or(0, |sequence| sequence.fewest));
                let parts = self.hole_sorts(production, parts).map(|sort| smallest[sort].clone());
                candidates
                    .extend(parts.collect::<Option<_>>().map(|parts| self.node(production.form, parts)));
            }
            let mut has_changed = false;
            for term in candidates.drain(..) {
                for (sort, best) in smallest.iter_mut_enumerated() {
                    if best.is_none() && term.sorts.has(sort) {
                        (*best, has_changed) = (Some(term.clone()), true);
                    }
                }
            }
            if !has_changed {
                return smallest;
            }
        }
    }
}
