//! One run by a sheet's small steps, and the graph of them all.
//!
//! A configuration is kept as the goal that asks for its next step.

use std::rc::Rc;

use super::Sheet;
use super::limits::{self, Bound};
use super::search::{Answers, Leeway, Proof, Solver, opened};
use super::term::{Kind, Term};
use super::text::Printer;
use crate::choices::{self, Choices, Misfit};
use crate::explore::frontier::Frontier;
use crate::explore::graph::{Graph, StateKind};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Ending {
    Value,
    /// No rule applies, and the sheet does not say what its values are.
    Normal,
    Stuck,
    OutOfSteps,
    /// It is not known whether there is another step.
    Unknown(Bound),
    Misfit(Misfit),
}

pub struct Stage {
    /// How many steps came before it.
    pub number: u64,
    /// The rules of the step that led here, outermost first.
    pub rules: Vec<Rc<str>>,
    /// The choices that picked that step.
    pub chosen: Vec<u32>,
    pub configuration: Term,
    pub next: Result<Rc<Proof>, Ending>,
}

/// The stages of a run, made as they are asked for.
pub struct Run<'a> {
    pub sheet: &'a Sheet,
    solver: Solver<'a>,
    /// They come before chance.
    pub choices: Choices,
    chosen: Vec<u32>,
    random: fastrand::Rng,
    max_steps: u64,
    taken: u64,
    upcoming: Option<(Vec<Rc<str>>, Term)>,
    /// Once every stage has been taken, the last configuration and why it is the last.
    pub end: Option<(Term, Ending)>,
}

/// One edge of a reduction graph.
pub struct Move {
    pub rules: Vec<Rc<str>>,
    pub to: Term,
}

pub type Reductions = Graph<Term, Move>;

