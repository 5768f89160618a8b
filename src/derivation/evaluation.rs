//! The big-step derivation, recorded as the big-step engine runs.

use super::{Derivation, Deriving, InferenceId};
use crate::derivation::trace::Stepping;
use crate::execution::Console;
use crate::render::notation::{Names, Phrase, Printer, Scopes};
use crate::semantics::big::{Binding, Evaluator, Goal, Observer};
use crate::semantics::live::Live;
use crate::semantics::rule::{BigRule, FAILS, Sheets};
use crate::semantics::small::relation::Configuration;
use crate::semantics::term::{Detail, Form, Term};
use crate::semantics::world::World;
use crate::semantics::{Ending, Halt};
use crate::types::tree::Program;

/// A run that fails has a partial derivation. One that needs more than `max_steps` judgements has none.
pub fn evaluation(
    program: &Program,
    stepping: Stepping,
    deriving: Deriving,
    console: &mut dyn Console,
) -> (Option<Derivation>, Ending) {
    let Configuration { term, mut world } = Configuration::start(program, Detail::Reading);
    let mut recorder = Recorder {
        names: Names::new(program, &world),
        deriving,
        scopes: Scopes::default(),
        derivation: Derivation::default(),
        open: Vec::new(),
    };
    let binding =
        if deriving.sheets == Sheets::Verona { Binding::Substitution } else { Binding::Environments };
    let live = &mut Live { budget: stepping.max_steps, ..Live::new(console, stepping.seed) };
    let ending =
        match (Evaluator { program, binding, world: &mut world, live, observer: Some(&mut recorder) })
            .run(term)
        {
            Ok(_) => Ending::Finished,
            Err(Halt::CutShort) => return (None, Ending::OutOfSteps(stepping.max_steps)),
            Err(halt) => halt.into(),
        };
    if let Ending::Failed(failure) = &ending {
        while let Some(open) = recorder.open.pop() {
            recorder.conclude(open, None, failure.cause.text());
        }
    }
    (Some(Derivation { legend: recorder.scopes.legend, ..recorder.derivation }), ending)
}

struct Recorder<'a> {
    names: Names<'a>,
    deriving: Deriving,
    scopes: Scopes,
    derivation: Derivation,
    /// The goals whose results are not yet known, outermost first.
    open: Vec<Open>,
}

struct Open {
    goal: Goal,
    /// The judgement, as far as `⇓`.
    question: Phrase,
    premises: Vec<InferenceId>,
    /// Known once every premise but the last has its result.
    rule: Option<BigRule>,
    has_failed_premise: bool,
}

impl Observer for Recorder<'_> {
    fn open(&mut self, goal: &Goal, world: &World) {
        let longest = self.longest();
        let environment = match self.deriving.sheets {
            Sheets::L3 => self.scopes.mention(&goal.environment, &self.names, longest).sign(" ⊢ "),
            Sheets::Verona => Phrase::default(),
        };
        let question = environment.then(&self.with_store(&goal.term, world)).sign(" ⇓ ");
        self.open.push(Open {
            goal: goal.clone(),
            question,
            premises: Vec::new(),
            rule: None,
            has_failed_premise: false,
        });
    }

    fn settle(&mut self, goal: &Goal, results: &[Term], own: Option<&Term>) {
        if let Some(open) = self.open.last_mut() {
            open.rule = Some(BigRule::of(goal, results, own));
        }
    }

    fn close(&mut self, result: &Term, world: &World) {
        let answer = (!matches!(result.form, Form::Blocked)).then(|| self.with_store(result, world));
        while let Some(open) = self.open.pop_if(|open| open.rule.is_some()) {
            self.conclude(open, answer.as_ref(), "it is blocked, and no other thread can help");
        }
    }
}

impl Recorder<'_> {
    fn longest(&self) -> usize {
        self.deriving.longest_among(self.open.len() + self.derivation.inferences.len())
    }

    fn with_store(&mut self, term: &Term, world: &World) -> Phrase {
        let longest = self.longest();
        let term = Printer::new(&self.names).within(longest).with_scopes(&mut self.scopes).term(term);
        let store = Printer::new(&self.names).within(longest).with_scopes(&mut self.scopes).store(world);
        let store = self.scopes.legend.mention_store(store);
        if self.deriving.sheets == Sheets::Verona {
            term.with_store(&store)
        } else {
            term.sign(", ").then(&store)
        }
    }

    /// Of the goals that have no answer, the innermost fails for the `reason` given.
    fn conclude(&mut self, open: Open, answer: Option<&Phrase>, reason: &str) {
        if self.is_left_out(&open, answer.is_some()) {
            return;
        }
        let term = &open.goal.term;
        let rule = match answer {
            None if !open.has_failed_premise => None,
            None => Some(open.rule.unwrap_or(BigRule::for_form(&term.form))),
            Some(_) => open.rule,
        };
        let judgement = open.question.then(answer.unwrap_or(&Phrase::default().sign("?")));
        let name = rule.map_or(FAILS, |rule| rule.name(self.deriving.sheets));
        let id = self.derivation.infer(name, judgement, open.premises, Some(term.span()));
        if rule.is_none() {
            self.derivation.mark_failed(id, reason);
        }
        if let Some(parent) = self.open.last_mut() {
            parent.premises.push(id);
            parent.has_failed_premise = answer.is_none();
        }
    }

    fn is_left_out(&self, open: &Open, has_answer: bool) -> bool {
        let (Some(parent), term) = (self.open.last(), &open.goal.term) else { return false };
        match parent.goal.term.form {
            // An alternative that is blocked was not chosen.
            Form::Choice(_) => !has_answer && open.rule.is_some() && parent.rule.is_none(),
            // The Verona rules for `!l` and `l := e` have no premise for `l`.
            Form::Deref | Form::Assign => {
                self.deriving.sheets == Sheets::Verona
                    && term.is_value()
                    && term.is(&parent.goal.term.parts[0])
            }
            _ => false,
        }
    }
}
