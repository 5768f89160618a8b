//! The entry point for expressions, which hands each form to its rule.

use super::Checker;
use super::want::{Reason, Want};
use crate::source::Span;
use crate::stack::with_room;
use crate::syntax::tree::{AnnotationId, Expr, ExprId, Prefix};
use crate::types::tree::{Kind, NodeId};
use crate::types::{Type, TypeId};

/// A node that still lacks its span.
pub(super) type Typed = (Kind, TypeId);

impl Checker<'_> {
    /// The node has the wanted type, unless that is only a hint.
    pub(super) fn expression(&mut self, id: ExprId, want: Option<Want>) -> NodeId {
        let depth = self.depth;
        self.descend(1, self.span(id));
        if self.refusal.is_some() {
            return self.typed(Kind::Missing, Type::Error, self.span(id));
        }
        let pushed = self.informative(want);
        let node = with_room(|| self.scoping_form(id, pushed));
        self.depth = depth;
        want.filter(Want::is_firm).map_or(node, |want| self.fit(node, id, want))
    }

    /// The forms that chain, kept apart from the rest so that a long chain takes little stack.
    fn scoping_form(&mut self, id: ExprId, want: Option<Want>) -> NodeId {
        let span = self.span(id);
        match &self.syntax.expressions[id].kind {
            Expr::Group(inner) | Expr::Block(inner) => self.expression(*inner, want),
            Expr::Sequence(statements) => self.sequence(statements, want),
            Expr::Let(binding, body) => self.let_in(binding, *body, want, span),
            Expr::Declarations(declarations, body) => self.declarations(id, declarations, *body, want),
            Expr::Binary(binary) => {
                let (kind, ty) = self.binary(binary, want);
                self.node(kind, ty, span)
            }
            _ => self.other_form(id, want),
        }
    }

    #[inline(never)]
    fn other_form(&mut self, id: ExprId, want: Option<Want>) -> NodeId {
        let span = self.span(id);
        let (kind, ty) = match &self.syntax.expressions[id].kind {
            Expr::Int => (Kind::Int(self.integer(false, span, span)), self.intern(Type::Int)),
            Expr::Bool(truth) => (Kind::Bool(*truth), self.intern(Type::Bool)),
            Expr::String => (Kind::String(self.string(span)), self.intern(Type::String)),
            Expr::Skip => (Kind::Skip, self.intern(Type::Unit)),
            Expr::Raise => {
                (Kind::Raise, want.filter(Want::is_firm).map_or_else(|| self.solver.fresh(), |it| it.ty))
            }
            Expr::Name => self.name(span, want),
            Expr::Tuple(components) => self.tuple(components, want),
            Expr::List(items) => self.list(items, want),
            Expr::Record(fields) => self.record(fields, want),
            Expr::Prefix(prefix, operand) => self.prefix(*prefix, *operand, want, span),
            Expr::Apply(function, argument) => return self.application(*function, *argument, want, span),
            Expr::Element(array, index) => self.element(*array, *index),
            Expr::Ascribe(operand, annotation) => self.ascription(*operand, *annotation),
            Expr::Function(parameters, body) => return self.function(parameters, None, *body, want, span),
            Expr::If { condition, then, otherwise } => self.conditional(*condition, *then, *otherwise, want),
            Expr::While { condition, body } => self.while_loop(*condition, *body),
            Expr::For { counter, from, to, body } => self.for_loop(*counter, [*from, *to], *body),
            Expr::Case(subject, arms) => self.case(*subject, arms, want),
            Expr::Try(body, handler) => self.try_with(*body, *handler, want),
            Expr::DoReturn(effect, result) => self.do_return(*effect, *result, want),
            Expr::Await(guard, body) => self.await_protect(*guard, *body),
            _ => (Kind::Missing, self.intern(Type::Error)),
        };
        self.node(kind, ty, span)
    }

    fn prefix(&mut self, prefix: Prefix, operand: ExprId, want: Option<Want>, span: Span) -> Typed {
        match prefix {
            Prefix::Negate if matches!(self.syntax.expressions[operand].kind, Expr::Int) => {
                (Kind::Int(self.integer(true, self.span(operand), span)), self.intern(Type::Int))
            }
            Prefix::Negate => {
                let operand = self.check_as(operand, Type::Int, Reason::Rule("only an `int` can be negated"));
                (Kind::Negate(operand), self.intern(Type::Int))
            }
            Prefix::Not => {
                let operand = self.check_as(operand, Type::Bool, Reason::Rule("`¬` takes a `bool`"));
                (Kind::Not(operand), self.intern(Type::Bool))
            }
            Prefix::Deref => self.dereference(operand, span),
            Prefix::Ref => self.reference(operand, want),
            Prefix::Inject(side) => self.injection(side, operand, want),
            Prefix::Fix => self.fix(operand, want),
            Prefix::Select(label) => self.selection(label, operand),
        }
    }

    fn ascription(&mut self, operand: ExprId, annotation: AnnotationId) -> Typed {
        let want = self.annotated(annotation);
        (Kind::Ascribe(self.expression(operand, Some(want))), want.ty)
    }

    /// The part of an expression that gives it its value, which is where a wrong type is best shown.
    pub(super) fn result_of(&self, mut id: ExprId) -> ExprId {
        loop {
            id = match &self.syntax.expressions[id].kind {
                Expr::Group(inner) | Expr::Block(inner) | Expr::Let(_, inner) => *inner,
                Expr::Declarations(_, Some(body)) => *body,
                Expr::Sequence(statements) => statements[statements.len() - 1],
                _ => return id,
            };
        }
    }
}
