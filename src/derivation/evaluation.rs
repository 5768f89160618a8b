//! The big-step derivation, recorded as the big-step engine runs.

use std::rc::Rc;

use super::stepper::Stepping;
use super::{Derivation, Fault, InferenceId, Judgement, Rule, Shape, State, room_among};
use crate::execution::Console;
use crate::semantics::big::{Binding, Evaluator, Goal, Observer};
use crate::semantics::live::Live;
use crate::semantics::rule::{BigRule, RuleSet};
use crate::semantics::small::relation::Configuration;
use crate::semantics::term::{Detail, Form, Term};
use crate::semantics::world::{Snapshot, World};
use crate::semantics::{Ending, Halt};
use crate::types::tree::Program;

/// A run that fails has a partial derivation. One that needs more than `max_steps` judgements has none.
pub fn evaluation<'a>(
    program: &'a Program,
    rule_set: RuleSet,
    stepping: Stepping,
    console: &mut dyn Console,
) -> (Option<Derivation<'a>>, Ending) {
    evaluation_from(Configuration::start(program, Detail::Reading), program, rule_set, stepping, console)
}

pub fn evaluation_from<'a>(
    Configuration { term, mut world }: Configuration,
    program: &'a Program,
    rule_set: RuleSet,
    stepping: Stepping,
    console: &mut dyn Console,
) -> (Option<Derivation<'a>>, Ending) {
    let binding = match rule_set {
        RuleSet::L3 => Binding::Environments,
        RuleSet::Verona => Binding::Substitution,
    };
    let (derivation, store) = (Derivation::new(program, &world), Rc::new(world.snapshot(0)));
    let mut recorder = Recorder { binding, derivation, open: Vec::new(), store };
    let live = &mut Live { budget: stepping.max_steps, ..Live::new(console, stepping.seed) };
    let evaluator = Evaluator { program, binding, world: &mut world, live, observer: Some(&mut recorder) };
    let ending = match evaluator.run(term) {
        Ok(_) => Ending::Finished,
        Err(Halt::CutShort) => return (None, Ending::OutOfSteps(stepping.max_steps)),
        Err(halt) => halt.into(),
    };
    if let Ending::Failed(failure) = &ending {
        while let Some(open) = recorder.open.pop() {
            recorder.conclude(open, Err(Fault::Failed(failure.message())));
        }
    }
    if rule_set == RuleSet::Verona {
        recorder.derivation.choose_shapes();
    }
    (Some(recorder.derivation), ending)
}

struct Recorder<'a> {
    binding: Binding,
    derivation: Derivation<'a>,
    /// The goals whose results are not yet known, outermost first.
    open: Vec<Open>,
    /// The latest snapshot, which judgements share until the store changes.
    store: Rc<Snapshot>,
}

struct Open {
    goal: Goal,
    from: State,
    /// How many inferences came before its own premises.
    earlier: usize,
    premises: Vec<InferenceId>,
    /// Known once every premise but the last has its result.
    rule: Option<BigRule>,
    has_failed_premise: bool,
}

impl Observer for Recorder<'_> {
    fn open(&mut self, goal: &Goal, world: &World) {
        let (from, earlier) = (self.state(&goal.term, world), self.derivation.inferences.len());
        let goal = goal.clone();
        self.open.push(Open {
            goal,
            from,
            earlier,
            premises: Vec::new(),
            rule: None,
            has_failed_premise: false,
        });
    }

    fn fire(&mut self, rule: BigRule) {
        if let Some(open) = self.open.last_mut() {
            open.rule = Some(rule);
        }
    }

    fn close(&mut self, result: &Term, world: &World) {
        let answer = (!matches!(result.form, Form::Blocked)).then(|| self.state(result, world));
        while let Some(open) = self.open.pop_if(|open| open.rule.is_some()) {
            self.conclude(open, answer.clone().ok_or(Fault::Blocked));
        }
    }
}

impl Recorder<'_> {
    fn state(&mut self, term: &Term, world: &World) -> State {
        let store = world.snapshot(room_among(self.open.len() + self.derivation.inferences.len()));
        if store != *self.store {
            self.store = Rc::new(store);
        }
        State { term: term.clone(), store: Rc::clone(&self.store) }
    }

    /// Of the goals that have no answer, only the innermost is at fault.
    fn conclude(&mut self, open: Open, answer: Result<State, Fault>) {
        if self.is_left_out(&open, answer.is_ok()) {
            return self.derivation.inferences.truncate(open.earlier);
        }
        let has_failed = answer.is_err();
        let tried = Rule::Big(open.rule.unwrap_or_else(|| BigRule::first_for(&open.goal.term.form)));
        let (rule, to) = match answer {
            Ok(answer) => (Ok(tried), Some(answer)),
            Err(_) if open.has_failed_premise => (Ok(tried), None),
            Err(fault) => (Err(fault), None),
        };
        let environment = (self.binding == Binding::Environments).then_some(open.goal.environment);
        let id = self.derivation.infer(
            rule,
            Judgement::Evaluation { environment, from: open.from, to, shape: Shape::Both },
            open.premises,
        );
        if let Some(parent) = self.open.last_mut() {
            parent.premises.push(id);
            parent.has_failed_premise = has_failed;
        }
    }

    fn is_left_out(&self, open: &Open, has_answer: bool) -> bool {
        let (Some(parent), term) = (self.open.last(), &open.goal.term) else { return false };
        match parent.goal.term.form {
            // An alternative that is blocked was not chosen.
            Form::Choice(_) => !has_answer && open.rule.is_some() && parent.rule.is_none(),
            // The Verona rules for `!l` and `l := e` have no premise for `l`.
            Form::Deref | Form::Assign => {
                self.binding == Binding::Substitution
                    && term.is_value()
                    && parent.premises.is_empty()
                    && term.is(&parent.goal.term.parts[0])
            }
            _ => false,
        }
    }
}
