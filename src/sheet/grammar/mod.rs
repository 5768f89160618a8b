//! A sheet's grammar. Sorts are sets of terms, which may overlap, and each term knows the sorts that it is in.

mod binding;
mod builtin;
mod form;
mod relations;

use std::ops::Index;
use std::rc::Rc;

pub use form::{Associativity, Edge, Form, Function, Meaning, Predicate, Shape, Symbol, SymbolKind};
use index_vec::IndexVec;
use num_bigint::BigInt;

use super::term::{FormId, Kind, SortId, Sorts, Term, Variable};
use super::token::{Vocabulary, greek};

/// Any term at all.
pub const ANY: SortId = SortId::from_raw_unchecked(0);
/// Integers and truth values, with their arithmetic.
pub const NUMERIC: SortId = SortId::from_raw_unchecked(1);
pub const SET: SortId = SortId::from_raw_unchecked(2);
/// A name of any sort.
pub const NAME: SortId = SortId::from_raw_unchecked(3);
/// Any one token, as a name.
pub const TOKEN: SortId = SortId::from_raw_unchecked(4);
pub const TUPLE: SortId = SortId::from_raw_unchecked(5);
pub const JUDGEMENT: SortId = SortId::from_raw_unchecked(6);
/// Judgements and side conditions, with `and`, `or` and `not`.
pub const FORMULA: SortId = SortId::from_raw_unchecked(7);
/// What the judgement `step` relates, as a tuple.
pub const CONFIGURATION: SortId = SortId::from_raw_unchecked(8);
pub const BUILT_IN_SORTS: usize = 9;

#[derive(Debug, Default)]
pub struct Sort {
    /// The stems of its metavariables.
    pub names: Vec<String>,
    pub base: Base,
    /// The sorts that list it as an alternative, however indirectly, and itself.
    pub within: Sorts,
    /// The sorts that have all its terms, and those that have any.
    pub supersets: Sorts,
    pub overlaps: Sorts,
    /// The sorts that one of its terms can start with.
    pub corners: Sorts,
}

#[derive(Clone, Debug, Default)]
pub enum Base {
    #[default]
    Productions,
    Integer,
    Name,
    Map {
        key: SortId,
        sign: Rc<str>,
        value: SortId,
    },
}

#[derive(Clone, Debug)]
pub struct Production {
    /// The sorts that have it.
    pub of: Sorts,
    pub form: FormId,
    pub holes: Vec<SortId>,
    pub action: Action,
    /// Of two readings the cheaper is taken, so that a sheet's own notation hides what is built in.
    pub cost: u32,
    pub is_for_rules_only: bool,
}

/// What reading a production gives.
#[derive(Clone, Debug)]
pub enum Action {
    Build,
    /// Its only part.
    Group,
    /// This term, with the parts for its first variables. Each of the others has a name, or else is `?`.
    Expand(Term, Vec<Option<Rc<str>>>),
}

#[derive(Default)]
pub struct Grammar {
    pub sorts: IndexVec<SortId, Sort>,
    pub forms: IndexVec<FormId, Form>,
    pub productions: Vec<Production>,
    pub vocabulary: Vocabulary,
    /// The sorts that have the integers.
    pub integers: Sorts,
    /// The sorts that are declared as `NAME`.
    pub name_sorts: Sorts,
    /// The productions that start with each token, and with each sort.
    pub by_token: rustc_hash::FxHashMap<Rc<str>, Vec<usize>>,
    pub by_sort: IndexVec<SortId, Vec<usize>>,
    /// `false`, `true`, a tuple and a permutation.
    built_in: [Option<FormId>; 4],
}

impl Index<SortId> for Grammar {
    type Output = Sort;

    fn index(&self, sort: SortId) -> &Sort {
        &self.sorts[sort]
    }
}

impl Index<FormId> for Grammar {
    type Output = Form;

    fn index(&self, form: FormId) -> &Form {
        &self.forms[form]
    }
}

impl Grammar {
    pub fn own_sorts(&self) -> impl Iterator<Item = SortId> + use<> {
        (BUILT_IN_SORTS..self.sorts.len()).map(SortId::new)
    }

    pub fn form_like(&self, shape: &Shape, meaning: Meaning) -> Option<FormId> {
        self.forms.position(|form| form.meaning == meaning && form.shape.is_like(shape))
    }

