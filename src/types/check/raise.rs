//! `raise e`. It raises `e` if that is an `exn`. Otherwise it is a bare `raise`, which has every type, applied to
//! an argument that is never reached. Only the type of `e` tells them apart, so the choice waits for the end.

use super::Checker;
use crate::diagnostic::{Diagnostic, Suggestion};
use crate::syntax::tree::{Expr, ExprId};
use crate::types::Type;
use crate::types::tree::{Kind, NodeId};

impl Checker<'_> {
    /// Keeps the operands of the `raise`s from this one on from being generalised while they could be either.
    pub(super) fn pin_raised(&mut self, first: usize) {
        for index in first..self.raised.len() {
            let ty = self.type_of(self.operand_of_raise(self.raised[index].0));
            if matches!(self.solver.peek(ty), Type::Open(_)) {
                _ = self.solver.pin(ty);
            }
        }
    }

    pub(super) fn decide_raises(&mut self) {
        for (node, id) in std::mem::take(&mut self.raised) {
            let operand = self.operand_of_raise(node);
            if self.solver.unify(self.type_of(operand), self.solver.types.exn()).is_ok() {
                self.nodes[node].kind = Kind::RaiseValue(operand);
            } else if self.diagnostics.has_room_for_warnings() {
                self.warn_of_lost_value(operand, id);
            }
        }
    }

    fn operand_of_raise(&self, node: NodeId) -> NodeId {
        let Kind::Apply { argument, .. } = self.nodes[node].kind else {
            unreachable!("`raise e` is checked as a call")
        };
        argument
    }

    fn warn_of_lost_value(&mut self, operand: NodeId, raise: ExprId) {
        let ([ty], span) = (self.describe([self.type_of(operand)]), self.nodes[operand].span);
        let warning = Diagnostic::warning(span, "this value is lost: only an `exn` can be raised")
            .label(format!("this has type `{ty}`"));
        let call = self
            .parent(raise)
            .filter(|&it| matches!(self.form(it), Expr::Apply(callee, _) if *callee == raise));
        self.report(match call {
            Some(call) if ty.ends_with("-> exn") => warning.suggest(Suggestion::surround(
                "put the exception in parentheses",
                "(",
                span.to(self.span(call)),
                ")",
            )),
            _ => warning.note(format!("to carry it, declare `exception E of {ty}`, and write `raise (E …)`")),
        });
    }
}
