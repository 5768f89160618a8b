//! Whether one line follows from its premises by one rule and, if not, what is wrong with it.

use indexmap::IndexSet;

use crate::sheet::grammar::Grammar;
use crate::sheet::rule::{Goal, Rule, Task};
use crate::sheet::search::{Attempt, Bindings, Leeway, Solver, Ways};
use crate::sheet::term::Term;
use crate::sheet::text::Printer;

pub struct Inference<'a> {
    pub grammar: &'a Grammar,
    pub conclusion: Term,
    pub premises: Vec<Term>,
}

pub struct Misfit {
    /// How much of the rule did fit, which tells the likeliest of several.
    pub progress: usize,
    pub reason: String,
    /// The premise that is at fault.
    pub premise: Option<usize>,
}

/// The orders of the premises that are tried for one rule.
const MOST_ORDERS: usize = 1_000;

impl<'a> Inference<'a> {
    /// As a search would put it to this rule.
    pub fn put_to(&self, rule: &Rule) -> Self {
        let conclusion = rule.with_distinct_binders(self.grammar, &self.conclusion);
        Self { grammar: self.grammar, conclusion, premises: self.premises.clone() }
    }

    /// The premises may be in any order.
    pub fn is_by(&self, rule: &Rule, solver: &mut Solver<'a>) -> bool {
        let mut attempt = Attempt::new(self.grammar, Leeway::Any);
        let mut unused: Vec<_> = self.premises.iter().collect();
        rule.premises.len() == unused.len()
            && self.binds(rule, true, &mut attempt.bindings)
            && self.pairs(rule, &mut unused, &mut attempt, solver, &mut 0)
    }

    /// Unifies the inputs of the conclusion, or its outputs.
    fn binds(&self, rule: &Rule, inputs: bool, bindings: &mut Bindings) -> bool {
        let side = |judgement| self.grammar.tuple(self.grammar.moded(judgement, inputs).cloned().collect());
        bindings.unify(&side(&rule.conclusion), &side(&self.conclusion))
    }

    fn pairs(
        &self,
        rule: &Rule,
        unused: &mut Vec<&Term>,
        attempt: &mut Attempt<'a>,
        solver: &mut Solver<'a>,
        tried: &mut usize,
    ) -> bool {
        let Some(wanted) = rule.premises.get(rule.premises.len() - unused.len()) else {
            let conditions: Vec<_> = rule
                .goals
                .iter()
                .filter(|goal| !matches!(goal.task, Task::Derive(_, Some(_))))
                .cloned()
                .collect();
            return self.binds(rule, false, &mut attempt.bindings)
                && solver.meets(&conditions, attempt).is_ok();
        };
        (0..unused.len()).any(|at| {
            let (mark, premise) = (attempt.bindings.mark(), unused.remove(at));
            *tried += at.min(1);
            let fits = *tried < MOST_ORDERS
                && attempt.bindings.unify(wanted, premise)
                && self.pairs(rule, unused, attempt, solver, tried);
            attempt.bindings.undo(mark);
            unused.insert(at, premise);
            fits
        })
    }

    /// The same inference with its binder called what a premise calls it, for each name that could be that.
    pub fn renamings(&self) -> Vec<Self> {
        let (grammar, subject) = (self.grammar, self.grammar.subject(&self.conclusion));
        let Some(form) = subject.form() else { return Vec::new() };
        let old: Vec<_> = grammar.moded(&self.conclusion, true).flat_map(Term::names).collect();
        let names = self.premises.iter().flat_map(Term::names).filter_map(Term::name);
        let new: IndexSet<_> = names.filter(|name| !old.iter().any(|it| it.name() == Some(name))).collect();
        let renamed = new.into_iter().flat_map(|name| {
            grammar[form]
                .scopes
                .iter()
                .map(|(binder, _)| grammar.rename_binder(subject, *binder, name.clone()))
        });
        let inference = |subject| Self {
            grammar,
            conclusion: grammar.with_subject(&self.conclusion, subject),
            premises: self.premises.clone(),
        };
        renamed.map(inference).collect()
    }

