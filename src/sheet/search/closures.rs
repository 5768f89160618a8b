//! Rules that a plain search would apply for ever, each followed as the closure that it defines.
//!
//! | rule | is recognised as | and is followed by |
//! |---|---|---|
//! | `→*` | built in | a breadth-first search of the steps |
//! | `s-trans` | `A R B` and `B R C` give `A R C` | a breadth-first search of the other rules, from the side that is known |
//! | `sub` | a premise has the conclusion's own inputs | applying it to the answers of the other rules |

use std::collections::VecDeque;
use std::rc::Rc;
use std::slice;

use rustc_hash::FxHashSet;

use super::{Bindings, By, Leeway, Proof, Solver, Tier, canonical, opened};
use crate::sheet::family::Family;
use crate::sheet::grammar::{ANY, Grammar};
use crate::sheet::limits::{self, Bound};
use crate::sheet::rule::Rule;
use crate::sheet::term::{FormId, Term};

/// The rules of one judgement.
#[derive(Default)]
pub struct Relation {
    /// By their places in the sheet.
    pub ordinary: Vec<usize>,
    /// Each with the premise that has the conclusion's inputs.
    pub subsumptions: Vec<(Rc<Rule>, usize)>,
    pub transitivity: Option<Rc<Rule>>,
}

impl Relation {
    pub fn new(grammar: &Grammar, rules: &[Family], form: FormId) -> Self {
        let mut relation = Self::default();
        for (number, family) in rules.iter().enumerate().filter(|(_, family)| family.judgement == form) {
            let rule = &family.sample;
            let repeats = |premise: &Term| {
                premise.form() == Some(form)
                    && grammar.moded(premise, true).eq(grammar.moded(&rule.conclusion, true))
            };
            let is_single = !family.has_sequences() && family.instances(grammar, 0).len() == 1;
            match rule.premises.iter().position(repeats).filter(|_| is_single) {
                _ if is_transitivity(grammar, rule) => relation.transitivity = Some(Rc::clone(rule)),
                Some(premise) => relation.subsumptions.push((Rc::clone(rule), premise)),
                None => relation.ordinary.push(number),
            }
        }
        relation
    }

    /// Whether it has a rule that could be used anywhere.
    pub fn is_closed(&self) -> bool {
        self.transitivity.is_some() || !self.subsumptions.is_empty()
    }
}

/// The relation is between the last two parts. Any before those, such as a context, are the same throughout.
pub fn is_transitivity(grammar: &Grammar, rule: &Rule) -> bool {
    let ([first, second], [shared @ .., from, to]) = (&rule.premises[..], &rule.conclusion.parts[..]) else {
        return false;
    };
    let Some(middle) = first.parts.last().filter(|middle| *middle != from && *middle != to) else {
        return false;
    };
    let link = |from: &Term, to: &Term| {
        grammar.with_parts(&rule.conclusion, [shared, &[from.clone(), to.clone()]].concat())
    };
    let is_plain = rule.goals.len() == 2 && [from, middle, to].iter().all(|part| part.variable().is_some());
    is_plain && *first == link(from, middle) && *second == link(middle, to)
}

/// The likely way from one record to another, since a wide one has too many orders to try them all.
///
/// ```text
/// {a : A, b : B, c : C}     {c : C, a : A, b : B}     {c : C}     {c : D}
/// ```
fn waypoints(grammar: &Grammar, from: &Term, to: &Term) -> Vec<Term> {
    let Some(form) = from.form().filter(|_| from.kind == to.kind) else { return Vec::new() };
    let shape = &grammar[form].shape;
    if shape.labels(2).ne([0, 2]) || shape.parts(0) > 0 {
        return Vec::new();
    }
    let mut fields: Vec<_> = from.parts.chunks(2).collect();
    fields.sort_by_key(|field| grammar.position_of(&to.parts, &field[0]).unwrap_or(usize::MAX));
    let kept = fields.len().min(grammar.items(to));
    let between = [&fields[..], &fields[..kept]].map(|fields| grammar.node(form, fields.concat()));
    let mut stops = [slice::from_ref(from), &between, slice::from_ref(to)].concat();
    stops.dedup();
    stops
}