    /// Adds a production, and its form if that is new.
    pub fn produce(
        &mut self,
        of: Sorts,
        shape: Shape,
        meaning: Meaning,
        holes: Vec<SortId>,
    ) -> &mut Production {
        let form = self.form_like(&shape, meaning).unwrap_or_else(|| {
            let (left, right) = (Edge::Closed, Edge::Closed);
            self.forms.push(Form {
                shape,
                meaning,
                left,
                right,
                operands: vec![],
                scopes: vec![],
                inputs: vec![],
                productions: vec![],
            })
        });
        self.forms[form].productions.push(self.productions.len());
        self.productions.push_mut(Production {
            of,
            form,
            holes,
            action: Action::Build,
            cost: 0,
            is_for_rules_only: false,
        })
    }

    pub fn productions_of(&self, form: FormId) -> impl Iterator<Item = &Production> {
        self[form].productions.iter().map(|production| &self.productions[*production])
    }

    /// The productions that make the terms of a sort.
    pub fn constructors(&self, sort: SortId) -> impl Iterator<Item = &Production> {
        self.productions
            .iter()
            .filter(move |it| it.of.has(sort) && self[it.form].meaning == Meaning::Constructor)
    }

    pub fn meaning(&self, term: &Term) -> Option<Meaning> {
        term.form().map(|form| self[form].meaning)
    }

    /// The sort with this name, in Greek or spelled out.
    pub fn sort_named(&self, name: &str) -> Option<SortId> {
        let name = greek(name);
        self.sorts.position(|sort| sort.names.iter().any(|own| greek(own) == name))
    }

    /// The sort of a metavariable, and its one spelling: `e1'` for `e'_1` and `e₁'`.
    pub fn metavariable(&self, word: &str) -> Option<(SortId, String)> {
        let stem = word.trim_end_matches(|letter: char| letter.is_numeric() || "'_".contains(letter));
        let mut ends =
            word.char_indices().map(|(at, letter)| at + letter.len_utf8()).filter(|end| *end >= stem.len());
        let (end, sort) = ends.find_map(|end| Some((end, self.sort_named(&word[..end])?)))?;
        let digit = |letter: char| letter.to_digit(10).or_else(|| (letter as u32).checked_sub('₀' as u32));
        let digits: String = word[end..].chars().filter_map(digit).map(|digit| digit.to_string()).collect();
        let primes = "'".repeat(word[end..].matches('\'').count());
        Some((sort, format!("{}{digits}{primes}", greek(&word[..end]))))
    }

    pub fn sort_name(&self, sort: SortId) -> &str {
        self[sort].names.first().map_or("x", String::as_str)
    }

    /// The sort of values, if the sheet has one.
    pub fn values(&self) -> Option<SortId> {
        ["v", "V", "val", "value"].iter().find_map(|name| self.sort_named(name))
    }

    /// The sort that `e is v` or `e is a value` asks about.
    pub fn sort_called(&self, word: &str) -> Option<SortId> {
        self.metavariable(word).map(|(sort, _)| sort).or_else(|| self.values().filter(|_| word == "value"))
    }

    pub fn is_map_sort(&self, sort: SortId) -> bool {
        matches!(self[sort].base, Base::Map { .. })
    }

    /// The sorts declared as `NAME` that this sort has.
    pub fn name_sorts_in(&self, sort: SortId) -> Sorts {
        self.name_sorts.iter().filter(|names| self[*names].within.has(sort)).collect()
    }

    pub fn integer(&self, value: BigInt) -> Term {
        Term::new(Kind::Integer(value), Vec::new(), self.integers, 0)
    }

    pub fn truth(&self, value: bool) -> Term {
        self.built_in_node(usize::from(value), Vec::new())
    }

    pub fn tuple(&self, parts: Vec<Term>) -> Term {
        self.built_in_node(2, parts)
    }

    /// The side condition that one tuple has the parts of another, in some order.
    pub fn permutation(&self, from: Term, to: Term) -> Term {
        self.built_in_node(3, vec![from, to])
    }

    fn built_in_node(&self, which: usize, parts: Vec<Term>) -> Term {
        self.node(self.built_in[which].expect("the grammar is finished"), parts)
    }

    /// A name that is, or may be, of each of these sorts.
    pub fn name(&self, text: Rc<str>, name_sorts: Sorts) -> Term {
        let sorts =
            (name_sorts & self.name_sorts).iter().fold(Sorts::only(ANY), |all, it| all | self[it].within);
        Term::new(Kind::Name(text), Vec::new(), sorts, 0)
    }

    pub fn variable(&self, number: u32, sort: SortId) -> Term {
        Term::new(Kind::Variable(Variable { number, sort }), Vec::new(), self[sort].overlaps, 0)
    }

