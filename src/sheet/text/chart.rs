//! Finds every reading of some tokens, for any grammar.
//!
//! It is a left-corner chart parser. To find the terms of a sort at a token, it starts from the productions that begin with
//! that token, and grows each term found by the productions that begin with its sort, shortest term first. Precedence
//! discards readings as they are made, and of those with one extent only the cheapest is kept, with a rival if it has one.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use super::edges::Opening;
use crate::sheet::grammar::{
    Action, Associativity, BUILT_IN_SORTS, Function, Grammar, Meaning, NUMERIC, Production, Symbol, TOKEN,
};
use crate::sheet::limits;
use crate::sheet::term::{SortId, Sorts, Term};
use crate::sheet::token::{Class, Token};
use crate::stack::with_room;

/// The metavariables of a rule, by their numbers.
pub type Metavariables = IndexMap<String, SortId>;

/// What a word that is no keyword means.
pub enum Scope<'a> {
    Rule(&'a mut Metavariables),
    /// A name, unless it is defined here as a term of some sorts.
    Term(&'a Definitions),
}

pub type Definitions = FxHashMap<Rc<str>, Vec<(SortId, Term)>>;

/// The cost of a metavariable where only some of its terms would fit.
const LOOSE_FIT: u32 = 6;

/// The number of the first `?`, which is above that of any metavariable.
const FIRST_QUESTION: u32 = 1 << 15;

#[derive(Clone)]
pub struct Reading {
    pub term: Term,
    pub end: usize,
    pub cost: u32,
    left: Opening,
    right: Opening,
    pub ambiguity: Option<Rc<Ambiguity>>,
}

pub struct Ambiguity {
    pub tokens: std::ops::Range<usize>,
    pub terms: [Term; 2],
}

impl Reading {
    /// Keeps the cheaper of two readings of the tokens from `start`.
    pub fn merge(&mut self, other: Reading, start: usize, grammar: &Grammar) {
        if other.cost < self.cost {
            *self = other;
        } else if other.cost == self.cost
            && self.ambiguity.is_none()
            && !is_same(grammar, &self.term, &other.term)
        {
            self.ambiguity =
                Some(Rc::new(Ambiguity { tokens: start..self.end, terms: [self.term.clone(), other.term] }));
        }
    }
}

/// A `?` has the sort of its place, which two readings may see differently, and so has the map in `dom({})`.
fn is_same(grammar: &Grammar, one: &Term, other: &Term) -> bool {
    let is_map = |term: &Term| {
        term.is_map() || matches!(grammar.meaning(term), Some(Meaning::Function(Function::Map(_))))
    };
    match (one.variable(), other.variable()) {
        (Some(one), Some(other)) => one.number == other.number,
        _ if one == other => true,
        _ => {
            let mut parts = one.parts.iter().zip(&other.parts);
            (one.kind == other.kind || (is_map(one) && is_map(other)))
                && one.parts.len() == other.parts.len()
                && with_room(|| parts.all(|(one, other)| is_same(grammar, one, other)))
        }
    }
}

pub struct Chart<'a, 's> {
    grammar: &'a Grammar,
    tokens: &'a [Token],
    scope: &'a mut Scope<'s>,
    known: FxHashMap<(SortId, usize), Rc<[Reading]>>,
    pub steps: usize,
    /// The furthest token that a reading reached, and what would have let one go on.
    pub furthest: usize,
    pub expected_sorts: Sorts,
    pub expected_terminals: BTreeSet<&'a str>,
}

/// The readings from one token that have yet to be grown, by their ends.
type Agenda = BTreeMap<usize, Vec<(SortId, Reading)>>;

/// A production being matched.
struct Match<'a, 'm> {
    production: &'a Production,
    start: usize,
    wanted: Sorts,
    parts: Vec<Reading>,
    agenda: &'m mut Agenda,
}

impl<'a, 's> Chart<'a, 's> {
    pub fn new(grammar: &'a Grammar, tokens: &'a [Token], scope: &'a mut Scope<'s>) -> Self {
        let (expected_sorts, expected_terminals) = Default::default();
        Self {
            grammar,
            tokens,
            scope,
            known: FxHashMap::default(),
            steps: 0,
            furthest: 0,
            expected_sorts,
            expected_terminals,
        }
    }

    pub fn is_exhausted(&self) -> bool {
        self.steps > limits::PARSING_STEPS
    }

    /// Whether nothing has got further than this token.
    pub fn reach(&mut self, position: usize) -> bool {
        if position > self.furthest {
            (self.furthest, self.expected_sorts) = (position, Sorts::NONE);
            self.expected_terminals.clear();
        }
        position == self.furthest
    }

    pub fn readings(&mut self, sort: SortId, start: usize) -> Rc<[Reading]> {
        if let Some(known) = self.known.get(&(sort, start)) {
            return Rc::clone(known);
        }
        let readings: Rc<[_]> = with_room(|| self.find(sort, start)).into();
        if readings.is_empty() && self.reach(start) {
            self.expected_sorts = self.expected_sorts | Sorts::only(sort);
        }
        self.known.insert((sort, start), Rc::clone(&readings));
        readings
    }

    fn find(&mut self, sort: SortId, start: usize) -> Vec<Reading> {
        let (grammar, mut agenda, mut found) = (self.grammar, Agenda::new(), Vec::new());
        let Some(token) = self.tokens.get(start) else { return found };
        // Only in a rule can arithmetic stand for its result.
        let is_program = matches!(self.scope, Scope::Term(_)) && sort.index() >= BUILT_IN_SORTS;
        let wanted =
            grammar[sort].corners.without(if is_program { Sorts::only(NUMERIC) } else { Sorts::NONE });
        for sort in wanted.iter() {
            if let Some((term, cost)) = self.leaf(token, start, sort) {
                let (left, right) = Default::default();
                let reading = Reading { term, end: start + 1, cost, left, right, ambiguity: None };
                agenda.entry(start + 1).or_default().push((sort, reading));
            }
        }
        for production in grammar.by_token.get(&token.text).into_iter().flatten() {
            self.begin(*production, start, wanted, None, &mut agenda);
        }
        while let Some((_, readings)) = agenda.pop_first() {
            for (own, reading) in readings {
                for production in &grammar.by_sort[own] {
                    self.begin(*production, start, wanted, Some(&reading), &mut agenda);
                }
                if own == sort {
                    found.push(reading);
                }
            }
        }
        found
    }

    fn leaf(&mut self, token: &Token, position: usize, sort: SortId) -> Option<(Term, u32)> {
        let grammar = self.grammar;
        let term = match (token.class, &mut *self.scope) {
            _ if sort == TOKEN => grammar.name(token.text.clone(), Sorts::NONE),
            (Class::Number, _) if grammar.integers.has(sort) => grammar.integer(token.text.parse().ok()?),
            (Class::Symbol, Scope::Term(_))
                if token.is("?") && grammar.own_sorts().any(|own| own == sort) =>
            {
                return Some((grammar.variable(FIRST_QUESTION + position as u32, sort), LOOSE_FIT));
            }
            (Class::Word, _) if grammar.vocabulary.keywords.contains(&token.text) => return None,
            (Class::Word, Scope::Rule(_)) => {
                let term = self.metavariable(&token.text)?;
                let own = term.variable()?.sort;
                let fits =
                    grammar[own].supersets.has(sort) || (sort == NUMERIC && Some(own) == grammar.values());
                // `v + e2` is a term, even where that needs two loose fits, and no sum.
                let cost = if sort == NUMERIC { 3 * LOOSE_FIT } else { LOOSE_FIT };
                return grammar[own].overlaps.has(sort).then_some((term, if fits { 0 } else { cost }));
            }
            (Class::Word, Scope::Term(definitions)) => {
                match definitions.get(&token.text).and_then(|it| it.iter().find(|it| it.0 == sort)) {
                    Some((_, meaning)) => meaning.clone(),
                    None if grammar.name_sorts_in(sort) == Sorts::NONE => return None,
                    None => grammar.name(token.text.clone(), grammar.name_sorts),
                }
            }
            _ => return None,
        };
        Some((term, 0))
    }

    fn metavariable(&mut self, word: &str) -> Option<Term> {
        let Scope::Rule(metavariables) = self.scope else { return None };
        let (sort, name) = self.grammar.metavariable(word)?;
        Some(self.grammar.variable(metavariables.insert_full(name, sort).0 as u32, sort))
    }

    /// Matches a production whose first symbol is the token at `start`, or else `first`.
    fn begin(
        &mut self,
        production: usize,
        start: usize,
        wanted: Sorts,
        first: Option<&Reading>,
        agenda: &mut Agenda,
    ) {
        let production = &self.grammar.productions[production];
        let form = &self.grammar[production.form];
        let position = first.map_or(start + 1, |first| first.end);
        if !production.of.meets(wanted)
            || (production.is_for_rules_only && matches!(self.scope, Scope::Term(_)))
            || first.is_some_and(|first| !first.right.may_stand_at(form.left, Associativity::Left))
        {
            return;
        }
        let is_plain = form.shape.sequence.as_ref().is_none_or(|sequence| sequence.item.start > 1);
        if let Some(next) = form.shape.symbols.get(1).filter(|next| is_plain && !next.is_hole())
            && !self.has(next, position, production)
        {
            return;
        }
        let parts = first.cloned().into_iter().collect();
        self.enter(&mut Match { production, start, wanted, parts, agenda }, 1, position);
    }

    fn has(&mut self, terminal: &'a Symbol, position: usize, production: &Production) -> bool {
        let is_there = self.tokens.get(position).is_some_and(|token| terminal.accepts(&token.text));
        if self.reach(position) && !is_there && production.cost == 0 {
            self.expected_terminals.extend(terminal.text());
        }
        is_there
    }

    /// Goes on from a symbol, where a sequence may start or end.
    fn enter(&mut self, matching: &mut Match<'a, '_>, symbol: usize, position: usize) {
        if let Some(sequence) = &self.grammar[matching.production.form].shape.sequence {
            if symbol == sequence.item.start {
                self.advance(matching, sequence.item.end, position);
            } else if symbol == sequence.item.end
                && self.has(&sequence.separator, position, matching.production)
            {
                with_room(|| self.advance(matching, sequence.item.start, position + 1));
            }
        }
        self.advance(matching, symbol, position);
    }

    fn advance(&mut self, matching: &mut Match<'a, '_>, symbol: usize, position: usize) {
        self.steps += 1;
        let (production, form) = (matching.production, &self.grammar[matching.production.form]);
        match form.shape.symbols.get(symbol) {
            _ if self.is_exhausted() => {}
            None => self.complete(matching, position),
            Some(terminal) if !terminal.is_hole() => {
                if self.has(terminal, position, production) {
                    with_room(|| self.enter(matching, symbol + 1, position + 1));
                }
            }
            Some(_) => {
                let hole = form.shape.holes_before(symbol);
                for part in self.readings(production.holes[hole], position).iter() {
                    self.steps += 1;
                    let may_stand = |(side, edge)| {
                        if side == Associativity::Left { part.right } else { part.left }
                            .may_stand_at(edge, side)
                    };
                    if form.edges_at(hole, production.holes.len()).all(may_stand) {
                        matching.parts.push(part.clone());
                        with_room(|| self.enter(matching, symbol + 1, part.end));
                        matching.parts.pop();
                    }
                }
            }
        }
    }

    fn complete(&mut self, matching: &mut Match, end: usize) {
        let Match { production, start, wanted, parts, agenda } = matching;
        let form = &self.grammar[production.form];
        if form
            .shape
            .sequence
            .as_ref()
            .is_some_and(|sequence| form.shape.items(parts.len()) < sequence.fewest)
        {
            return;
        }
        self.steps += parts.len();
        self.reach(end);
        let reading = Reading {
            term: self.act(production, parts.iter().map(|part| part.term.clone()).collect(), end),
            end,
            cost: production.cost + parts.iter().map(|part| part.cost).sum::<u32>(),
            left: Opening::through(form.left, parts.first().map(|part| part.left).unwrap_or_default()),
            right: Opening::through(form.right, parts.last().map(|part| part.right).unwrap_or_default()),
            ambiguity: parts.iter().find_map(|part| part.ambiguity.clone()),
        };
        let rivals = agenda.entry(end).or_default();
        for sort in (production.of & *wanted).iter() {
            let key = (sort, reading.left, reading.right);
            match rivals.iter_mut().find(|(sort, rival)| (*sort, rival.left, rival.right) == key) {
                Some((_, rival)) => rival.merge(reading.clone(), *start, self.grammar),
                None => rivals.push((sort, reading.clone())),
            }
        }
    }

    fn act(&mut self, production: &Production, mut parts: Vec<Term>, end: usize) -> Term {
        let grammar = self.grammar;
        match &production.action {
            Action::Build => match grammar[production.form].meaning {
                // `{}` is one term, whichever sign its entries would have had.
                Meaning::Function(Function::Map(sort)) if parts.is_empty() => grammar.map(sort, parts),
                _ => grammar.node(production.form, parts),
            },
            Action::Group => parts.swap_remove(0),
            Action::Expand(template, names) => grammar.replace_variables(template, &mut |variable| {
                let number = variable.number as usize;
                parts.get(number).cloned().or_else(|| match names.get(number) {
                    Some(Some(name)) => {
                        self.metavariable(name).or_else(|| Some(grammar.map(variable.sort, Vec::new())))
                    }
                    _ => Some(grammar.variable(FIRST_QUESTION + (end + number) as u32, variable.sort)),
                })
            }),
        }
    }
}
