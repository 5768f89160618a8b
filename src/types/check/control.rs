//! Sequences, branches, loops, `try` and `await`.

use super::Checker;
use super::expected::{Expected, Reason};
use super::expression::Typed;
use crate::source::Span;
use crate::syntax::tree::{self as syntax, ExprId};
use crate::types::tree::{Arm, Kind, NodeId};
use crate::types::{Type, TypeId};

impl Checker<'_> {
    pub(super) fn sequence(&mut self, statements: &[ExprId], expected: Option<Expected>) -> NodeId {
        let (last, earlier) = (statements[statements.len() - 1], &statements[..statements.len() - 1]);
        let mut nodes = Vec::new();
        for &id in earlier {
            // The first link was counted with the sequence itself.
            self.descend(usize::from(!nodes.is_empty()), self.span(id));
            nodes.push(
                self.dropped(id, "the left of `;` is `unit` or `proc`; `do e1 return e2` drops any value"),
            );
        }
        let result = self.expression(last, expected);
        earlier.iter().zip(nodes).rfold(result, |rest, (&id, node)| {
            self.node(Kind::Sequence(node, rest), self.type_of(rest), self.span(id).to(self.span(last)))
        })
    }

    /// Checks the left of `;` or the body of a loop.
    fn dropped(&mut self, id: ExprId, rule: &'static str) -> NodeId {
        if self.dialect.variants.assign_value { self.infer(id) } else { self.command(id, rule) }
    }

    fn condition(&mut self, id: ExprId) -> NodeId {
        self.check_as(id, Type::Bool, Reason::Rule("a condition is a `bool`"))
    }

    pub(super) fn conditional(
        &mut self,
        condition: ExprId,
        then: ExprId,
        otherwise: Option<ExprId>,
        expected: Option<Expected>,
    ) -> Typed {
        let condition = self.condition(condition);
        if let Some(otherwise) = otherwise {
            let ([then, otherwise], ty) = self.two_branches([then, otherwise], expected);
            return (Kind::If { condition, then, otherwise: Some(otherwise) }, ty);
        }
        let then =
            self.command(then, "an `if` without `else` is `unit` or `proc`: to give a value, add an `else`");
        let is_wrong = matches!(self.nodes[then].kind, Kind::Mismatch(_));
        let ty = if is_wrong { self.intern(Type::Error) } else { self.type_of(then) };
        (Kind::If { condition, then, otherwise: None }, ty)
    }

    fn two_branches(&mut self, branches: [ExprId; 2], expected: Option<Expected>) -> ([NodeId; 2], TypeId) {
        let expected = self.for_branches(expected);
        let checked = branches.map(|id| (id, self.expression(id, expected)));
        let (nodes, ty) = self.join_branches(&checked, expected, "branch");
        ([nodes[0], nodes[1]], ty)
    }

    pub(super) fn while_loop(&mut self, condition: ExprId, body: ExprId) -> Typed {
        let condition = self.condition(condition);
        let (body, ty) = self.loop_body(body);
        (Kind::While { condition, body }, ty)
    }

    pub(super) fn for_loop(&mut self, counter: Span, bounds: [ExprId; 2], body: ExprId) -> Typed {
        let int = self.intern(Type::Int);
        let [from, to] =
            bounds.map(|bound| self.check(bound, int, Reason::Rule("the bounds of `for` are `int`s")));
        let (mark, end) = (self.scope.mark(), self.span(body).end);
        let counter = self.bind(counter, int, (mark, "the loop"));
        self.scope.starts_at(mark, self.span(bounds[1]).end);
        let (body, ty) = self.loop_body(body);
        self.scope.leave(mark, end);
        (Kind::For { counter, from, to, body }, ty)
    }

    /// The body, and the type of its loop.
    fn loop_body(&mut self, id: ExprId) -> (NodeId, TypeId) {
        let body = self.dropped(id, "the body of a loop is `unit` or `proc`");
        let ty = self.type_of(body);
        let drops_value = self.dialect.variants.assign_value && *self.solver.peek(ty) != Type::Proc;
        (body, if drops_value { self.intern(Type::Unit) } else { ty })
    }

    pub(super) fn case(
        &mut self,
        subject: ExprId,
        arms: &[syntax::Arm],
        expected: Option<Expected>,
    ) -> Typed {
        let (mut node, expected) = (self.infer(subject), self.for_branches(expected));
        if self.is_unread_cell(self.type_of(node), arms[0].pattern) {
            self.report_unread_subject(subject, node);
            node = self.poison(node).0;
        }
        let (_, arms, ty) = self.arms(None, arms, self.type_of(node), expected);
        (Kind::Case { subject: node, arms }, ty)
    }

    pub(super) fn handle(&mut self, body: ExprId, arms: &[syntax::Arm], expected: Option<Expected>) -> Typed {
        let expected = self.for_branches(expected);
        let body = (body, self.expression(body, expected));
        let (body, arms, ty) = self.arms(Some(body), arms, self.solver.types.exn(), expected);
        (Kind::Handle { body: body[0], arms }, ty)
    }

    /// Checks arms for values of type `subject`, and brings their bodies and an `earlier` branch to one type.
    fn arms(
        &mut self,
        earlier: Option<(ExprId, NodeId)>,
        written: &[syntax::Arm],
        subject: TypeId,
        expected: Option<Expected>,
    ) -> (Vec<NodeId>, Vec<Arm>, TypeId) {
        let (mut heads, mut branches) = (Vec::new(), Vec::from_iter(earlier));
        for arm in written {
            let mark = self.scope.mark();
            heads.push((
                self.pattern(arm.pattern, subject, mark),
                arm.guard.map(|guard| self.condition(guard)),
            ));
            branches.push((arm.body, self.expression(arm.body, expected)));
            self.scope.leave(mark, self.span(arm.body).end);
        }
        let (mut nodes, ty) =
            self.join_branches(&branches, expected, if earlier.is_some() { "branch" } else { "arm" });
        let bodies = nodes.split_off(nodes.len() - heads.len());
        let arms = heads.into_iter().zip(bodies).map(|((pattern, guard), body)| Arm { pattern, guard, body });
        (nodes, arms.collect(), ty)
    }

    pub(super) fn try_with(&mut self, body: ExprId, handler: ExprId, expected: Option<Expected>) -> Typed {
        let ([body, handler], ty) = self.two_branches([body, handler], expected);
        (Kind::Try { body, handler }, ty)
    }

    pub(super) fn do_return(&mut self, effect: ExprId, result: ExprId, expected: Option<Expected>) -> Typed {
        let (effect, result) = (self.infer(effect), self.expression(result, expected));
        (Kind::DoReturn(effect, result), self.type_of(result))
    }

    pub(super) fn await_protect(&mut self, guard: ExprId, body: ExprId) -> Typed {
        let guard = self.condition(guard);
        let rule =
            Reason::Rule("the body of `await` is `unit`: it is one atomic step, and can start no threads");
        (Kind::Await { guard, body: self.check_as(body, Type::Unit, rule) }, self.intern(Type::Unit))
    }
}