    pub fn map(&self, sort: SortId, keys_and_values: Vec<Term>) -> Term {
        Term::new(Kind::Map(sort), keys_and_values, self[sort].within, 0)
    }

    pub fn node(&self, form: FormId, parts: Vec<Term>) -> Term {
        if self[form].meaning != Meaning::Constructor {
            return Term::new(Kind::Form(form), parts, Sorts::ALL, 0);
        }
        let fitting = self.productions_of(form).filter(|production| self.fits(production, &parts));
        let sorts = fitting.fold(Sorts::only(ANY), |sorts, production| sorts | production.of);
        let items = self[form].shape.items(parts.len());
        Term::new(Kind::Form(form), parts, sorts, items)
    }

    /// The length of a node's own sequence, or of a map.
    pub fn items(&self, term: &Term) -> usize {
        term.form().map_or(term.parts.len() / 2, |form| self[form].shape.items(term.parts.len()))
    }

    /// Whether the parts may be of the sorts that the production asks for.
    pub fn fits(&self, production: &Production, parts: &[Term]) -> bool {
        self.hole_sorts(production, parts.len()).zip(parts).all(|(sort, part)| part.sorts.has(sort))
    }

    /// The sort of each part, in a node with so many.
    pub fn hole_sorts(&self, production: &Production, parts: usize) -> impl Iterator<Item = SortId> {
        let shape = &self[production.form].shape;
        let items = shape.items(parts);
        (0..parts).map(move |part| production.holes[shape.hole_of(part, items)])
    }

    /// The same node with other parts.
    pub fn with_parts(&self, term: &Term, parts: Vec<Term>) -> Term {
        match term.kind {
            _ if parts.iter().zip(&term.parts).all(|(new, old)| new.is(old)) => term.clone(),
            Kind::Form(form) => self.node(form, parts),
            Kind::Map(sort) => self.map(sort, parts),
            Kind::Integer(_) | Kind::Name(_) | Kind::Variable(_) => term.clone(),
        }
    }

    pub fn map_parts(&self, term: &Term, change: impl FnMut(&Term) -> Term) -> Term {
        crate::stack::with_room(|| self.with_parts(term, term.parts.iter().map(change).collect()))
    }

    pub fn replace_variables(&self, term: &Term, replace: &mut impl FnMut(Variable) -> Option<Term>) -> Term {
        match term.variable() {
            _ if term.is_ground => term.clone(),
            Some(variable) => replace(variable).unwrap_or_else(|| term.clone()),
            None => self.map_parts(term, |part| self.replace_variables(part, replace)),
        }
    }

    /// A label that some record in the term has twice.
    pub fn repeated_label(&self, term: &Term) -> Option<Rc<str>> {
        let mut repeated = None;
        term.walk(&mut |node| {
            if let Some(form) = node.form().filter(|form| self[*form].meaning == Meaning::Constructor) {
                let (shape, mut seen) = (&self[form].shape, rustc_hash::FxHashSet::default());
                let mut labels =
                    shape.labels(shape.items(node.parts.len())).filter_map(|at| node.parts[at].name());
                repeated = repeated.take().or_else(|| labels.find(|label| !seen.insert(*label)).cloned());
            }
            node.width > 1
        });
        repeated
    }

    /// Of a judgement, the parts that are given, or those that are not.
    pub fn moded<'a>(&'a self, judgement: &'a Term, is_input: bool) -> impl Iterator<Item = &'a Term> {
        let modes = judgement.form().map_or(&[][..], |form| &self[form].inputs);
        judgement.parts.iter().zip(modes).filter(move |(_, mode)| **mode == is_input).map(|(part, _)| part)
    }

    /// Which part of a judgement it is about: the first input that is no map, if there is one.
    pub fn subject_position(&self, form: FormId) -> usize {
        let holes = self.productions_of(form).next().map_or(&[][..], |production| &production.holes);
        let mut parts = holes.iter().zip(&self[form].inputs);
        parts.position(|(sort, is_input)| *is_input && !self.is_map_sort(*sort)).unwrap_or(0)
    }

    pub fn subject<'a>(&self, judgement: &'a Term) -> &'a Term {
        judgement
            .form()
            .and_then(|form| judgement.parts.get(self.subject_position(form)))
            .unwrap_or(judgement)
    }

    /// The same judgement about another term.
    pub fn with_subject(&self, judgement: &Term, subject: Term) -> Term {
        let mut parts = judgement.parts.clone();
        judgement.form().into_iter().for_each(|form| parts[self.subject_position(form)] = subject.clone());
        self.with_parts(judgement, parts)
    }
}
