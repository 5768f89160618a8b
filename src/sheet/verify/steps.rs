//! Checks the steps of a trace, and a `→*`, whose derivations are left to be found.

use std::rc::Rc;

use super::Checker;
use super::outline::Line;
use crate::diagnostic::Diagnostic;
use crate::sheet::grammar::Meaning;
use crate::sheet::limits;
use crate::sheet::search::{Proof, STEPS, Solver, opened};
use crate::sheet::term::Term;
use crate::sheet::token::loosely;
use crate::source::Span;

impl Checker<'_> {
    /// A `→*` whose steps are written under it.
    pub(super) fn chain(&self, line: &Line, claim: &Term, steps: &[(Term, Span)]) -> Result<(), Diagnostic> {
        let grammar = &self.sheet.grammar;
        if let Some(citation) =
            line.citation.filter(|it| ![STEPS, "→*"].map(loosely).contains(&loosely(&self.source[*it])))
        {
            return Err(Diagnostic::error(citation, format!("a `→*` is by {STEPS}, or by nothing")));
        }
        let half =
            |judgement: &Term, is_input| grammar.tuple(grammar.moded(judgement, is_input).cloned().collect());
        let (mut reached, mut before) = (half(claim, true), None);
        for (step, span) in steps {
            let is_step =
                step.kind == claim.kind || step.form().map(Meaning::Closure) == grammar.meaning(claim);
            if !is_step || !grammar.equivalent(&reached, &half(step, true)) {
                let error = Diagnostic::error(
                    *span,
                    format!("this should be a step from `{}`", grammar.show(&reached)),
                );
                return Err(before
                    .into_iter()
                    .fold(error, |error, at| error.related(at, "the step before it")));
            }
            (reached, before) = (half(step, false), Some(*span));
        }
        match grammar.equivalent(&reached, &half(claim, false)) {
            true => Ok(()),
            false => Err(Diagnostic::error(
                line.span,
                format!("the steps under this lead to `{}`", grammar.show(&reached)),
            )),
        }
    }

    /// A line of a trace, whose derivation is left to be found.
    pub(super) fn step(&mut self, line: &Line, claim: &Term) -> Result<(), Diagnostic> {
        let (grammar, cited) = (&self.sheet.grammar, self.cited(line)?);
        let names = |is_input| grammar.moded(claim, is_input).flat_map(Term::names);
        let mut new: Vec<_> =
            names(false).filter(|name| names(true).all(|old| old.kind != name.kind)).cloned().collect();
        new.sort_by_key(|name| name.name().cloned());
        new.dedup();
        if new != self.solver.freshness.offered {
            self.solver.freshness.offered = new;
            self.solver.forget();
        }
        let (answers, is_single) =
            (self.solver.find(claim), grammar.meaning(claim) == Some(Meaning::Judgement));
        let uses =
            |rules: &[Rc<str>]| cited.iter().all(|name| rules.iter().any(|rule| loosely(rule) == *name));
        let Some(first) = answers.proofs.first() else {
            return Err(self.wrong_step(line, claim, answers.bound));
        };
        let citation = line.citation.unwrap_or(line.span);
        if !is_single {
            let mut rules = self.sheet.rules.iter().zip(&self.names);
            let unused = rules.find(|(_, name)| cited.contains(name) && self.is_on_no_way(name, first));
            return unused.map_or(Ok(()), |(rule, _)| {
                Err(Diagnostic::error(citation, format!("the steps are right, but none is by {}", rule.name)))
            });
        } else if answers.proofs.iter().any(|proof| uses(&proof.rules())) {
            return Ok(());
        }
        Err(Diagnostic::error(citation, "the step is right, but not by these rules")
            .label(format!("it is by {}", first.rules().join(", "))))
    }

    /// Whether it is sure that no run between the ends of this one uses a rule.
    fn is_on_no_way(&self, rule: &str, run: &Proof) -> bool {
        let (grammar, claim) = (&self.sheet.grammar, &run.judgement);
        let uses = |step: &Proof| {
            let mut is_used = vec![false; self.names.len()];
            step.mark_rules(&mut is_used);
            self.names.iter().zip(is_used).any(|(name, is_used)| is_used && name == rule)
        };
        let Some(Meaning::Closure(step)) = grammar.meaning(claim).filter(|_| !uses(run)) else {
            return false;
        };
        let mut solver = Solver::new(self.sheet, limits::RELATED);
        (solver.keeps_rivals, solver.freshness.offered) = (true, self.solver.freshness.offered.clone());
        let half = claim.parts.len() / 2;
        let leads_to_the_end = |solver: &mut Solver, step: &Term| {
            let parts = [&step.parts[half..], &claim.parts[half..]].concat();
            let rest = solver.find(&grammar.with_parts(claim, parts));
            !rest.proofs.is_empty() || rest.bound.is_some()
        };
        let reached = solver.find(&opened(grammar, claim));
        reached.bound.is_none()
            && reached.proofs.iter().all(|way| {
                let steps = solver.find(&self.sheet.after(&grammar.node(step, way.judgement.parts.clone())));
                !steps.proofs.iter().any(|it| uses(it) && leads_to_the_end(&mut solver, &it.judgement))
            })
    }

    fn wrong_step(&mut self, line: &Line, claim: &Term, bound: Option<limits::Bound>) -> Diagnostic {
        const MOST_SHOWN: usize = 3;
        let grammar = &self.sheet.grammar;
        if let Some(bound) = bound {
            return Diagnostic::error(line.span, "no way to this configuration was found")
                .note(bound.to_string());
        } else if grammar.meaning(claim) != Some(Meaning::Judgement) {
            return Diagnostic::error(line.span, "no steps lead to this configuration");
        }
        let closure = grammar.forms.position(|form| Some(form.meaning) == claim.form().map(Meaning::Closure));
        let is_further = closure
            .is_some_and(|it| !self.solver.find(&grammar.node(it, claim.parts.clone())).proofs.is_empty());
        let error = Diagnostic::error(line.span, "no rule gives this step").label(if is_further {
            "it is not exactly one step; `→*` would do"
        } else {
            ""
        });
        self.solver.freshness.offered.clear();
        self.solver.forget();
        let steps = self.solver.find(&opened(grammar, claim)).proofs;
        let error =
            if steps.is_empty() { error.note("the configuration before it has no step") } else { error };
        steps.iter().take(MOST_SHOWN).fold(error, |error, step| {
            let to = self.sheet.show_configuration(&self.sheet.after(&step.judgement));
            error.note(format!("by {} the step is to `{to}`", step.rules().join(", ")))
        })
    }

    pub(super) fn has_a_step_after(&mut self, steps: &Term) -> bool {
        let grammar = &self.sheet.grammar;
        let step = match grammar.meaning(steps) {
            Some(Meaning::Closure(step)) => grammar.node(step, steps.parts.clone()),
            _ => steps.clone(),
        };
        step.is_ground
            && step.parts.len().is_multiple_of(2)
            && !self.solver.find(&self.sheet.after(&step)).proofs.is_empty()
    }
}
