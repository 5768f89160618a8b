//! Meets the goals of one rule, in every way that they can be met.

use std::ops::ControlFlow;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Bindings, By, Leeway, Proof, Solver, Ways};
use crate::sheet::grammar::Grammar;
use crate::sheet::limits::Bound;
use crate::sheet::rule::{Goal, Rule, Task};
use crate::sheet::term::Term;
use crate::stack::with_room;

/// How far a rule has got.
pub struct Attempt<'a> {
    pub bindings: Bindings<'a>,
    leeway: Leeway,
    /// The derivations so far, each with its place among the premises.
    proofs: Vec<(Option<usize>, Rc<Proof>)>,
    /// A premise whose derivation is settled.
    given: Option<(usize, Rc<Proof>)>,
    /// The side conditions that needed a term that was not yet known.
    postponed: Vec<Goal>,
    /// How many goals have been met.
    met: usize,
    /// If it is kept, the furthest goal that was tried.
    pub furthest: Option<Option<Setback<'a>>>,
}

/// A goal, with what was known when it was tried.
pub struct Setback<'a> {
    pub met: usize,
    pub goal: Goal,
    pub bindings: Bindings<'a>,
    pub proofs: Vec<Rc<Proof>>,
}

/// What is done with each solution. It breaks if no more are wanted.
type Next<'n, 'a> = &'n mut dyn FnMut(&mut Solver<'a>, &mut Attempt<'a>) -> ControlFlow<()>;

type NextProof<'n, 'a> = &'n mut dyn FnMut(&mut Solver<'a>, &mut Attempt<'a>, &Rc<Proof>) -> ControlFlow<()>;

impl<'a> Attempt<'a> {
    pub fn new(grammar: &'a Grammar, leeway: Leeway) -> Self {
        let bindings = Bindings::new(grammar);
        Self {
            bindings,
            leeway,
            proofs: Vec::new(),
            given: None,
            postponed: Vec::new(),
            met: 0,
            furthest: None,
        }
    }

    /// The derivations so far, in the order in which the rule writes its premises.
    pub fn proofs(&self) -> Vec<Rc<Proof>> {
        let mut proofs: Vec<_> = self.proofs.iter().filter(|(position, _)| position.is_some()).collect();
        proofs.sort_by_key(|(position, _)| *position);
        proofs.iter().map(|(_, proof)| proof.instantiated(&mut |term| self.bindings.resolve(term))).collect()
    }
}

impl<'a> Solver<'a> {
    /// Adds to `proofs` each derivation of the goal that ends in this rule.
    pub(super) fn apply(
        &mut self,
        rule: &Rule,
        goal: &Term,
        leeway: Leeway,
        given: Option<(usize, Rc<Proof>)>,
        proofs: &mut Vec<Rc<Proof>>,
    ) -> ControlFlow<()> {
        if !may_fit(&rule.conclusion, goal) {
            return ControlFlow::Continue(());
        }
        let mut attempt = Attempt { given, ..Attempt::new(&self.sheet.grammar, leeway) };
        if !attempt.bindings.unify(&rule.conclusion, &rule.renamed_apart(&self.sheet.grammar, goal)) {
            return ControlFlow::Continue(());
        }
        self.open.push(Rc::clone(&rule.name));
        let flow = self.satisfy(&rule.goals, &mut attempt, &mut |_, attempt| {
            let resolve = |term| attempt.bindings.resolve(term);
            let (by, conditions) =
                (By::Rule(Rc::clone(&rule.name), rule.number), rule.written.conditions.iter().map(resolve));
            proofs.push(Proof::new(by, resolve(goal), conditions.collect(), attempt.proofs()));
            ControlFlow::Continue(())
        });
        self.open.pop();
        flow
    }

    /// Calls `next` for each way of meeting all the goals.
    pub fn satisfy(
        &mut self,
        goals: &[Goal],
        attempt: &mut Attempt<'a>,
        next: Next<'_, 'a>,
    ) -> ControlFlow<()> {
        self.each(goals, attempt, &mut |solver, attempt| solver.resume(attempt, next))
    }

