//! The big-step rules of the sequential language: the premises of each, in order.

use super::{Binding, Environment, Evaluator, Goal, Next};
use crate::semantics::primitive::Operation;
use crate::semantics::term::{Binder, Form, Term};
use crate::semantics::{Halt, order};

impl Evaluator<'_, '_> {
    pub(super) fn next(&mut self, goal: &mut Goal, results: &[Term]) -> Result<Next, Halt> {
        let variants = self.program.dialect.variants;
        match (&goal.term.form, results.last()) {
            (Form::Await, _) => return self.next_in_await(goal, results),
            (Form::Choice(_), _) => return Ok(self.next_in_choice(goal, results)),
            (Form::Try, Some(result)) if result.is_raise() => return Ok(Next::Last(goal.part(1))),
            (_, Some(result)) if !result.is_value() => return Ok(Next::Conclude(result.clone())),
            _ if self.binding == Binding::Substitution && goal.term.is_value() => {
                return Ok(Next::Conclude(goal.term.clone()));
            }
            _ => {}
        }
        if let Some(position) = order::operand(&goal.term, results.len(), results.first(), variants) {
            return Ok(Next::Premise(goal.part(position)));
        }
        if let Some(next) = self.control(goal, results).or_else(|| self.binding_rule(goal, results)) {
            return Ok(next);
        }
        let operation =
            Operation { program: self.program, world: self.world, input: self.live, term: &goal.term };
        let result = match results {
            [right, left] if variants.right_to_left && goal.term.form.is_operator() => {
                operation.perform(&[left.clone(), right.clone()])
            }
            _ => operation.perform(results),
        };
        match result {
            Err(Halt::Blocked) => Ok(Next::Conclude(goal.blocked())),
            other => other.map(Next::Conclude),
        }
    }

    /// The rules that build values and choose what to evaluate.
    fn control(&self, goal: &Goal, results: &[Term]) -> Option<Next> {
        let term = &goal.term;
        let skip = || Next::Conclude(Term::leaf(Form::Skip, term.origin));
        Some(match (&term.form, results) {
            (_, []) if term.parts.is_empty() && term.is_finished() => Next::Conclude(term.clone()),
            (Form::Tuple | Form::Record(_) | Form::Inject(_) | Form::Cons(_), _) => {
                Next::Conclude(term.with_parts(results))
            }
            (Form::Apply, [function, _]) if matches!(function.form, Form::Constructor(_)) => {
                Next::Conclude(term.with_parts(results))
            }
            (Form::If, [condition]) => match condition.as_bool()? {
                true => Next::Last(goal.part(1)),
                false if term.parts.len() > 2 => Next::Last(goal.part(2)),
                false => skip(),
            },
            (Form::And | Form::Or, [left]) if left.as_bool()? == matches!(term.form, Form::Or) => {
                Next::Conclude(left.clone())
            }
            (Form::And | Form::Or | Form::Sequence | Form::DoReturn, [_]) => Next::Last(goal.part(1)),
            (Form::Try | Form::Ascribe, [value]) => Next::Conclude(value.clone()),
            (Form::While, []) => Next::Premise(goal.part(0)),
            (Form::While, [condition]) if !condition.as_bool()? => skip(),
            (Form::While, [_]) if self.binding == Binding::Environments => Next::Last(goal.of(&Term::new(
                Form::Sequence,
                [term.parts[1].clone(), term.clone()],
                term.origin,
            ))),
            (Form::While, [_]) => Next::Premise(goal.part(1)),
            (Form::While, [_, _]) => Next::Last(goal.of(term)),
            (Form::For(_), [from, to]) if from.as_integer()?.compare(to.as_integer()?).is_gt() => skip(),
            (Form::For(_), [from, to, _]) => {
                let from = Term::leaf(Form::Int(from.as_integer()?.successor()), from.origin);
                Next::Last(goal.of(&term.with_parts([from, to.clone(), term.parts[2].clone()])))
            }
            _ => return None,
        })
    }

    /// The rules that bind variables and look them up.
    fn binding_rule(&self, goal: &Goal, results: &[Term]) -> Option<Next> {
        let Goal { term, environment, .. } = goal;
        let parts = &term.parts;
        Some(match (&term.form, results) {
            (Form::Variable(variable), []) => {
                let meaning = environment.look_up(variable.level);
                match meaning.form {
                    Form::Closure(None) if !matches!(meaning.parts[0].form, Form::Function(_)) => {
                        Next::Last(Goal::new(meaning.parts[0].clone(), Environment::of_closure(&meaning)))
                    }
                    _ => Next::Conclude(meaning),
                }
            }
            (Form::Function(_), []) => Next::Conclude(environment.close(term)),
            (Form::Apply, [function]) => self.call(function, &self.suspend(&parts[1], environment))?,
            (Form::Apply, [function, argument]) => self.call(function, argument)?,
            (Form::Let(binder), []) => Next::Last(self.bind(
                binder,
                &self.suspend(&parts[0], environment),
                &parts[1],
                environment,
            )?),
            (Form::Let(binder), [value]) => Next::Last(self.bind(binder, value, &parts[1], environment)?),
            (Form::LetRec(level), []) => Next::Last(match self.binding {
                Binding::Environments => {
                    Goal::new(parts[1].clone(), environment.with_functions(*level, &parts[0]))
                }
                Binding::Substitution => goal.of(&term.unfold(*level)),
            }),
            (Form::For(counter), [from, _]) => {
                Next::Premise(self.bind(counter, from, &parts[2], environment)?)
            }
            (Form::Case(arms), [subject]) => Next::Last(
                arms.iter()
                    .zip(&parts[1..])
                    .find_map(|(arm, body)| self.bind(arm, subject, body, environment))?,
            ),
            (Form::Fix, []) => {
                Next::Last(goal.of(&Term::new(Form::Apply, [parts[0].clone(), term.clone()], term.origin)))
            }
            (Form::Fix, [function]) => {
                // Both operands are closed, and `delayed` numbers its variable from an empty environment.
                let again = term.with_parts(results).delayed(&self.program.types);
                let unrolled = Term::new(Form::Apply, [function.clone(), again], term.origin);
                Next::Last(Goal::new(unrolled, Environment::empty()))
            }
            (Form::Closure(_), []) => Next::Conclude(term.clone()),
            _ => return None,
        })
    }

    fn call(&self, function: &Term, argument: &Term) -> Option<Next> {
        let (parameter, body) = function.as_function()?;
        Some(Next::Last(match self.binding {
            Binding::Environments => {
                self.bind(parameter, argument, body, &Environment::of_closure(function))?
            }
            Binding::Substitution => Goal::new(function.instantiate(argument)?, Environment::empty()),
        }))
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
            Binding::Substitution => Goal::new(body.substitute(binder, value)?, environment.clone()),
        })
    }

    /// An argument that is passed by name.
    fn suspend(&self, argument: &Term, environment: &Environment) -> Term {
        match (self.binding, &argument.form) {
            // Passing a name on as it is keeps a loop from building a chain of closures.
            (Binding::Environments, Form::Variable(variable)) if self.observer.is_none() => {
                environment.look_up(variable.level)
            }
            (Binding::Environments, _) => environment.close(argument),
            (Binding::Substitution, _) => argument.clone(),
        }
    }
}
