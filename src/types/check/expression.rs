//! The entry point for expressions, which hands each form to its rule.

use super::Checker;
use super::expected::{Expected, Reason};
use crate::source::Span;
use crate::stack::with_room;
use crate::syntax::tree::{AnnotationId, Expr, ExprId, Prefix};
use crate::types::tree::{Kind, NodeId};
use crate::types::{Type, TypeId};

/// A node that still lacks its span.
pub(super) type Typed = (Kind, TypeId);

impl Checker<'_> {
    /// The node has the expected type, unless that is only a hint.
    pub(super) fn expression(&mut self, id: ExprId, expected: Option<Expected>) -> NodeId {
        let depth = self.depth;
        self.descend(1, self.span(id));
        if self.refusal.is_some() {
            return self.typed(Kind::Missing, Type::Error, self.span(id));
        }
        let pushed = self.informative(expected);
        let node = with_room(|| self.chaining_form(id, pushed));
        self.depth = depth;
        expected.filter(Expected::is_required).map_or(node, |expected| self.subsume(node, id, expected))
    }

    /// The forms that chain, kept apart from the rest so that a long chain takes little stack.
    fn chaining_form(&mut self, id: ExprId, expected: Option<Expected>) -> NodeId {
        let span = self.span(id);
        match &self.syntax.expressions[id].kind {
            Expr::Group(inner) | Expr::Block(inner) => self.expression(*inner, expected),
            Expr::Sequence(statements) => self.sequence(statements, expected),
            Expr::Let(binding, body) => self.let_in(binding, *body, expected, span),
            Expr::Declarations(declarations, body) => self.declarations(id, declarations, *body, expected),
            Expr::Binary(binary) => {
                let (kind, ty) = self.binary(binary, expected);
                self.node(kind, ty, span)
            }
            _ => self.other_form(id, expected),
        }
    }

    #[inline(never)]
    fn other_form(&mut self, id: ExprId, expected: Option<Expected>) -> NodeId {
        let span = self.span(id);
        let (kind, ty) = match &self.syntax.expressions[id].kind {
            Expr::Int => (Kind::Int(self.integer(false, span, span)), self.intern(Type::Int)),
            Expr::Bool(truth) => (Kind::Bool(*truth), self.intern(Type::Bool)),
            Expr::String => (Kind::String(self.string(span)), self.intern(Type::String)),
            Expr::Skip => (Kind::Skip, self.intern(Type::Unit)),
            Expr::Raise => (
                Kind::Raise,
                expected.filter(Expected::is_required).map_or_else(|| self.solver.fresh(), |it| it.ty),
            ),
            Expr::Name => self.name(span, expected),
            Expr::Tuple(components) => self.tuple(components, expected),
            Expr::List(items) => self.list(items, expected),
            Expr::Record(fields) => self.record(fields, expected),
            Expr::Prefix(prefix, operand) => self.prefix(*prefix, *operand, expected, span),
            Expr::Apply(..) => return self.application(id, expected),
            Expr::Element(array, index) => self.element(*array, *index),
            Expr::Ascribe(operand, annotation) => self.ascription(*operand, *annotation),
            Expr::Function(parameters, body) => {
                return self.function(parameters, None, *body, expected, span);
            }
            Expr::If { condition, then, otherwise } => {
                self.conditional(*condition, *then, *otherwise, expected)
            }
            Expr::While { condition, body } => self.while_loop(*condition, *body),
            Expr::For { counter, from, to, body } => self.for_loop(*counter, [*from, *to], *body),
            Expr::Case(subject, arms) => self.case(*subject, arms, expected),
            Expr::Handle(body, arms) => self.handle(*body, arms, expected),
            Expr::Try(body, handler) => self.try_with(*body, *handler, expected),
            Expr::DoReturn(effect, result) => self.do_return(*effect, *result, expected),
            Expr::Await(guard, body) => self.await_protect(*guard, *body),
            Expr::Missing => (Kind::Missing, self.intern(Type::Error)),
            Expr::Group(_)
            | Expr::Block(_)
            | Expr::Sequence(_)
            | Expr::Let(..)
            | Expr::Declarations(..)
            | Expr::Binary(_) => {
                return self.chaining_form(id, expected);
            }
        };
        self.node(kind, ty, span)
    }

    fn prefix(&mut self, prefix: Prefix, operand: ExprId, expected: Option<Expected>, span: Span) -> Typed {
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
            Prefix::Ref => self.reference(operand, expected),
            Prefix::Inject(side) => self.injection(side, operand, expected),
            Prefix::Fix => self.fix(operand, expected),
            Prefix::Select(label) => self.selection(label, operand, span),
        }
    }

    fn ascription(&mut self, operand: ExprId, annotation: AnnotationId) -> Typed {
        let expected = self.annotated(annotation);
        (Kind::Ascribe(self.expression(operand, Some(expected)), self.as_written(annotation)), expected.ty)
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
