//! Looks for counterexamples to a sheet's theorems, one instance at a time, for as long as its caller likes.

mod generator;
mod terms;

use std::hash::BuildHasher;
use std::ops::ControlFlow;
use std::rc::Rc;

pub use generator::Generator;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::Sheet;
use super::family::{Statement, Theorem};
use super::grammar::{Base, Grammar};
use super::rule::Task;
use super::search::{Attempt, Leeway, Proof, Solver};
use super::term::Term;

/// The allowance of each search. Instances are small, so one that needs more is likely to loop.
const JUDGEMENTS: usize = 400;
/// The ways in which the premises of one instance hold that are each checked.
const MOST_CASES: usize = 64;
/// Sizes grow by one after so many proposals, up to the largest, and are then random.
const PROPOSALS_PER_SIZE: usize = 150;
const LARGEST: usize = 12;
const SMALL: usize = 2;
/// The proposals that may still find a smaller counterexample, after one has been found.
const LAST_PROPOSALS: usize = 1_500;
/// Instances are remembered, so as not to count one twice, until there are so many.
const MOST_REMEMBERED: usize = 4_000_000;

pub struct Hunt<'a> {
    sheet: &'a Sheet,
    generator: Generator<'a>,
    solver: Solver<'a>,
    pub findings: Vec<Finding<'a>>,
    is_used: Vec<bool>,
    seen: FxHashSet<u64>,
}

pub struct Finding<'a> {
    theorem: &'a Theorem,
    pub name: &'a str,
    proposals: usize,
    /// Those whose premises hold.
    pub instances: usize,
    /// Those for which a search met its bound.
    pub unknown: usize,
    pub counterexample: Option<Counterexample>,
    /// When it is done, once it has a counterexample.
    last_proposal: usize,
}

pub struct Counterexample {
    /// Of the chosen terms together.
    pub size: u32,
    /// Each metavariable above the bar, and its term.
    pub terms: Vec<(String, Term)>,
    pub premises: Vec<Rc<Proof>>,
    /// With those terms in it. `names` are those of the variables that it still has.
    pub conclusion: Term,
    pub names: Vec<String>,
    /// Why the judgement at which the conclusion fails has no derivation, if it fails at one.
    pub attempt: Option<Rc<Proof>>,
}

enum Trial {
    NoInstance,
    Holds,
    Unknown,
    Fails(Counterexample),
}

impl Finding<'_> {
    fn is_done(&self) -> bool {
        self.proposals >= self.last_proposal
    }
}

