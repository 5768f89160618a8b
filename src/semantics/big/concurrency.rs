//! The big-step rules for `await` and choice. There is one thread, so whatever blocks stays blocked.

use super::{Evaluator, Goal, Next};
use crate::execution::Cause;
use crate::semantics::Halt;
use crate::semantics::rule::BigRule;
use crate::semantics::small::cursor::Cursor;
use crate::semantics::term::{Form, Term};

impl Evaluator<'_, '_> {
    pub(super) fn next_in_await(&mut self, goal: &Goal, results: &[Term]) -> Result<Next, Halt> {
        let Some(last) = results.last() else {
            self.world.begin_await();
            return Ok(Next::Premise(goal.part(0)));
        };
        match Halt::unless_raised(last.clone(), self.world, &self.program.types)?.form {
            Form::Bool(true) => Ok(Next::Premise(goal.part(1))),
            Form::Skip => {
                self.world.commit_await();
                Ok(Next::Conclude(BigRule::Await, last.clone()))
            }
            _ if self.world.undo_await().is_ok() => Ok(goal.blocked()),
            _ => Err(Halt::Failed(Cause::NotAllowedInsideAwait, goal.term.span())),
        }
    }

    /// Each premise but the last is the `await` or `lock` that an alternative starts with.
    pub(super) fn next_in_choice(&mut self, goal: &mut Goal, results: &[Term]) -> Next {
        let Form::Choice([left, right]) = goal.term.form else { unreachable!("the goal is a choice") };
        let alternatives = left.alternatives() + right.alternatives();
        let passed = results.last().filter(|result| result.is_value());
        goal.alternative = match results.len() {
            _ if passed.is_some() => goal.alternative,
            0 => self.live.random.u32(..alternatives),
            tried if tried == alternatives as usize => return goal.blocked(),
            _ => (goal.alternative + 1) % alternatives,
        };
        let mut side = Cursor::new(goal.term.clone());
        let is_guarded = side.enter_alternative(goal.alternative);
        match passed {
            None if is_guarded => return Next::Premise(goal.of(&side.focus)),
            None => {}
            Some(skip) => side.focus = skip.clone(),
        }
        self.world.note_choice();
        let rule =
            if goal.alternative < left.alternatives() { BigRule::ChooseLeft } else { BigRule::ChooseRight };
        match side.into_term() {
            rest if is_guarded && rest.is_skip() => Next::Conclude(rule, rest),
            rest => Next::Last(rule, goal.of(&rest)),
        }
    }
}

impl Goal {
    pub(super) fn blocked(&self) -> Next {
        Next::Conclude(BigRule::first_for(&self.term.form), Term::leaf(Form::Blocked, self.term.origin))
    }
}
