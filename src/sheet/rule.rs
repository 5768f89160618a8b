//! A rule as the search uses it: patterns that only match, and goals in an order in which each can be met.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::grammar::{ANY, Function, Grammar, Meaning, Predicate};
use super::term::{Term, Variable};
use super::text::Metavariables;
use crate::comparison::Comparison;

/// One instance of a rule as written, for one choice of its operators and of the lengths of its sequences.
pub struct Rule {
    pub name: Rc<str>,
    /// The place in the sheet of the rule that it is an instance of.
    pub number: usize,
    pub conclusion: Term,
    pub premises: Vec<Term>,
    pub goals: Vec<Goal>,
    pub written: Written,
}

impl Rule {
    /// The goal with a new name for each binder that the rule needs to be fresh, and that is in use around it.
    ///
    /// Terms are equal up to bound names, so `x : int ⊢ λx. x : ?` can meet `where x ∉ dom(Γ)` as `λx'. x'`.
    pub fn renamed_apart(&self, grammar: &Grammar, goal: &Term) -> Term {
        let goal = &self.with_distinct_binders(grammar, goal);
        let (pattern, mut subject) = (grammar.subject(&self.conclusion), grammar.subject(goal).clone());
        let Some(form) = pattern.form().filter(|_| pattern.kind == subject.kind && subject.is_ground) else {
            return goal.clone();
        };
        for &(binder, _) in &grammar[form].scopes {
            if self.goals.iter().any(|goal| goal.needs_fresh(grammar, &pattern.parts[binder])) {
                let others = goal.parts.iter().filter(|part| !part.is(grammar.subject(goal)));
                let free = grammar.free_names(&subject);
                let mut around = others.flat_map(Term::names).chain(&free);
                if around.any(|name| name.kind == subject.parts[binder].kind) {
                    subject = grammar.prime_binder(&subject, binder, &goal.names());
                }
            }
        }
        grammar.with_subject(goal, subject)
    }

    /// A rule that substitutes takes a form's own binders to differ, so `let rec f = fn f ⇒ f` meets it as `let rec f = fn f' ⇒ f'`.
    pub fn with_distinct_binders(&self, grammar: &Grammar, goal: &Term) -> Term {
        let mut subject = grammar.subject(goal).clone();
        let Some(form) =
            subject.form().filter(|_| subject.is_ground && self.substitutions(grammar).next().is_some())
        else {
            return goal.clone();
        };
        let scopes = &grammar[form].scopes;
        for &(binder, _) in scopes {
            if scopes
                .iter()
                .any(|&(outer, _)| outer < binder && subject.parts[outer] == subject.parts[binder])
            {
                subject = grammar.prime_binder(&subject, binder, &goal.names());
            }
        }
        grammar.with_subject(goal, subject)
    }

    /// The `e` and the `x` of each `e{v/x}`.
    pub fn substitutions<'a>(&'a self, grammar: &'a Grammar) -> impl Iterator<Item = [&'a Term; 2]> {
        self.goals.iter().filter_map(|goal| match &goal.task {
            Task::Compute { call, .. } => match grammar.meaning(call)? {
                Meaning::Function(Function::Substitute([term, _, name])) => {
                    Some([&call.parts[term], &call.parts[name]])
                }
                _ => None,
            },
            _ => None,
        })
    }
}

/// What is shown of a rule, which still has what it computes in place.
pub struct Written {
    pub conclusion: Term,
    pub premises: Vec<Term>,
    pub conditions: Vec<Term>,
    /// Of the metavariables.
    pub names: Vec<String>,
}

#[derive(Clone)]
pub struct Goal {
    pub task: Task,
    /// The side condition that it comes from.
    pub condition: Option<usize>,
}

impl Goal {
    /// Whether it says `x ∉ …` or `x fresh` of this metavariable.
    fn needs_fresh(&self, grammar: &Grammar, name: &Term) -> bool {
        let Task::Test(test) = &self.task else { return false };
        match grammar.meaning(test) {
            Some(Meaning::Predicate(Predicate::NotMember | Predicate::Fresh)) => test.parts[0] == *name,
            _ => false,
        }
    }
}

#[derive(Clone)]
pub enum Task {
    /// With its place among the premises, unless it is under `or` or `not`.
    Derive(Term, Option<usize>),
    Compute {
        result: Term,
        call: Term,
    },
    Test(Term),
    Either(Vec<Vec<Goal>>),
    Not(Vec<Goal>),
}