    /// The derivations of the first way that a new search finds of meeting the goals, or else why it may have missed one.
    pub fn meets(
        &mut self,
        goals: &[Goal],
        attempt: &mut Attempt<'a>,
    ) -> Result<Vec<Rc<Proof>>, Option<Bound>> {
        let (mut found, leeway) = (None, attempt.leeway);
        let mut stop = |_: &mut Self, attempt: &mut Attempt<'a>| {
            found = Some(attempt.proofs.iter().map(|(_, proof)| Rc::clone(proof)).collect());
            ControlFlow::Break(())
        };
        let (_, bound) = self.ask(leeway, |solver| solver.satisfy(goals, attempt, &mut stop));
        found.ok_or(bound)
    }

    /// Tries the postponed conditions again, for as long as that, or a guess, gets anywhere.
    fn resume(&mut self, attempt: &mut Attempt<'a>, next: Next<'_, 'a>) -> ControlFlow<()> {
        if attempt.postponed.is_empty() {
            return next(self, attempt);
        }
        let postponed = std::mem::take(&mut attempt.postponed);
        let flow = self.each(&postponed, attempt, &mut |solver, attempt| {
            if attempt.postponed.len() < postponed.len() {
                return solver.resume(attempt, next);
            }
            let guesses = Ways::of_guess(&solver.sheet.grammar, &attempt.postponed, &attempt.bindings);
            solver.follow(guesses, attempt, &mut |solver, attempt| solver.resume(attempt, next))
        });
        attempt.postponed = postponed;
        flow
    }

    fn each(&mut self, goals: &[Goal], attempt: &mut Attempt<'a>, next: Next<'_, 'a>) -> ControlFlow<()> {
        self.spend()?;
        let Some((goal, rest)) = goals.split_first() else { return next(self, attempt) };
        if attempt
            .furthest
            .as_ref()
            .is_some_and(|furthest| furthest.as_ref().is_none_or(|it| it.met < attempt.met))
        {
            let setback = Setback {
                met: attempt.met,
                goal: goal.clone(),
                bindings: attempt.bindings.clone(),
                proofs: attempt.proofs(),
            };
            attempt.furthest = Some(Some(setback));
        }
        with_room(|| {
            self.one(goal, attempt, &mut |solver, attempt| {
                attempt.met += 1;
                let flow = solver.each(rest, attempt, next);
                attempt.met -= 1;
                flow
            })
        })
    }

    fn one(&mut self, goal: &Goal, attempt: &mut Attempt<'a>, next: Next<'_, 'a>) -> ControlFlow<()> {
        let (grammar, bindings) = (&self.sheet.grammar, &mut attempt.bindings);
        let ways = match &goal.task {
            Task::Derive(judgement, position) => {
                let next = &mut |solver: &mut Self, attempt: &mut Attempt<'a>, proof: &Rc<Proof>| {
                    attempt.proofs.push((*position, Rc::clone(proof)));
                    let flow = next(solver, attempt);
                    attempt.proofs.pop();
                    flow
                };
                return match attempt.given.clone().filter(|(given, _)| Some(*given) == *position) {
                    Some((_, proof)) => self.take(&proof, judgement, attempt, next),
                    None => self.derive(judgement, attempt, next),
                };
            }
            Task::Either(branches) => {
                return branches.iter().try_for_each(|goals| self.each(goals, attempt, next));
            }
            Task::Not(goals) => {
                let (outer, kept) = (self.bound.take(), attempt.furthest.take());
                let holds = self.satisfy(goals, attempt, &mut |_, _| ControlFlow::Break(())).is_break();
                let doubt = std::mem::replace(&mut self.bound, outer).filter(|_| !holds);
                attempt.furthest = kept;
                self.note(doubt.clone());
                self.spend()?;
                return if holds || doubt.is_some() {
                    ControlFlow::Continue(())
                } else {
                    next(self, attempt)
                };
            }
            Task::Compute { result, call } => {
                Ways::of_call(grammar, &bindings.resolve(result), &bindings.resolve(call), bindings)
            }
            Task::Test(test) => Ways::of_test(grammar, &bindings.resolve(test), bindings, &self.freshness),
        };
        let Some(ways) = ways else {
            attempt.postponed.push(goal.clone());
            let flow = next(self, attempt);
            attempt.postponed.pop();
            return flow;
        };
        self.follow(ways, attempt, next)
    }

    fn follow(
        &mut self,
        Ways { pairs, bound }: Ways,
        attempt: &mut Attempt<'a>,
        next: Next<'_, 'a>,
    ) -> ControlFlow<()> {
        self.note(bound);
        pairs.iter().try_for_each(|(one, other)| {
            let mark = attempt.bindings.mark();
            let fits = one.is(other) || attempt.bindings.unify(one, other);
            let flow = if fits { next(self, attempt) } else { ControlFlow::Continue(()) };
            attempt.bindings.undo(mark);
            flow
        })
    }

    /// Calls `next` with each derivation of a judgement.
    pub(super) fn derive(
        &mut self,
        judgement: &Term,
        attempt: &mut Attempt<'a>,
        next: NextProof<'_, 'a>,
    ) -> ControlFlow<()> {
        let goal = attempt.bindings.resolve(judgement);
        self.candidates(&goal, attempt.leeway)
            .iter()
            .try_for_each(|proof| self.take(proof, &goal, attempt, next))
    }

    /// Uses a derivation for a goal, if it fits. Any variables in it are its own, so they are renamed.
    fn take(
        &mut self,
        proof: &Rc<Proof>,
        goal: &Term,
        attempt: &mut Attempt<'a>,
        next: NextProof<'_, 'a>,
    ) -> ControlFlow<()> {
        let (grammar, mut renamed) = (&self.sheet.grammar, FxHashMap::default());
        self.widest = self.widest.max(proof.judgement.width as usize);
        self.work += if proof.is_ground { 0 } else { proof.size.min(u32::MAX as usize) / 4 };
        if self.is_spent() {
            return self.spend();
        }
        let proof = proof.instantiated(&mut |term| {
            grammar.replace_variables(term, &mut |variable| {
                self.work += 1;
                Some(
                    renamed
                        .entry(variable.number)
                        .or_insert_with(|| attempt.bindings.fresh(variable.sort))
                        .clone(),
                )
            })
        });
        let mark = attempt.bindings.mark();
        let flow = if attempt.bindings.unify(goal, &proof.judgement) {
            next(self, attempt, &proof)
        } else {
            ControlFlow::Continue(())
        };
        attempt.bindings.undo(mark);
        flow
    }
}

/// A quick look at whether two terms could unify, which binds nothing.
pub fn may_fit(one: &Term, other: &Term) -> bool {
    let agree = |one: &Term, other: &Term| match (one.variable(), other.variable()) {
        (Some(_), Some(_)) => true,
        (Some(variable), _) => other.sorts.has(variable.sort),
        (_, Some(variable)) => one.sorts.has(variable.sort),
        _ => one.is_map() || (one.kind == other.kind && one.parts.len() == other.parts.len()),
    };
    one.parts.iter().zip(&other.parts).all(|(one, other)| agree(one, other))
}
