//! The two modes, checking and inference, and the subsumption and joins that lie between them.

use super::Checker;
use crate::source::Span;
use crate::syntax::tree::{Binary, Container, ExprId};
use crate::types::tree::{Kind, NodeId};
use crate::types::{Type, TypeId};

/// The type that the context has for an expression.
#[derive(Clone, Copy)]
pub(super) struct Expected {
    pub ty: TypeId,
    pub reason: Reason,
}

/// Why a type is expected.
#[derive(Clone, Copy)]
pub(super) enum Reason {
    /// The type guides inference, but the expression keeps its own.
    Hint,
    Context,
    Annotation(Span),
    Pattern(Span),
    /// It is an argument of the function here.
    Argument(Span),
    /// It is the recursive function named here, or its result.
    Recursion(Span),
    /// It is stored in the cell here.
    Stored(Span),
    /// It must agree with the earlier branch, item or operand here.
    Sibling(Span, &'static str),
    Operand(Binary),
    /// What the typing rule says.
    Rule(&'static str),
}

impl Expected {
    pub fn new(ty: TypeId, reason: Reason) -> Self {
        Self { ty, reason }
    }

    /// The same demand, on a part of the type.
    pub fn part(self, ty: TypeId) -> Self {
        Self { ty, ..self }
    }

    /// Whether the expression must have the type, which is more than a hint.
    pub fn is_required(&self) -> bool {
        !matches!(self.reason, Reason::Hint)
    }
}

impl Checker<'_> {
    pub(super) fn infer(&mut self, id: ExprId) -> NodeId {
        self.expression(id, None)
    }

    pub(super) fn check(&mut self, id: ExprId, ty: TypeId, reason: Reason) -> NodeId {
        self.expression(id, Some(Expected::new(ty, reason)))
    }

    pub(super) fn check_as(&mut self, id: ExprId, ty: Type, reason: Reason) -> NodeId {
        let ty = self.intern(ty);
        self.check(id, ty, reason)
    }

    /// `expected`, unless its type is still unknown and so has nothing to push inwards.
    pub(super) fn informative(&mut self, expected: Option<Expected>) -> Option<Expected> {
        let expected = expected?;
        if let Some(record) = self.solver.fields_needed(expected.ty) {
            return Some(Expected::new(record, Reason::Hint));
        }
        let ty = self.solver.resolve(expected.ty);
        (!matches!(self.solver.types[ty], Type::Open(_)))
            .then(|| expected.part(self.solver.find(expected.ty)))
    }

    /// What is expected of each of several branches. An unknown in it is for their upper bound to solve,
    /// not for the first of them, so it is then only a hint.
    pub(super) fn for_branches(&mut self, expected: Option<Expected>) -> Option<Expected> {
        let expected = self.informative(expected)?;
        Some(if expected.is_required() && self.solver.is_known(expected.ty) {
            expected
        } else {
            Expected::new(expected.ty, Reason::Hint)
        })
    }

    /// What is expected of the contents of a container. They are invariant, so even a hint is binding.
    pub(super) fn expected_content(
        &mut self,
        expected: Option<Expected>,
        container: Container,
    ) -> Option<Expected> {
        let expected = self.informative(expected)?;
        let content = self.solver.as_container(expected.ty, container)?;
        Some(Expected::new(content, if expected.is_required() { expected.reason } else { Reason::Context }))
    }

    /// The rule of subsumption: gives `node`, which is the expression `id`, the expected type.
    pub(super) fn subsume(&mut self, node: NodeId, id: ExprId, expected: Expected) -> NodeId {
        match self.solver.subtype(self.type_of(node), expected.ty) {
            Ok(()) => self.upcast(node, expected.ty),
            Err(conflict) => {
                self.report_mismatch(id, self.type_of(node), expected, &conflict);
                self.mismatch(node, expected.ty)
            }
        }
    }

    /// Gives `node` a supertype. If the two turn out equal, the upcast is taken out again at the end.
    pub(super) fn upcast(&mut self, node: NodeId, ty: TypeId) -> NodeId {
        let is_same = self.solver.resolve(self.type_of(node)) == self.solver.resolve(ty);
        if is_same { node } else { self.node(Kind::Upcast(node), ty, self.nodes[node].span) }
    }

    pub(super) fn mismatch(&mut self, node: NodeId, ty: TypeId) -> NodeId {
        self.node(Kind::Mismatch(node), ty, self.nodes[node].span)
    }

    /// Gives `node` the error type, which its parts have too, so that no use of it is reported again.
    pub(super) fn poison(&mut self, node: NodeId) -> (NodeId, TypeId) {
        let error = self.intern(Type::Error);
        (self.mismatch(node, error), error)
    }

    /// Brings checked branches or items to one type: the expected one, or else their least upper bound.
    pub(super) fn join_branches(
        &mut self,
        branches: &[(ExprId, NodeId)],
        expected: Option<Expected>,
        what: &'static str,
    ) -> (Vec<NodeId>, TypeId) {
        let mut nodes: Vec<_> = branches.iter().map(|&(_, node)| node).collect();
        if let Some(expected) = expected.filter(Expected::is_required) {
            return (nodes, expected.ty);
        }
        let Some(&(first, first_node)) = branches.first() else { return (nodes, self.solver.fresh()) };
        let (mut ty, mut failed) = (self.type_of(first_node), false);
        for (index, &(id, node)) in branches.iter().enumerate().skip(1) {
            match self.solver.join(self.type_of(node), ty) {
                Ok(bound) => ty = bound,
                Err(conflict) => {
                    let expected = Expected::new(ty, Reason::Sibling(self.span(self.result_of(first)), what));
                    if !std::mem::replace(&mut failed, true) {
                        self.report_mismatch(self.result_of(id), self.type_of(node), expected, &conflict);
                    }
                    nodes[index] = self.mismatch(node, ty);
                }
            }
        }
        let nodes = nodes.into_iter().map(|node| self.upcast(node, ty)).collect();
        (nodes, if failed { self.intern(Type::Error) } else { ty })
    }

    /// Checks an expression that must be `unit` or `proc`, and keeps whichever it is.
    pub(super) fn command(&mut self, id: ExprId, rule: &'static str) -> NodeId {
        let node = self.infer(id);
        self.require_command(node, id, rule)
    }

    pub(super) fn require_command(&mut self, node: NodeId, id: ExprId, rule: &'static str) -> NodeId {
        let Err(conflict) = self.solver.make_command(self.type_of(node)) else { return node };
        let unit = self.intern(Type::Unit);
        let expected = Expected::new(unit, Reason::Rule(rule));
        self.report_mismatch(self.result_of(id), self.type_of(node), expected, &conflict);
        self.mismatch(node, unit)
    }
}