/// Turns formulas into goals. `⟨skip, σ[l ↦ n]⟩` becomes `⟨skip, M⟩`, with the goal `M = σ[l ↦ n]`.
pub struct Flattener<'a> {
    pub grammar: &'a Grammar,
    pub metavariables: &'a mut Metavariables,
    /// Each judgement that is a premise, as a pattern and as written.
    pub premises: Vec<(Term, Term)>,
    pub conditions: Vec<Term>,
}

impl Flattener<'_> {
    pub fn add(&mut self, formula: &Term, goals: &mut Vec<Goal>) {
        let start = goals.len();
        match self.grammar.meaning(formula) {
            Some(Meaning::Predicate(Predicate::And)) => {
                formula.parts.iter().for_each(|part| self.add(part, goals))
            }
            Some(Meaning::Predicate(predicate)) => {
                self.formula(formula, goals);
                if !matches!(predicate, Predicate::Any | Predicate::Permutation) {
                    goals[start..].iter_mut().for_each(|goal| goal.condition = Some(self.conditions.len()));
                    self.conditions.push(formula.clone());
                }
            }
            _ => {
                let pattern = self.judgement(formula, Some(self.premises.len()), goals);
                self.premises.push((pattern, formula.clone()));
            }
        }
    }

    fn formula(&mut self, formula: &Term, goals: &mut Vec<Goal>) {
        let meaning = self.grammar.meaning(formula);
        let mut nested = |part: &Term| {
            let mut goals = Vec::new();
            crate::stack::with_room(|| self.formula(part, &mut goals));
            goals
        };
        let task = match meaning {
            Some(Meaning::Predicate(Predicate::And)) => {
                return formula.parts.iter().for_each(|it| self.formula(it, goals));
            }
            Some(Meaning::Predicate(Predicate::Or)) => {
                Task::Either(formula.parts.iter().map(nested).collect())
            }
            Some(Meaning::Predicate(Predicate::Not)) => Task::Not(nested(&formula.parts[0])),
            Some(Meaning::Predicate(_)) => Task::Test(self.pattern(formula, goals)),
            _ => return drop(self.judgement(formula, None, goals)),
        };
        goals.push(Goal { task, condition: None });
    }

    fn judgement(&mut self, judgement: &Term, position: Option<usize>, goals: &mut Vec<Goal>) -> Term {
        let (mut afterwards, mut parts) = (Vec::new(), Vec::new());
        let inputs = judgement.form().map_or(&[][..], |form| &self.grammar[form].inputs);
        for (part, is_input) in judgement.parts.iter().zip(inputs) {
            parts.push(self.pattern(part, if *is_input { goals } else { &mut afterwards }));
        }
        let pattern = self.grammar.with_parts(judgement, parts);
        goals.push(Goal { task: Task::Derive(pattern.clone(), position), condition: None });
        goals.append(&mut afterwards);
        pattern
    }

    pub fn pattern(&mut self, term: &Term, goals: &mut Vec<Goal>) -> Term {
        let grammar = self.grammar;
        let call = grammar.map_parts(term, |part| self.pattern(part, goals));
        match grammar.meaning(term) {
            Some(Meaning::Function(_)) => {
                let number = self.metavariables.insert_full(format!("?{}", self.metavariables.len()), ANY).0;
                let result = grammar.variable(number as u32, ANY);
                goals.push(Goal { task: Task::Compute { result: result.clone(), call }, condition: None });
                result
            }
            _ => call,
        }
    }
}

/// Orders goals so that each comes after those that give what it needs.
pub struct Scheduler<'a> {
    pub grammar: &'a Grammar,
    pub known: FxHashSet<u32>,
    /// What some goal needs and none gives.
    pub missing: Vec<Variable>,
    /// Whether a condition may invent what nothing else gives, as `l ∉ dom(σ)` does `l`.
    pub may_invent: bool,
}

