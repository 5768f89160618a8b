//! The big-step rules of the sequential language: the premises of each, in order.

use super::Next::{Conclude, Last, Premise};
use super::{Binding, Environment, Evaluator, Goal, Next};
use crate::semantics::primitive::Operation;
use crate::semantics::rule::BigRule;
use crate::semantics::term::{Binder, Form, Term, data_forms, inert_forms, value_forms};
use crate::semantics::{Halt, order};

impl Evaluator<'_, '_> {
    /// `results` are those of the goal's premises so far.
    pub(super) fn next(&mut self, goal: &mut Goal, results: &[Term]) -> Result<Next, Halt> {
        let term = &goal.term;
        match (&term.form, results.last()) {
            (Form::Await, _) => return self.next_in_await(goal, results),
            (Form::Choice(_), _) => return Ok(self.next_in_choice(goal, results)),
            (Form::Try, Some(last)) if last.is_raise() => return Ok(Last(BigRule::Catch, goal.part(1))),
            (Form::Handle(_), Some(last)) if last.is_raise() && results.len() == 1 => {}
            (_, Some(last)) if last.is_raise() => return Ok(Conclude(BigRule::Raise, last.clone())),
            (form, Some(blocked)) if !blocked.is_value() => {
                return Ok(Conclude(BigRule::first_for(form), blocked.clone()));
            }
            _ if term.is_value() && (self.binding == Binding::Substitution || term.parts.is_empty()) => {
                return Ok(Conclude(BigRule::for_value(term), term.clone()));
            }
            _ => {}
        }
        match order::operand(term, results.len(), results.first(), self.program.dialect.variants) {
            Some(position) => Ok(Premise(goal.part(position))),
            None => self.after_operands(goal, results).unwrap_or_else(|| Err(Halt::Stuck(term.clone()))),
        }
    }