impl Sheet {
    pub fn run(&self, start: &Term, seed: u64, max_steps: u64) -> Run<'_> {
        let (solver, random) = (self.solver_for(start, limits::JUDGEMENTS), fastrand::Rng::with_seed(seed));
        let upcoming = Some((Vec::new(), opened(&self.grammar, start)));
        let (choices, chosen) = Default::default();
        Run { sheet: self, solver, choices, chosen, random, max_steps, taken: 0, upcoming, end: None }
    }

    /// The configuration that a step leads to.
    pub fn after(&self, step: &Term) -> Term {
        let to = &step.parts[step.parts.len() / 2..];
        opened(&self.grammar, &self.grammar.with_parts(step, [to, to].concat()))
    }

    /// As a message shows it.
    pub fn show_configuration(&self, configuration: &Term) -> String {
        let mut text = String::new();
        Printer::new(&self.grammar).within(300).inputs(configuration, None, &mut text);
        text
    }

    fn steps(&self, solver: &mut Solver, configuration: &Term) -> Answers {
        match configuration.form() {
            _ if configuration.size as usize > limits::TERM_SIZE => {
                Answers { proofs: Vec::new(), bound: Some(Bound::TermSize) }
            }
            Some(form) if self.relations[form].is_closed() => solver.solve(configuration, Leeway::Any),
            _ => solver.find(configuration),
        }
    }

    /// What to call a configuration that has no step.
    fn rest(&self, configuration: &Term) -> Ending {
        match self.grammar.values() {
            Some(values) if self.grammar.subject(configuration).sorts.has(values) => Ending::Value,
            Some(_) => Ending::Stuck,
            None => Ending::Normal,
        }
    }

    /// As a program would print it: its result, unless that is `skip`, and then its store, unless that is empty.
    pub fn outcome<'t>(&self, parts: impl Iterator<Item = &'t Term>) -> String {
        let printer = Printer::new(&self.grammar).within(limits::TERM_SIZE);
        let part = |part: &Term| match part.kind {
            Kind::Map(_) if part.parts.is_empty() => None,
            Kind::Map(_) => {
                let cells = part
                    .entries()
                    .map(|(key, value)| format!("{} = {}", printer.text(key), printer.text(value)));
                Some(format!("{{{}}}", cells.collect::<Vec<_>>().join(", ")))
            }
            _ => Some(printer.text(part)).filter(|result| result != "skip"),
        };
        Some(parts.filter_map(part).collect::<Vec<_>>().join(" / "))
            .filter(|line| !line.is_empty())
            .unwrap_or("skip".into())
    }

    /// Also gives the bound, if a search for steps met one. `progress` is shown the graph after each state.
    pub fn explore(
        &self,
        start: &Term,
        max_states: usize,
        progress: &mut dyn FnMut(&Reductions),
    ) -> (Reductions, Option<Bound>) {
        // Terms that grow at each step would otherwise fill the memory before there were too many states.
        const NODES_PER_STATE: usize = 100;
        let (mut solver, mut bound) = (self.solver_for(start, limits::JUDGEMENTS), None);
        let mut room = max_states.saturating_mul(NODES_PER_STATE).max(limits::TERM_SIZE);
        let mut visit = |frontier: &mut Frontier<Term, Vec<Move>, Term, Move>, configuration: &Term| {
            if let Some(known) = frontier.known(configuration) {
                return Some(known);
            }
            room = room.checked_sub(configuration.size as usize)?;
            let Answers { proofs, bound: met } = self.steps(&mut solver, configuration);
            if proofs.is_empty() && met.is_none() {
                let line = self.outcome(self.grammar.moded(configuration, true));
                let (key, label) = (configuration.clone(), configuration.clone());
                return match self.rest(configuration) {
                    Ending::Stuck => frontier.last(key, label, StateKind::Failed, format!("stuck: {line}")),
                    _ => frontier.last(key, label, StateKind::Finished, line),
                };
            }
            bound = bound.take().or(met);
            let moves =
                proofs.iter().map(|step| Move { rules: step.rules(), to: self.after(&step.judgement) });
            frontier.running(configuration.clone(), configuration.clone(), moves.collect())
        };
        let mut frontier = Frontier::new(max_states);
        let mut has_room = visit(&mut frontier, &opened(&self.grammar, start)).is_some();
        while has_room && let Some((from, moves)) = frontier.next() {
            has_room = moves.into_iter().all(|step| {
                visit(&mut frontier, &step.to).map(|to| frontier.connect(from, to, vec![step])).is_some()
            });
            progress(&frontier.graph);
        }
        (Graph { is_complete: has_room && bound.is_none(), ..frontier.graph }, bound)
    }
}

impl Run<'_> {
    fn pick(&mut self, mut steps: Vec<Rc<Proof>>) -> Option<Result<Rc<Proof>, Misfit>> {
        if steps.is_empty() || self.choices.unused().is_empty() {
            return self.random.choice(steps).map(Ok);
        }
        Some(self.choices.pick(&choices::in_order(steps.len()), &mut self.random).map(|(picked, chosen)| {
            self.chosen = chosen;
            steps.swap_remove(picked)
        }))
    }
}

impl Iterator for Run<'_> {
    type Item = Stage;

    fn next(&mut self) -> Option<Stage> {
        let (sheet, (rules, configuration)) = (self.sheet, self.upcoming.take()?);
        let Answers { proofs, bound } = sheet.steps(&mut self.solver, &configuration);
        let chosen = std::mem::take(&mut self.chosen);
        let next = match self.pick(proofs) {
            Some(_) if self.taken == self.max_steps => Err(Ending::OutOfSteps),
            Some(step) => step.map_err(Ending::Misfit),
            None => Err(match (sheet.rest(&configuration), bound) {
                (Ending::Stuck | Ending::Normal, Some(bound)) => Ending::Unknown(bound),
                (ending, _) => ending,
            }),
        };
        match &next {
            Ok(step) => self.upcoming = Some((step.rules(), sheet.after(&step.judgement))),
            Err(ending) => self.end = Some((configuration.clone(), ending.clone())),
        }
        self.taken += 1;
        Some(Stage { number: self.taken - 1, rules, chosen, configuration, next })
    }
}