    /// The first thing that goes wrong when the rule is followed in its own order.
    pub fn misfit(&self, rule: &Rule, solver: &mut Solver<'a>) -> Misfit {
        let (grammar, name, mut attempt) =
            (self.grammar, &rule.name, Attempt::new(self.grammar, Leeway::Any));
        let printer = Printer::new(grammar).naming(&rule.written.names).within(300);
        let shown =
            |term: &Term, bindings: &Bindings| printer.text(&computed(grammar, &bindings.resolve(term)));
        let misfit = |progress, reason, premise| Misfit { progress, reason, premise };
        if !self.binds(rule, true, &mut attempt.bindings) {
            let (wanted, found) = clash(&rule.conclusion, &self.conclusion, &mut attempt.bindings);
            let (shape, wanted, found) =
                (printer.text(&rule.written.conclusion), printer.text(&wanted), grammar.show(&found));
            return misfit(
                0,
                format!("{name} concludes `{shape}`, and `{found}` does not fit `{wanted}`"),
                None,
            );
        }
        let mut unused: Vec<_> = (0..self.premises.len()).collect();
        for (progress, goal) in (1..).zip(&rule.goals) {
            let bindings = &mut attempt.bindings;
            if let Task::Derive(wanted, Some(position)) = &goal.task {
                if let Some(at) = unused.iter().position(|at| bindings.unify(wanted, &self.premises[*at])) {
                    unused.remove(at);
                    continue;
                }
                let wanted = shown(&rule.written.premises[*position], bindings);
                let is_spare = |at: &&usize| {
                    !rule.premises[position + 1..]
                        .iter()
                        .any(|later| bindings.could_unify(later, &self.premises[**at]))
                };
                return match unused
                    .iter()
                    .find(is_spare)
                    .or(unused.first().filter(|_| self.premises.len() == rule.premises.len()))
                {
                    Some(at) => misfit(progress, format!("{name} needs the premise `{wanted}`"), Some(*at)),
                    None => misfit(progress, format!("the premise `{wanted}` of {name} is missing"), None),
                };
            }
            if !self.meet(goal, &mut attempt, solver) {
                let unmet = match (goal.condition, &goal.task) {
                    (Some(condition), _) => &rule.written.conditions[condition],
                    (None, Task::Compute { call, .. }) => call,
                    (None, _) => &rule.written.conclusion,
                };
                let unmet = printer.text(&attempt.bindings.resolve(unmet));
                return misfit(progress, format!("{name} needs `{unmet}`, which fails here"), None);
            }
        }
        let (progress, bindings) = (rule.goals.len() + 1, &mut attempt.bindings);
        let outputs = |judgement, bindings: &Bindings| {
            grammar.moded(judgement, false).map(|it| shown(it, bindings)).collect::<Vec<_>>().join(", ")
        };
        match unused.first() {
            Some(at) if self.binds(rule, false, bindings) => {
                misfit(progress + 1, format!("{name} has no such premise"), Some(*at))
            }
            _ if self.binds(rule, false, bindings) => {
                misfit(progress, format!("the side conditions of {name} do not hold"), None)
            }
            _ => {
                let (wanted, found) =
                    (outputs(&rule.conclusion, bindings), outputs(&self.conclusion, bindings));
                misfit(progress, format!("{name} gives `{wanted}` here, not `{found}`"), None)
            }
        }
    }

    /// Meets a side condition in the first way that it can be, unless too little is known to say.
    fn meet(&self, goal: &Goal, attempt: &mut Attempt<'a>, solver: &mut Solver<'a>) -> bool {
        let (grammar, bindings) = (self.grammar, &mut attempt.bindings);
        let ways = match &goal.task {
            Task::Compute { result, call } => {
                Ways::of_call(grammar, &bindings.resolve(result), &bindings.resolve(call), bindings)
            }
            Task::Test(test) => Ways::of_test(grammar, &bindings.resolve(test), bindings, &solver.freshness),
            _ => return solver.meets(std::slice::from_ref(goal), attempt).is_ok(),
        };
        ways.is_none_or(|ways| ways.pairs.iter().any(|(one, other)| bindings.unify(one, other)))
    }
}

/// With what can be computed computed.
fn computed(grammar: &Grammar, term: &Term) -> Term {
    let call = grammar.map_parts(term, |part| computed(grammar, part));
    grammar.compute(&call).ok().flatten().unwrap_or(call)
}

/// The first part of a pattern that does not unify with its part of a term.
fn clash(pattern: &Term, term: &Term, bindings: &mut Bindings) -> (Term, Term) {
    if pattern.kind == term.kind && pattern.parts.len() == term.parts.len() && !term.is_map() {
        let mut parts = pattern.parts.iter().zip(&term.parts);
        if let Some((pattern, term)) = parts.find(|(pattern, term)| !bindings.unify(pattern, term)) {
            return clash(pattern, term, bindings);
        }
    }
    (bindings.resolve(pattern), term.clone())
}