    /// The rest of each rule, once the parts that [`order`] names have their values. `None` if no rule applies.
    #[deny(clippy::wildcard_enum_match_arm)]
    fn after_operands(&mut self, goal: &Goal, results: &[Term]) -> Option<Result<Next, Halt>> {
        use BigRule::*;
        let Goal { term, environment, .. } = goal;
        let (parts, types) = (&term.parts, &self.program.types);
        let new = |form, parts: &[Term]| Term::new(form, parts, term.origin);
        let skip = || new(Form::Skip, &[]);
        Some(Ok(match &term.form {
            Form::Raise(_) | Form::RaiseValue => Conclude(Exception, term.with_parts(results)),
            value_forms!() if matches!(term.form, Form::Function(_)) => {
                Conclude(Function, environment.close(term))
            }
            value_forms!() => Conclude(Value, Environment::closure_of(term)),
            Form::Variable(variable) => value_of(environment.meaning(variable, term, types)),
            data_forms!() => Conclude(BigRule::first_for(&term.form), term.with_parts(results)),

            Form::If if results[0].as_bool()? => Last(IfTrue, goal.part(1)),
            Form::If if parts.len() > 2 => Last(IfFalse, goal.part(2)),
            Form::If => Conclude(IfFalse, skip()),
            Form::And if results[0].as_bool()? => Last(AndTrue, goal.part(1)),
            Form::And => Conclude(AndFalse, results[0].clone()),
            Form::Or if results[0].as_bool()? => Conclude(OrTrue, results[0].clone()),
            Form::Or => Last(OrFalse, goal.part(1)),
            Form::Sequence => Last(Sequence, goal.part(1)),
            Form::DoReturn => Last(DoReturn, goal.part(1)),
            Form::Try => Conclude(TryValue, results[0].clone()),
            Form::Ascribe(_) => Conclude(Ascribe, results[0].clone()),
            Form::While => match results {
                [] => Premise(goal.part(0)),
                [condition] if !condition.as_bool()? => Conclude(WhileFalse, skip()),
                [_] if self.binding == Binding::Environments => {
                    Last(WhileTrue, goal.of(&new(Form::Sequence, &[parts[1].clone(), term.clone()])))
                }
                [_] => Premise(goal.part(1)),
                _ => Last(WhileTrue, goal.of(term)),
            },
            Form::For(counter) => match results {
                [from, to] if from.as_integer()?.compare(to.as_integer()?).is_gt() => {
                    Conclude(ForDone, skip())
                }
                [from, _] => Premise(self.bind(counter, from, &parts[2], environment)?),
                _ => {
                    let next = Term::leaf(Form::Int(results[0].as_integer()?.successor()), results[0].origin);
                    Last(ForAgain, goal.of(&term.with_parts([next, results[1].clone(), parts[2].clone()])))
                }
            },
            Form::Case(arms) => self.choose_arm(Case, goal, arms, &results[0], &results[1..])?,
            Form::Handle(arms) => match results[0].raised(types) {
                None => Conclude(TryValue, results[0].clone()),
                Some(exception) => (self.choose_arm(Handle, goal, arms, &exception, &results[1..]))
                    .unwrap_or_else(|| Conclude(PassOn, results[0].clone())),
            },

            Form::Apply => match (&results[0].form, results.get(1)) {
                (Form::Constructor(_), _) => Conclude(Construct, term.with_parts(results)),
                (Form::Predefined(_), _) => return Some(self.primitive(Predefined, goal, results)),
                (Form::Closure(Some(_)) | Form::Unfolded(_), Some(argument))
                    if self.binding == Binding::Environments =>
                {
                    Last(CallRecursive, self.call(&results[0], argument)?)
                }
                (_, Some(argument)) => Last(Call, self.call(&results[0], argument)?),
                (_, None) => Last(CallByName, self.call(&results[0], &self.suspend(&parts[1], environment))?),
            },
            Form::Let(binder) => match results {
                [value] => Last(Let, self.bind(binder, value, &parts[1], environment)?),
                _ => {
                    let suspended = self.suspend(&parts[0], environment);
                    Last(LetByName, self.bind(binder, &suspended, &parts[1], environment)?)
                }
            },
            Form::LetRec(level) if self.binding == Binding::Substitution => {
                Last(LetRec, goal.of(&term.unfold(*level, types)))
            }
            Form::LetRec(level) => {
                Last(LetRec, Goal::new(parts[1].clone(), environment.with_functions(*level, &parts[0])))
            }
            Form::Fix if results.is_empty() => {
                Last(FixByName, goal.of(&new(Form::Apply, &[parts[0].clone(), term.clone()])))
            }
            Form::Fix => {
                // Both operands are closed, and `delayed` numbers its variable from an empty environment.
                let again = term.with_parts(results).delayed(types);
                Last(Fix, Goal::new(new(Form::Apply, &[results[0].clone(), again]), Environment::empty()))
            }

            Form::Deref if parts[0].is_value() => return Some(self.primitive(DerefLocation, goal, results)),
            Form::Negate
            | Form::Not
            | Form::Arithmetic(_)
            | Form::Compare(..)
            | Form::Concatenate
            | Form::Component(_)
            | Form::Field(_)
            | Form::Ref
            | Form::Deref
            | Form::CellContents(_)
            | Form::Assign
            | Form::Element
            | Form::SetElement
            | Form::Lock(_)
            | Form::Unlock(_) => return Some(self.primitive(BigRule::first_for(&term.form), goal, results)),

            Form::Await | Form::Choice(_) | Form::Parallel(_) | Form::Thread(_) | inert_forms!() => {
                return None;
            }
        }))
    }

    /// The guard of each arm that `value` matches is a premise, until one is true. `answers` are those so far.
    fn choose_arm(
        &self,
        rule: BigRule,
        goal: &Goal,
        arms: &[Binder],
        value: &Term,
        answers: &[Term],
    ) -> Option<Next> {
        let mut answers = answers.iter();
        let arms = arms.iter().zip(&goal.term.parts[1..]);
        for arm in arms.filter_map(|(arm, body)| self.bind(arm, value, body, &goal.environment)) {
            if !matches!(arm.term.form, Form::Guarded) {
                return Some(Last(rule, arm));
            }
            match answers.next() {
                None => return Some(Premise(arm.part(0))),
                Some(answer) if answer.as_bool()? => return Some(Last(rule, arm.part(1))),
                Some(_) => {}
            }
        }
        None
    }

    fn primitive(&mut self, rule: BigRule, goal: &Goal, results: &[Term]) -> Result<Next, Halt> {
        let operation =
            Operation { program: self.program, world: self.world, input: self.live, term: &goal.term };
        let result = match results {
            [right, left] if self.program.dialect.variants.right_to_left && goal.term.form.is_operator() => {
                operation.perform(&[left.clone(), right.clone()])
            }
            _ => operation.perform(results),
        };
        match result {
            Ok(result) => Ok(Conclude(if result.is_raise() { BigRule::Fail } else { rule }, result)),
            Err(Halt::Blocked) => Ok(goal.blocked()),
            Err(halt) => Err(halt),
        }
    }

