//! Random terms of a sort, and smaller terms like a given one.

use fastrand::Rng;
use index_vec::IndexVec;

use crate::sheet::Sheet;
use crate::sheet::grammar::{Base, Production};
use crate::sheet::search::Bindings;
use crate::sheet::term::{Kind, SortId, Sorts, Term};
use crate::stack::with_room;

pub struct Terms<'a> {
    sheet: &'a Sheet,
    pub random: Rng,
    choices: IndexVec<SortId, Vec<Choice<'a>>>,
    /// Few, so that they meet.
    names: IndexVec<SortId, [Term; NAMES]>,
}

const NAMES: usize = 3;

#[derive(Clone, Copy)]
enum Choice<'a> {
    /// A sort that is integers, names or maps.
    Base(SortId),
    Production(&'a Production),
}

impl<'a> Terms<'a> {
    pub fn new(sheet: &'a Sheet, random: Rng) -> Self {
        let grammar = &sheet.grammar;
        let choices = |sort: SortId| {
            let bases = grammar.own_sorts().filter(|it| {
                !matches!(grammar[*it].base, Base::Productions) && grammar[*it].within.has(sort)
            });
            bases.map(Choice::Base).chain(grammar.constructors(sort).map(Choice::Production)).collect()
        };
        let names = |sort: SortId| {
            let numbered = |at: usize| format!("{}{at}", grammar.sort_name(sort));
            std::array::from_fn(|at| {
                grammar.name(
                    grammar[sort].names.get(at).cloned().unwrap_or_else(|| numbered(at)).into(),
                    Sorts::only(sort),
                )
            })
        };
        Self {
            sheet,
            random,
            choices: grammar.sorts.indices().map(choices).collect(),
            names: grammar.sorts.indices().map(names).collect(),
        }
    }

    pub fn names(&self, sort: SortId) -> &[Term] {
        &self.names[sort]
    }

    /// Binds each variable of a term to a random one, of at most about this size. A record's labels differ.
    pub fn fill(&mut self, term: &Term, bindings: &mut Bindings, size: i32) -> Option<Term> {
        let grammar = &self.sheet.grammar;
        let (term, mut is_filled) = (bindings.resolve(term), true);
        term.walk(&mut |node| {
            if let Some(form) = node.form().filter(|_| !node.is_ground) {
                let labels: Vec<_> =
                    grammar[form].shape.labels(grammar.items(node)).map(|at| &node.parts[at]).collect();
                for label in &labels {
                    let taken: Vec<_> = labels.iter().map(|label| bindings.follow(label)).collect();
                    let names = bindings.follow(label).variable().map_or(&[][..], |it| &self.names[it.sort]);
                    if let Some(name) = names.iter().find(|name| !taken.contains(name)) {
                        bindings.unify(label, name);
                    }
                }
            }
            if let Some(variable) = bindings.follow(node).variable() {
                let size = if self.random.bool() { 0 } else { self.random.i32(0..=size.clamp(0, 2)) };
                is_filled &= self.term(variable.sort, size).is_some_and(|value| bindings.unify(node, &value));
            }
            !node.is_ground
        });
        is_filled.then(|| bindings.resolve(&term))
    }

    fn term(&mut self, sort: SortId, size: i32) -> Option<Term> {
        let grammar = &self.sheet.grammar;
        let is_leaf = |choice: &&Choice| match choice {
            Choice::Base(_) => true,
            Choice::Production(it) => {
                it.holes.iter().all(|hole| !matches!(grammar[*hole].base, Base::Productions))
            }
        };
        let suited: Vec<_> =
            self.choices[sort].iter().filter(|choice| is_leaf(choice) == (size <= 0)).collect();
        let any = || self.choices[sort].iter().collect();
        match self
            .random
            .choice(if suited.is_empty() && size >= 0 { any() } else { suited })
            .copied()
            .filter(|_| size > -3)
        {
            None => self.sheet.smallest[sort].clone(),
            Some(Choice::Base(base)) => match grammar[base].base {
                Base::Name => self.random.choice(&self.names[base]).cloned(),
                Base::Map { key, value, .. } => {
                    let entries = (0..self.random.usize(..=2)).flat_map(|_| [key, value]).collect::<Vec<_>>();
                    let entries: Vec<_> = entries
                        .into_iter()
                        .map(|sort| self.term(sort, size.min(0) - 1))
                        .collect::<Option<_>>()?;
                    Some(grammar.updated(&grammar.map(base, Vec::new()), &entries))
                }
                _ => Some(grammar.integer([0, 0, 1, 1, 2, 3, -1, 7][self.random.usize(..8)].into())),
            },
            Some(Choice::Production(production)) => {
                let shape = &grammar[production.form].shape;
                let items =
                    shape.sequence.as_ref().map_or(0, |sequence| self.random.usize(sequence.fewest..=2));
                let sorts = grammar.hole_sorts(production, shape.parts(items));
                Some(grammar.node(
                    production.form,
                    sorts.map(|sort| self.term(sort, size - 1)).collect::<Option<_>>()?,
                ))
            }
        }
    }
}

impl Sheet {
    /// Terms that are each one change simpler. Some may be of no sort.
    pub(super) fn simpler(&self, term: &Term) -> Vec<Term> {
        let grammar = &self.grammar;
        let without =
            |range: std::ops::Range<usize>| [&term.parts[..range.start], &term.parts[range.end..]].concat();
        let mut simpler: Vec<Term> = match term.kind {
            Kind::Map(sort) => (0..term.parts.len() / 2)
                .map(|entry| grammar.map(sort, without(2 * entry..2 * entry + 2)))
                .collect(),
            Kind::Form(form) if !term.parts.is_empty() => {
                let shape = &grammar[form].shape;
                let constants = grammar.forms.indices().filter(|it| grammar[*it].shape.symbols.len() == 1);
                let constants = constants
                    .filter(|it| grammar[*it].meaning == crate::sheet::grammar::Meaning::Constructor);
                let leaves = self
                    .smallest
                    .iter()
                    .flatten()
                    .cloned()
                    .chain(constants.map(|it| grammar.node(it, Vec::new())));
                let (before, each) = (
                    shape.sequence.as_ref().map_or(0, |it| shape.holes_before(it.item.start)),
                    shape.parts(1) - shape.parts(0),
                );
                let shorter = (0..grammar.items(term)).map(|item| {
                    grammar.node(form, without(before + item * each..before + (item + 1) * each))
                });
                let deeper = term.parts.iter().flat_map(|part| &part.parts);
                leaves
                    .chain(deeper.chain(&term.parts).cloned())
                    .chain(shorter)
                    .filter(|it| it.size < term.size)
                    .collect()
            }
            _ => Vec::new(),
        };
        for (at, part) in term.parts.iter().enumerate() {
            let entry = match term.kind {
                Kind::Map(sort) if let Base::Map { key, value, .. } = grammar[sort].base => {
                    Some([key, value][at % 2])
                }
                _ => None,
            };
            for part in with_room(|| self.simpler(part))
                .into_iter()
                .filter(|part| entry.is_none_or(|sort| part.sorts.has(sort)))
            {
                let mut parts = term.parts.clone();
                parts[at] = part;
                simpler.push(grammar.with_parts(term, parts));
            }
        }
        simpler
    }
}
