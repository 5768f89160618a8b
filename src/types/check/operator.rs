//! The binary operators.

use super::Checker;
use super::expected::{Expected, Reason};
use super::expression::Typed;
use crate::diagnostic::Diagnostic;
use crate::syntax::Comparison;
use crate::syntax::tree::{Binary, Container, Expr, Operator};
use crate::types::Type;
use crate::types::tree::{Kind, NodeId};

impl Checker<'_> {
    pub(super) fn binary(&mut self, binary: &Binary, expected: Option<Expected>) -> Typed {
        let operand = match binary.operator {
            Operator::Parallel => return self.parallel(binary),
            Operator::Assign => return self.assignment(binary),
            Operator::Cons => return self.cons(binary, expected),
            Operator::Compare(test @ (Comparison::Equal | Comparison::NotEqual)) => {
                return self.equality(test, binary);
            }
            Operator::Compare(test) => return self.ordering(test, binary),
            Operator::Arithmetic(_) => Type::Int,
            Operator::And | Operator::Or => Type::Bool,
            Operator::Concatenate => Type::String,
            Operator::Choice => Type::Unit,
        };
        let mut ty = self.intern(operand);
        let left = self.check(binary.left, ty, Reason::Operand(*binary));
        if self.is_for_other_operator(left) {
            ty = self.intern(Type::Error);
        }
        let right = self.check(binary.right, ty, Reason::Operand(*binary));
        match binary.operator {
            Operator::Arithmetic(operation) => (Kind::Arithmetic(operation, left, right), ty),
            Operator::And => (Kind::And(left, right), ty),
            Operator::Or => (Kind::Or(left, right), ty),
            Operator::Concatenate => (Kind::Concatenate(left, right), ty),
            Operator::Choice => (Kind::Choice(left, right), ty),
            Operator::Parallel | Operator::Assign | Operator::Cons | Operator::Compare(_) => {
                unreachable!("these have returned")
            }
        }
    }

    /// Whether a left operand is a misplaced string, as in `"a" + "b"`, where the one fault is the operator.
    fn is_for_other_operator(&mut self, left: NodeId) -> bool {
        let Kind::Mismatch(found) = self.nodes[left].kind else { return false };
        *self.solver.peek(self.nodes[found].ty) == Type::String
    }

    #[inline(never)]
    fn parallel(&mut self, binary: &Binary) -> Typed {
        let sides = [binary.left, binary.right].map(|side| (side, self.infer(side)));
        if sides.iter().any(|&(_, node)| *self.solver.peek(self.nodes[node].ty) == Type::Bool) {
            let error =
                Diagnostic::error(binary.symbol, "this is parallel composition, which cannot take a `bool`")
                    .label("this runs its two sides as threads");
            let error = self.suggest_or(error, binary, sides.map(|(_, node)| node));
            self.report(error);
            let [(left, error), (right, _)] = sides.map(|(_, node)| self.poison(node));
            return (Kind::Parallel(left, right), error);
        }
        let [left, right] =
            sides.map(|(id, node)| self.require_command(node, id, "each side of `||` is `unit` or `proc`"));
        (Kind::Parallel(left, right), self.intern(Type::Proc))
    }

    #[inline(never)]
    fn assignment(&mut self, binary: &Binary) -> Typed {
        let reason = Reason::Stored(self.span(binary.left));
        let (kind, content) = if let Expr::Element(array, index) = self.syntax.expressions[binary.left].kind {
            let (array, index, content) = self.indexing(array, index);
            (Kind::SetElement { array, index, value: self.check(binary.right, content, reason) }, content)
        } else {
            let (target, content) = self.reference_operand(binary.left, None);
            (Kind::Assign { target, value: self.check(binary.right, content, reason) }, content)
        };
        (kind, if self.dialect.variants.assign_value { content } else { self.intern(Type::Unit) })
    }

    #[inline(never)]
    fn cons(&mut self, binary: &Binary, expected: Option<Expected>) -> Typed {
        let inner = self.expected_content(expected, Container::List);
        if let Some(item) = self.informative(inner) {
            let ty = self.intern(Type::List(item.ty));
            return (
                Kind::Cons(
                    self.expression(binary.left, Some(item)),
                    self.check(binary.right, ty, item.reason),
                ),
                ty,
            );
        }
        let head = self.infer(binary.left);
        let item = self.solver.at_least(self.type_of(head));
        let ty = self.intern(Type::List(item));
        // The tail may widen the items, so the head's type is not pushed into it.
        let tail = self.infer(binary.right);
        let tail = self.subsume(tail, binary.right, Expected::new(ty, Reason::Operand(*binary)));
        (Kind::Cons(self.upcast(head, item), tail), ty)
    }
}
