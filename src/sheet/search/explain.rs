//! Why a judgement has no derivation: the attempt that gets furthest, down to where it fails.

use std::ops::ControlFlow;
use std::rc::Rc;

use super::attempt::Setback;
use super::{Attempt, By, Leeway, Proof, Solver, canonical, opened};
use crate::sheet::Sheet;
use crate::sheet::grammar::{ANY, Meaning};
use crate::sheet::rule::{Goal, Task};
use crate::sheet::term::Term;
use crate::stack::with_room;

impl<'a> Solver<'a> {
    /// A derivation in which one judgement is marked as failing.
    pub fn explain(&mut self, goal: &Term) -> Rc<Proof> {
        self.explain_within(goal, &mut Vec::new())
    }

    fn explain_within(&mut self, goal: &Term, outer: &mut Vec<Term>) -> Rc<Proof> {
        const DEEPEST: usize = 1_000;
        let (sheet, grammar) = (self.sheet, &self.sheet.grammar);
        let goal = canonical(grammar, goal);
        let failing = |reason: String| Proof::new(By::Nothing(reason), goal.clone(), Vec::new(), Vec::new());
        let output = |term: &Term| match term.variable() {
            Some(open) if open.sort != ANY => grammar.sort_name(open.sort).to_owned(),
            _ => grammar.show(term),
        };
        let outputs = |judgement| grammar.moded(judgement, false).map(output).collect::<Vec<_>>().join(", ");
        let is_chain = goal.form().is_some_and(|form| sheet.relations[form].transitivity.is_some());
        if matches!(grammar.meaning(&goal), Some(Meaning::Closure(_))) {
            return failing(format!("no steps give `{}`", grammar.show(&goal)));
        } else if is_chain {
            return failing("no chain of rules was found that relates these".into());
        } else if outer.contains(&goal) || outer.len() == DEEPEST {
            return failing("no derivation of it was found".into());
        } else if let Some(other) = self.solve(&opened(grammar, &goal), Leeway::Exact).proofs.first() {
            return failing(format!(
                "the rules give `{}`, where `{}` is needed",
                outputs(&other.judgement),
                outputs(&goal)
            ));
        }
        let (mut best, mut is_concluded) = (None, false);
        for number in goal.form().map_or(&[][..], |form| &sheet.relations[form].ordinary) {
            let _ = self.ask(Leeway::Fitting, |solver| {
                solver.widest = goal.width as usize;
                solver.each_instance(&sheet.rules[*number], &goal, &mut |solver, rule| {
                    let mut attempt = Attempt::new(grammar, Leeway::Fitting);
                    let fits = attempt.bindings.unify(&rule.conclusion, &rule.renamed_apart(grammar, &goal));
                    let setback = fits.then(|| solver.setback(&rule.goals, attempt));
                    is_concluded |= matches!(setback, Some(None));
                    if let Some(setback) = setback.flatten()
                        && !sheet.asks_a_value_to_step(&setback)
                        && best.as_ref().is_none_or(|(_, _, best): &(_, _, Setback)| best.met < setback.met)
                    {
                        let condition = setback
                            .goal
                            .condition
                            .map(|condition| rule.written.conditions[condition].clone());
                        best = Some((By::Rule(Rc::clone(&rule.name), rule.number), condition, setback));
                    }
                    ControlFlow::Continue(())
                })
            });
        }
        let Some((by, condition, Setback { goal: failed, bindings, mut proofs, .. })) = best else {
            let reason = if is_concluded {
                "no derivation of it was found"
            } else {
                "no rule has a conclusion of this form"
            };
            return failing(reason.into());
        };
        let term = match (condition, &failed.task) {
            (None, Task::Derive(premise, _)) => {
                outer.push(goal.clone());
                proofs.push(with_room(|| self.explain_within(&bindings.resolve(premise), outer)));
                return Proof::new(by, goal, Vec::new(), proofs);
            }
            (Some(term), _) => term,
            (None, Task::Compute { call: term, .. } | Task::Test(term)) => term.clone(),
            (None, Task::Either(_) | Task::Not(_)) => goal.clone(),
        };
        let By::Rule(name, _) = by else { return failing(String::new()) };
        let reason = format!("{name} needs `{}`", grammar.show(&bindings.resolve(&term)));
        Proof::new(By::Nothing(reason), goal, Vec::new(), proofs)
    }

    /// The furthest that the goals get, unless they can all be met.
    pub fn setback(&mut self, goals: &[Goal], mut attempt: Attempt<'a>) -> Option<Setback<'a>> {
        let mut is_met = false;
        attempt.furthest = Some(None);
        let _ = self.satisfy(goals, &mut attempt, &mut |_, _| {
            is_met = true;
            ControlFlow::Break(())
        });
        attempt.furthest.flatten().filter(|_| !is_met)
    }
}

impl Sheet {
    /// That `1` has no step is not why `1 + true` is stuck.
    fn asks_a_value_to_step(&self, Setback { goal, bindings, .. }: &Setback) -> bool {
        let Task::Derive(premise, _) = &goal.task else { return false };
        let subject = bindings.resolve(self.grammar.subject(premise));
        self.is_step(premise) && self.grammar.values().is_some_and(|values| subject.sorts.has(values))
    }
}

impl Proof {
    /// The judgement that fails, and why.
    pub fn failure(&self) -> Option<(&Term, &str)> {
        let mut lasts = std::iter::successors(Some(self), |proof| proof.premises.last().map(|last| &**last));
        lasts.find_map(|proof| {
            if let By::Nothing(reason) = &proof.by { Some((&proof.judgement, &**reason)) } else { None }
        })
    }
}
