//! Expected types, and fitting nodes to them.

use super::Checker;
use crate::source::Span;
use crate::syntax::tree::{Binary, Container, ExprId};
use crate::types::tree::{Kind, NodeId};
use crate::types::{Type, TypeId};

/// The type that the context has for an expression.
#[derive(Clone, Copy)]
pub(super) struct Want {
    pub ty: TypeId,
    pub reason: Reason,
}

/// Why a type is wanted.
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

impl Want {
    pub fn new(ty: TypeId, reason: Reason) -> Self {
        Self { ty, reason }
    }

    /// The same demand, on a part of the type.
    pub fn part(self, ty: TypeId) -> Self {
        Self { ty, ..self }
    }

    pub fn is_firm(&self) -> bool {
        !matches!(self.reason, Reason::Hint)
    }
}

impl Checker<'_> {
    pub(super) fn infer(&mut self, id: ExprId) -> NodeId {
        self.expression(id, None)
    }

    pub(super) fn check(&mut self, id: ExprId, ty: TypeId, reason: Reason) -> NodeId {
        self.expression(id, Some(Want::new(ty, reason)))
    }

    pub(super) fn check_as(&mut self, id: ExprId, ty: Type, reason: Reason) -> NodeId {
        let ty = self.intern(ty);
        self.check(id, ty, reason)
    }

    /// `want`, unless its type is still unknown and so has nothing to push inwards.
    pub(super) fn informative(&mut self, want: Option<Want>) -> Option<Want> {
        let want = want?;
        let ty = self.solver.resolve(want.ty);
        (!matches!(self.solver.types[ty], Type::Open(_))).then_some(want.part(ty))
    }

    /// What is wanted of each of several branches. An unknown in it is for their upper bound to solve,
    /// not for the first of them, so it is then only a hint.
    pub(super) fn for_branches(&mut self, want: Option<Want>) -> Option<Want> {
        let want = self.informative(want)?;
        Some(if want.is_firm() && self.solver.is_known(want.ty) {
            want
        } else {
            Want::new(want.ty, Reason::Hint)
        })
    }

    /// What is wanted of the contents of a container. They are invariant, so even a hint is binding.
    pub(super) fn wanted_content(&mut self, want: Option<Want>, container: Container) -> Option<Want> {
        let want = self.informative(want)?;
        let content = self.solver.as_container(want.ty, container)?;
        Some(Want::new(content, if want.is_firm() { want.reason } else { Reason::Context }))
    }

    /// Makes `node`, which is the expression `id`, have the wanted type.
    pub(super) fn fit(&mut self, node: NodeId, id: ExprId, want: Want) -> NodeId {
        match self.solver.subtype(self.type_of(node), want.ty) {
            Ok(()) => self.upcast(node, want.ty),
            Err(conflict) => {
                self.report_mismatch(id, self.type_of(node), want, &conflict);
                self.mismatch(node, want.ty)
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

    /// Marks `node` as being of the wrong shape altogether, and gives the type of its parts.
    pub(super) fn misshapen(&mut self, node: NodeId) -> (NodeId, TypeId) {
        let error = self.intern(Type::Error);
        (self.mismatch(node, error), error)
    }

    /// Brings checked branches or items to one type: the wanted one, or else their least upper bound.
    pub(super) fn join(
        &mut self,
        branches: &[(ExprId, NodeId)],
        want: Option<Want>,
        what: &'static str,
    ) -> (Vec<NodeId>, TypeId) {
        let mut nodes: Vec<_> = branches.iter().map(|&(_, node)| node).collect();
        if let Some(want) = want.filter(Want::is_firm) {
            return (nodes, want.ty);
        }
        let Some(&(first, first_node)) = branches.first() else { return (nodes, self.solver.fresh()) };
        let (mut ty, mut failed) = (self.type_of(first_node), false);
        for (index, &(id, node)) in branches.iter().enumerate().skip(1) {
            match self.solver.upper_bound(self.type_of(node), ty) {
                Ok(bound) => ty = bound,
                Err(conflict) => {
                    let want = Want::new(ty, Reason::Sibling(self.span(self.result_of(first)), what));
                    if !std::mem::replace(&mut failed, true) {
                        self.report_mismatch(self.result_of(id), self.type_of(node), want, &conflict);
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
        self.fit_command(node, id, rule)
    }

    pub(super) fn fit_command(&mut self, node: NodeId, id: ExprId, rule: &'static str) -> NodeId {
        let Err(conflict) = self.solver.make_command(self.type_of(node)) else { return node };
        let unit = self.intern(Type::Unit);
        let want = Want::new(unit, Reason::Rule(rule));
        self.report_mismatch(self.result_of(id), self.type_of(node), want, &conflict);
        self.mismatch(node, unit)
    }
}