impl Scheduler<'_> {
    pub fn learn<'t>(&mut self, terms: impl IntoIterator<Item = &'t Term>) {
        self.known.extend(terms.into_iter().flat_map(Term::variables).map(|variable| variable.number));
    }

    pub fn unknown<'t>(&self, terms: impl IntoIterator<Item = &'t Term>) -> Vec<Variable> {
        terms.into_iter().flat_map(Term::variables).filter(|it| !self.known.contains(&it.number)).collect()
    }

    /// Side conditions come as early as they can, since they are cheap, and premises otherwise keep their order.
    pub fn schedule(&mut self, mut goals: Vec<Goal>) -> Vec<Goal> {
        let mut ordered = Vec::new();
        while !goals.is_empty() {
            let is_premise = |goal: &Goal| matches!(goal.task, Task::Derive(..));
            let next = (goals.iter().position(|goal| !is_premise(goal) && self.is_ready(goal)))
                .or_else(|| goals.iter().position(|goal| self.is_ready(goal)))
                .or_else(|| goals.iter().position(|goal| self.may_invent && self.can_invent(goal)));
            let mut goal = goals.remove(next.unwrap_or(0));
            if next.is_none() {
                let needs = self.needs(&goal).into_iter().next().unwrap_or_default();
                self.missing.extend(self.unknown(needs));
            }
            match &mut goal.task {
                Task::Derive(term, _) | Task::Test(term) => self.learn([&*term]),
                Task::Compute { result, call } => self.learn([&*result, call]),
                Task::Not(goals) => {
                    let mut branch = self.branch();
                    *goals = branch.schedule(std::mem::take(goals));
                    // A theorem that supposes `not e → e'` is about every `e`.
                    if !self.may_invent {
                        self.known.extend(branch.missing.iter().map(|variable| variable.number));
                        self.missing.append(&mut branch.missing);
                    }
                }
                Task::Either(branches) => {
                    let before = self.branch();
                    for goals in branches {
                        let mut branch = before.branch();
                        *goals = branch.schedule(std::mem::take(goals));
                        self.known.extend(branch.known);
                        self.missing.append(&mut branch.missing);
                    }
                }
            }
            ordered.push(goal);
        }
        ordered
    }

    fn branch(&self) -> Self {
        Self { known: self.known.clone(), missing: Vec::new(), ..*self }
    }

    fn is_ready(&self, goal: &Goal) -> bool {
        self.needs(goal).into_iter().any(|needs| self.unknown(needs).is_empty())
    }

    /// The sets of terms, any one of which is enough for a goal.
    fn needs<'g>(&'g self, goal: &'g Goal) -> Vec<Vec<&'g Term>> {
        let all = |term: &'g Term| term.parts.iter().collect::<Vec<_>>();
        match &goal.task {
            Task::Derive(judgement, _) => vec![self.grammar.moded(judgement, true).collect()],
            Task::Compute { result, call } => match self.grammar.meaning(call) {
                Some(Meaning::Function(Function::Update)) => {
                    vec![all(call), call.parts.iter().skip(1).step_by(2).chain([result]).collect()]
                }
                Some(Meaning::Function(Function::Map(_) | Function::Domain)) if self.may_invent => {
                    vec![all(call), vec![result]]
                }
                _ => vec![all(call)],
            },
            Task::Test(test) => match self.grammar.meaning(test) {
                Some(Meaning::Predicate(Predicate::Compare(Comparison::Equal) | Predicate::Permutation)) => {
                    vec![vec![&test.parts[1]], vec![&test.parts[0]]]
                }
                _ => vec![all(test)],
            },
            // What such a goal mentions need not be known, so it waits until nothing else can go.
            Task::Either(_) | Task::Not(_) => Vec::new(),
        }
    }

    fn can_invent(&self, goal: &Goal) -> bool {
        let is_known = |term: &Term| self.unknown([term]).is_empty();
        match &goal.task {
            Task::Compute { call, .. } => {
                self.grammar.meaning(call) == Some(Meaning::Function(Function::Lookup))
                    && is_known(&call.parts[0])
            }
            Task::Test(test) => match self.grammar.meaning(test) {
                Some(Meaning::Predicate(Predicate::Member | Predicate::NotMember)) => {
                    is_known(&test.parts[1])
                }
                Some(Meaning::Predicate(Predicate::Subset)) => is_known(&test.parts[0]),
                meaning => matches!(meaning, Some(Meaning::Predicate(Predicate::Fresh | Predicate::Any))),
            },
            Task::Derive(..) | Task::Either(_) | Task::Not(_) => false,
        }
    }
}