    /// The goal of evaluating the function's body.
    fn call(&self, function: &Term, argument: &Term) -> Option<Goal> {
        let (parameter, body) = function.as_function()?;
        match self.binding {
            Binding::Environments if matches!(function.form, Form::Library(_)) => {
                self.bind(parameter, argument, body, &Environment::empty())
            }
            Binding::Environments => self.bind(
                parameter,
                argument,
                body,
                &Environment::of_closure(&Environment::closure_of(function)),
            ),
            Binding::Substitution => {
                Some(Goal::new(function.applied_to(argument, &self.program.types)?, Environment::empty()))
            }
        }
    }

    /// The goal of evaluating `body` with `value` for the pattern, if it matches.
    fn bind(&self, binder: &Binder, value: &Term, body: &Term, environment: &Environment) -> Option<Goal> {
        Some(match self.binding {
            Binding::Environments => {
                let bindings = binder.pattern.bindings(value)?.into_iter();
                Goal::new(
                    body.clone(),
                    bindings.fold(environment.clone(), |outer, (name, value)| outer.with(name, value)),
                )
            }
            Binding::Substitution => {
                Goal::new(body.substitute(binder, value, &self.program.types)?, environment.clone())
            }
        })
    }

    /// An argument that is passed by name.
    fn suspend(&self, argument: &Term, environment: &Environment) -> Term {
        match (self.binding, &argument.form) {
            // Passing a name on as it is keeps a loop from building a chain of closures.
            (Binding::Environments, Form::Variable(variable)) if self.observer.is_none() => {
                environment.meaning(variable, argument, &self.program.types)
            }
            (Binding::Environments, _) => environment.close(argument),
            (Binding::Substitution, _) => argument.clone(),
        }
    }
}

/// A name that was passed by name stands for an expression, which is evaluated in its own environment.
fn value_of(meaning: Term) -> Next {
    match meaning.form {
        Form::Closure(None) if !matches!(meaning.parts[0].form, Form::Function(_)) => {
            let suspended = Goal::new(meaning.parts[0].clone(), Environment::of_closure(&meaning));
            Last(BigRule::VariableByName, suspended)
        }
        _ => Conclude(BigRule::Variable, meaning),
    }
}

impl BigRule {
    /// The rule by which a value evaluates to itself.
    fn for_value(value: &Term) -> Self {
        match value.form {
            Form::Int(_) => Self::Int,
            Form::Bool(_) => Self::Bool,
            Form::String(_) => Self::String,
            Form::Skip => Self::Skip,
            Form::Location(_) => Self::Location,
            Form::Function(_) | Form::Unfolded(_) => Self::Function,
            _ => Self::Value,
        }
    }

    /// A form's only rule, or the first of them: the one that is being tried until the premises say otherwise.
    #[deny(clippy::wildcard_enum_match_arm)]
    pub fn first_for(form: &Form) -> Self {
        match form {
            Form::Variable(_) => Self::Variable,
            Form::CellContents(_) => Self::CellContents,
            Form::Raise(_) | Form::RaiseValue => Self::Exception,
            Form::Negate => Self::Negate,
            Form::Not => Self::Not,
            Form::Arithmetic(operator) => Self::of_arithmetic(*operator),
            Form::Compare(operator, _) => Self::of_comparison(*operator),
            Form::Concatenate => Self::Concatenate,
            Form::And => Self::AndTrue,
            Form::Or => Self::OrTrue,
            Form::If => Self::IfTrue,
            Form::While => Self::WhileTrue,
            Form::Apply => Self::Call,
            Form::Sequence => Self::Sequence,
            Form::For(_) => Self::ForAgain,
            Form::DoReturn => Self::DoReturn,
            Form::Ref => Self::Ref,
            Form::Deref => Self::Deref,
            Form::Assign => Self::Assign,
            Form::Element => Self::Element,
            Form::SetElement => Self::SetElement,
            Form::Let(_) => Self::Let,
            Form::LetRec(_) => Self::LetRec,
            Form::Fix => Self::Fix,
            Form::Tuple => Self::Tuple,
            Form::Component(_) => Self::Component,
            Form::Record(_) => Self::Record,
            Form::Field(_) => Self::Field,
            Form::Inject(_) => Self::Inject,
            Form::Cons(_) => Self::Cons,
            Form::Case(_) => Self::Case,
            Form::Try | Form::Handle(_) => Self::TryValue,
            Form::Ascribe(_) => Self::Ascribe,
            Form::Await => Self::Await,
            Form::Choice(_) => Self::ChooseRight,
            Form::Lock(_) => Self::Lock,
            Form::Unlock(_) => Self::Unlock,
            value_forms!() | Form::Parallel(_) | Form::Thread(_) | inert_forms!() => Self::Value,
        }
    }
}
