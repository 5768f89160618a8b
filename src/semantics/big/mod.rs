//! The big-step rules, with environments and closures or with substitution.
//!
//! The goals that wait for a premise are on a stack of our own, so recursion can go deep, and a rule's
//! last premise takes the place of its conclusion, so tail calls and loops take no room.

mod concurrency;
mod environment;
mod premises;

pub use environment::Environment;

use super::live::Live;
use super::rule::BigRule;
use super::term::{Form, Term};
use super::world::World;
use super::{Halt, check_room};
use crate::types::tree::Program;

/// How a variable comes to stand for a value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Binding {
    /// As in the L3 course.
    Environments,
    /// As in the Verona course.
    Substitution,
}

/// `ρ ⊢ e ⇓ ?`
#[derive(Clone, Debug)]
pub struct Goal {
    pub term: Term,
    pub environment: Environment,
    /// For a choice, the alternative that is being tried.
    alternative: u32,
}

/// What a rule asks for, given the results of its premises so far.
enum Next {
    Premise(Goal),
    /// This rule applies, and the result of this last premise is the conclusion's.
    Last(BigRule, Goal),
    /// This rule applies, and gives a value, an exception, or that the goal is blocked.
    Conclude(BigRule, Term),
}

/// Watches a derivation grow.
pub trait Observer {
    /// A goal is set, as a premise of the innermost one that is open.
    fn open(&mut self, goal: &Goal, world: &World);
    /// This rule concludes the innermost open goal, perhaps after one last premise.
    fn fire(&mut self, rule: BigRule);
    /// The innermost open goal has this result, and so has each goal of which it is the last premise.
    fn close(&mut self, result: &Term, world: &World);
}

pub struct Evaluator<'a, 'b> {
    pub program: &'a Program,
    pub binding: Binding,
    pub world: &'a mut World,
    pub live: &'a mut Live<'b>,
    pub observer: Option<&'a mut dyn Observer>,
}

impl Evaluator<'_, '_> {
    pub fn run(mut self, term: Term) -> Result<Term, Halt> {
        // Each goal that waits, with the place in `results` where those of its premises start.
        let mut waiting: Vec<(Goal, usize)> = Vec::new();
        let mut results: Vec<Term> = Vec::new();
        let (mut goal, mut start) = (Goal::new(term, Environment::empty()), 0);
        loop {
            if results.len() == start {
                self.begin(&goal, &waiting, &results)?;
            }
            let next = self.next(&mut goal, &results[start..])?;
            if let (Some(observer), Next::Last(rule, _) | Next::Conclude(rule, _)) =
                (&mut self.observer, &next)
            {
                observer.fire(*rule);
            }
            match next {
                Next::Premise(premise) => {
                    waiting.push((std::mem::replace(&mut goal, premise), start));
                    start = results.len();
                }
                Next::Last(_, premise) => {
                    results.truncate(start);
                    goal = premise;
                }
                Next::Conclude(_, result) => {
                    if let Some(observer) = &mut self.observer {
                        observer.close(&result, self.world);
                    }
                    results.truncate(start);
                    match (waiting.pop(), &result.form) {
                        (Some(outer), _) => (goal, start) = outer,
                        (None, Form::Blocked) => return Err(Halt::Deadlock(vec![result.span()])),
                        (None, _) => return Halt::unless_raised(result, self.world, &self.program.types),
                    }
                    results.push(result);
                }
            }
        }
    }

    fn begin(&mut self, goal: &Goal, waiting: &[(Goal, usize)], results: &[Term]) -> Result<(), Halt> {
        check_room(waiting.len(), &goal.term)?;
        self.live.attend(self.world)?;
        if let Some(observer) = &mut self.observer {
            observer.open(goal, self.world);
        } else if self.world.store.is_due_for_collection() && !self.world.is_inside_await() {
            let goals = waiting.iter().map(|(goal, _)| goal).chain([goal]);
            let reach = self
                .world
                .reach(goals.flat_map(|goal| [&goal.term, goal.environment.as_term()]).chain(results));
            self.world.store.keep(&reach);
        }
        Ok(())
    }
}

impl Goal {
    fn new(term: Term, environment: Environment) -> Self {
        Self { term, environment, alternative: 0 }
    }

    /// Another term in the same environment.
    fn of(&self, term: &Term) -> Self {
        Self::new(term.clone(), self.environment.clone())
    }

    fn part(&self, position: usize) -> Self {
        self.of(&self.term.parts[position])
    }
}