impl<'a> Hunt<'a> {
    pub fn new(sheet: &'a Sheet, seed: u64) -> Self {
        let finding = |theorem: &'a Theorem| Finding {
            theorem,
            name: &theorem.name,
            proposals: 0,
            instances: 0,
            unknown: 0,
            counterexample: None,
            last_proposal: usize::MAX,
        };
        let (findings, is_used) =
            (sheet.theorems.iter().map(finding).collect(), vec![false; sheet.rules.len()]);
        Self {
            sheet,
            generator: Generator::new(sheet, seed),
            solver: Solver::new(sheet, JUDGEMENTS),
            findings,
            is_used,
            seen: FxHashSet::default(),
        }
    }

    /// Whether every theorem has a counterexample that is not likely to be bettered.
    pub fn is_done(&self) -> bool {
        self.findings.iter().all(Finding::is_done)
    }

    pub fn has_counterexample(&self) -> bool {
        self.findings.iter().any(|finding| finding.counterexample.is_some())
    }

    /// The rules that are in the derivation of no premise that was tried, nor of any conclusion.
    pub fn unused_rules(&self) -> Vec<&'a str> {
        let unused = self.sheet.rules.iter().zip(&self.is_used).filter(|(_, is_used)| !**is_used);
        unused.map(|(rule, _)| &*rule.name).collect::<IndexSet<_>>().into_iter().collect()
    }

    /// Tries one more proposal for each theorem.
    pub fn advance(&mut self) {
        for number in 0..self.findings.len() {
            if !self.findings[number].is_done() {
                self.propose(number);
            }
        }
    }

    fn propose(&mut self, number: usize) {
        let (finding, random) = (&mut self.findings[number], self.generator.random());
        finding.proposals += 1;
        let largest = (finding.proposals / PROPOSALS_PER_SIZE).min(LARGEST);
        let largest =
            finding.counterexample.as_ref().map_or(largest, |known| largest.min(known.size as usize / 2));
        // Most faults show in a small instance, which is also far quicker to try.
        let largest = if random.u8(..12) == 0 { largest } else { largest.min(SMALL) };
        let size = random.usize(..=largest);
        let Some(statement) = random.choice(&finding.theorem.statements) else { return };
        let Some(values) = self.generator.instance(statement, size) else { return };
        if self.seen.len() == MOST_REMEMBERED {
            self.seen.clear();
        }
        if !self.seen.insert(FxBuildHasher.hash_one((std::ptr::from_ref(statement), &values))) {
            return;
        }
        let trial = self.trial(statement, &values);
        self.findings[number].instances += usize::from(!matches!(trial, Trial::NoInstance));
        self.findings[number].unknown += usize::from(matches!(trial, Trial::Unknown));
        let Trial::Fails(found) = trial else { return };
        if self.findings[number].counterexample.as_ref().is_none_or(|known| found.size <= known.size + 2) {
            let (found, finding) = (self.shrink(statement, values, found), &mut self.findings[number]);
            finding.last_proposal = finding.last_proposal.min(finding.proposals + LAST_PROPOSALS);
            finding.counterexample =
                finding.counterexample.take().filter(|known| known.size <= found.size).or(Some(found));
        }
    }

    fn trial(&mut self, statement: &Statement, values: &[Term]) -> Trial {
        let (sheet, grammar) = (self.sheet, &self.sheet.grammar);
        let mut attempt = Attempt::new(grammar, Leeway::Fitting);
        if !statement.chosen.iter().zip(values).all(|(chosen, value)| attempt.bindings.unify(chosen, value)) {
            return Trial::NoInstance;
        }
        let mut cases = Vec::new();
        let (_, bound) = self.solver.ask(Leeway::Fitting, |solver| {
            solver.satisfy(&statement.hypotheses, &mut attempt, &mut |_, attempt| {
                // Integers that are left open get different values, which shows more than a 0 for each.
                let mark = attempt.bindings.mark();
                let open = attempt.bindings.resolve(&statement.universals).variables();
                let integers = open.iter().filter(|it| matches!(grammar[it.sort].base, Base::Integer));
                for (value, open) in (0..).zip(integers) {
                    attempt
                        .bindings
                        .unify(&grammar.variable(open.number, open.sort), &grammar.integer(value.into()));
                }
                let settle = |term: &Term| sheet.settled(&attempt.bindings.resolve(term));
                let proofs: Vec<_> = attempt
                    .proofs()
                    .iter()
                    .map(|proof| proof.instantiated(&mut |term| sheet.settled(term)))
                    .collect();
                cases.push((settle(&statement.universals), proofs));
                attempt.bindings.undo(mark);
                if cases.len() < MOST_CASES { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
            })
        });
        let mut trial = match bound {
            _ if !cases.is_empty() => Trial::Holds,
            Some(super::limits::Bound::Unknown) | None => Trial::NoInstance,
            Some(_) => Trial::Unknown,
        };
        for (terms, premises) in cases {
            premises.iter().for_each(|premise| premise.mark_rules(&mut self.is_used));
            let attempt = |leeway| {
                let mut attempt = Attempt::new(grammar, leeway);
                attempt.bindings.unify(&statement.universals, &terms);
                attempt
            };
            let met = self.solver.meets(&statement.claims, &mut attempt(Leeway::Fitting));
            let met = met.or_else(|bound| match self.solver.could_do_better(&bound) {
                true => self.solver.meets(&statement.claims, &mut attempt(Leeway::Any)),
                false => Err(bound),
            });
            match met {
                Ok(proofs) => proofs.iter().for_each(|proof| proof.mark_rules(&mut self.is_used)),
                Err(Some(_)) => trial = Trial::Unknown,
                Err(None) => {
                    return Trial::Fails(self.counterexample(
                        statement,
                        values,
                        premises,
                        attempt(Leeway::Fitting),
                    ));
                }
            }
        }
        trial
    }

    fn counterexample(
        &mut self,
        statement: &Statement,
        values: &[Term],
        premises: Vec<Rc<Proof>>,
        attempt: Attempt<'a>,
    ) -> Counterexample {
        let (names, bindings) = (statement.written.names.clone(), attempt.bindings.clone());
        let named =
            |term: &Term| Some((names[term.variable()?.number as usize].clone(), bindings.resolve(term)));
        let terms = statement.universals.parts.iter().filter_map(named).collect();
        let (setback, _) =
            self.solver.ask(Leeway::Fitting, |solver| solver.setback(&statement.claims, attempt));
        let attempt = setback.and_then(|setback| match &setback.goal.task {
            Task::Derive(judgement, _) => Some(self.solver.explain(&setback.bindings.resolve(judgement))),
            _ => None,
        });
        let (size, conclusion) =
            (values.iter().map(|value| value.size).sum(), bindings.resolve(&statement.written.conclusion));
        Counterexample { size, terms, premises, conclusion, names, attempt }
    }

    /// Makes one change at a time, for as long as the theorem still fails.
    fn shrink(
        &mut self,
        statement: &Statement,
        mut values: Vec<Term>,
        mut found: Counterexample,
    ) -> Counterexample {
        const MOST_TRIALS: usize = 3_000;
        let (sheet, grammar, mut trials) = (self.sheet, &self.sheet.grammar, 0..MOST_TRIALS);
        loop {
            // A cell must leave the context and the store together.
            let without = |key: &Term| {
                let entries = |map: &Term| {
                    map.parts.chunks(2).filter(|entry| entry[0].kind != key.kind).flatten().cloned().collect()
                };
                values
                    .iter()
                    .map(|value| match value.kind {
                        super::term::Kind::Map(sort) => grammar.map(sort, entries(value)),
                        _ => value.clone(),
                    })
                    .collect::<Vec<_>>()
            };
            let mut candidates: Vec<_> = values
                .iter()
                .filter(|it| it.is_map())
                .flat_map(Term::entries)
                .map(|(key, _)| without(key))
                .collect();
            for (at, value) in values.iter().enumerate() {
                candidates.extend(
                    sheet
                        .simpler(value)
                        .into_iter()
                        .map(|value| [&values[..at], &[value], &values[at + 1..]].concat()),
                );
            }
            candidates.sort_by_key(|values| values.iter().map(|value| value.size).sum::<u32>());
            let smaller = candidates.into_iter().zip(&mut trials).find_map(|(values, _)| {
                match self.trial(statement, &values) {
                    Trial::Fails(smaller) => Some((values, smaller)),
                    _ => None,
                }
            });
            let Some(smaller) = smaller else { break };
            (values, found) = smaller;
        }
        match self.trial(statement, &with_own_names(grammar, statement, values)) {
            Trial::Fails(plainer) => plainer,
            _ => found,
        }
    }
}

/// The same instance with names swapped so that the metavariable `l1` stands for the name `l1`, and not for `l2`.
fn with_own_names(grammar: &Grammar, statement: &Statement, mut values: Vec<Term>) -> Vec<Term> {
    for (at, variable) in statement.chosen.iter().filter_map(Term::variable).enumerate() {
        if let Some(name) = values[at].name().filter(|_| grammar.name_sorts.has(variable.sort)).cloned() {
            let names = [name, statement.written.names[variable.number as usize].as_str().into()];
            values = values.iter().map(|value| grammar.swap_names(value, &names)).collect();
        }
    }
    values
}