impl Solver<'_> {
    /// `→*`. The nearest configurations come first.
    pub(super) fn reach(&mut self, goal: &Term, step: FormId) -> Vec<Rc<Proof>> {
        let (grammar, goal) = (&self.sheet.grammar, &canonical(&self.sheet.grammar, goal));
        let (start, half) = (&goal.parts[..goal.parts.len() / 2], goal.parts.len() / 2);
        let steps = |to: &[Term], premises| {
            Proof::new(By::Steps, grammar.with_parts(goal, [start, to].concat()), Vec::new(), premises)
        };
        let (mut found, mut pending) = (Vec::new(), VecDeque::from([steps(start, Vec::new())]));
        let mut seen = FxHashSet::from_iter([pending[0].judgement.clone()]);
        while let Some(way) = pending.pop_front() {
            if Bindings::new(grammar).unify(goal, &way.judgement) {
                found.push(Rc::clone(&way));
            }
            let from = &way.judgement.parts[half..];
            if (goal.is_ground && !found.is_empty()) || self.spend().is_break() {
                break;
            } else if !from.iter().all(|part| part.is_ground) {
                self.note(Some(Bound::Unknown));
                continue;
            } else if way.judgement.size as usize > limits::TERM_SIZE {
                self.note(Some(Bound::TermSize));
                continue;
            }
            let next = opened(grammar, &grammar.node(step, [from, from].concat()));
            for proof in
                self.candidates(&next, if self.is_exhaustive { Leeway::Any } else { Leeway::Fitting })
            {
                let further = steps(&proof.judgement.parts[half..], vec![Rc::clone(&way), Rc::clone(&proof)]);
                pending.extend(seen.insert(further.judgement.clone()).then_some(further));
            }
        }
        found
    }

    /// Any derivation by transitivity can be rearranged into a chain of the other rules, so only chains are tried.
    pub(super) fn chain(&mut self, goal: &Term, transitivity: &Rule) -> Vec<Rc<Proof>> {
        let (grammar, last) = (&self.sheet.grammar, goal.parts.len() - 1);
        let direct = self.base(goal.clone()).proofs.clone();
        if goal.is_ground && !direct.is_empty() {
            return direct;
        }
        let Some(near) = [last - 1, last].into_iter().find(|side| goal.parts[*side].is_ground) else {
            self.note(Some(Bound::Unknown));
            return direct;
        };
        let far = 2 * last - 1 - near;
        let between = |from: &Term, to: &Term| {
            let mut parts = goal.parts.clone();
            (parts[near], parts[far]) = (from.clone(), to.clone());
            grammar.with_parts(goal, parts)
        };
        let join = |way: &Rc<Proof>, link: &Rc<Proof>| {
            let (by, ends) = (
                By::Rule(Rc::clone(&transitivity.name), transitivity.number),
                between(&goal.parts[near], &link.judgement.parts[far]),
            );
            Proof::new(
                by,
                ends,
                Vec::new(),
                if near < far { [way, link] } else { [link, way] }.map(Rc::clone).into(),
            )
        };
        let links_from =
            |solver: &mut Self, from: &Term, to: &Term| solver.base(canonical(grammar, &between(from, to)));
        if goal.is_ground {
            let stops = waypoints(grammar, &goal.parts[near], &goal.parts[far]);
            let links =
                stops.windows(2).map(|ends| links_from(self, &ends[0], &ends[1]).proofs.first().cloned());
            let way =
                links.collect::<Option<Vec<_>>>().into_iter().flatten().reduce(|way, link| join(&way, &link));
            if let Some(way) = way {
                return vec![way];
            }
        }
        let (anywhere, mut found) = (grammar.variable(0, ANY), direct);
        let mut seen = FxHashSet::from_iter([goal.parts[near].clone()]);
        let mut pending = VecDeque::from([None]);
        while let Some(way) = pending.pop_front() {
            let from = way.as_ref().map_or(&goal.parts[near], |way: &Rc<Proof>| &way.judgement.parts[far]);
            for link in &links_from(self, from, &anywhere).proofs {
                let middle = &link.judgement.parts[far];
                if !link.is_ground {
                    self.note(Some(Bound::Unknown));
                } else if seen.len() == limits::RELATED || self.spend().is_break() {
                    self.note(Some(Bound::Related));
                    return found;
                } else if seen.insert(middle.clone()) {
                    let way = way.as_ref().map_or_else(|| Rc::clone(link), |way| join(way, link));
                    for link in &links_from(self, middle, &goal.parts[far]).proofs {
                        let end = &link.judgement.parts[far];
                        if !found.iter().any(|known| known.judgement.parts[far] == *end) {
                            found.push(join(&way, link));
                        }
                    }
                    if goal.is_ground && !found.is_empty() {
                        return found;
                    }
                    pending.push_back(Some(way));
                }
            }
        }
        found
    }

    /// The answers of a judgement that has a rule like `sub`.
    pub(super) fn subsume(&mut self, goal: &Term, relation: &Relation, leeway: Leeway) -> Vec<Rc<Proof>> {
        let grammar = &self.sheet.grammar;
        let (open, goal) = (opened(grammar, goal), canonical(grammar, goal));
        if leeway == Leeway::Any {
            return self
                .tabled(open, Tier::Closed, |solver, goal| solver.saturate(goal, relation))
                .proofs
                .clone();
        }
        let own = self.base(open.clone());
        self.note(Some(Bound::Unknown));
        let fits = |proof: &&Rc<Proof>| {
            !proof.judgement.is_ground || Bindings::new(grammar).unify(&goal, &proof.judgement)
        };
        let mut proofs: Vec<_> = own.proofs.iter().filter(fits).cloned().collect();
        if leeway == Leeway::Exact || (!proofs.is_empty() && (leeway == Leeway::Fitting || goal.is_ground)) {
            return proofs;
        }
        for (proof, (rule, premise)) in
            own.proofs.iter().flat_map(|proof| relation.subsumptions.iter().map(move |rule| (proof, rule)))
        {
            let _ = self.apply(rule, &goal, leeway, Some((*premise, Rc::clone(proof))), &mut proofs);
        }
        if leeway == Leeway::Fitting {
            proofs.truncate(1);
        }
        // What is wanted may have to reach a part, as it does in `ref e`, or in branches whose join is not found.
        let may_guide = !own.proofs.is_empty() || (leeway == Leeway::Fitting && goal.is_ground);
        if proofs.is_empty() && may_guide && goal != open {
            proofs = self.base(goal).proofs.clone();
        }
        self.has_barren_premise |= own.proofs.is_empty() && proofs.is_empty();
        proofs
    }

    fn saturate(&mut self, goal: &Term, relation: &Relation) -> Vec<Rc<Proof>> {
        let grammar = &self.sheet.grammar;
        let mut proofs = self.base(goal.clone()).proofs.clone();
        let mut seen: FxHashSet<_> =
            proofs.iter().map(|proof| canonical(grammar, &proof.judgement)).collect();
        let mut done = 0;
        while let Some(proof) = proofs.get(done).cloned() {
            if done == limits::RELATED {
                self.note(Some(Bound::Related));
                break;
            }
            let mut more = Vec::new();
            for (rule, premise) in &relation.subsumptions {
                let _ = self.apply(rule, goal, Leeway::Any, Some((*premise, Rc::clone(&proof))), &mut more);
            }
            proofs.extend(more.into_iter().filter(|proof| seen.insert(canonical(grammar, &proof.judgement))));
            done += 1;
        }
        proofs
    }
}
