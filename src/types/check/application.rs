//! Application, and `fix`.

use super::Checker;
use super::expected::{Expected, Reason};
use super::expression::Typed;
use super::predefined::container_made_by;
use super::scope::Namespace;
use crate::source::Span;
use crate::syntax::tree::{Container, Expr, ExprId};
use crate::types::Type;
use crate::types::symbols::Symbol;
use crate::types::tree::{Kind, NodeId, Tag};

impl Checker<'_> {
    pub(super) fn application(
        &mut self,
        function: ExprId,
        argument: ExprId,
        expected: Option<Expected>,
        span: Span,
    ) -> NodeId {
        let head = self
            .as_name(function)
            .and_then(|name| Some((name, self.scope.find(Namespace::Values, self.text(name))?.symbol)));
        let (kind, ty) = match (head, self.as_name(argument)) {
            (Some((name, symbol @ (Symbol::Lock | Symbol::Unlock))), Some(mutex)) => {
                self.look_up(Namespace::Values, name);
                let operation = if symbol == Symbol::Lock { Kind::Lock } else { Kind::Unlock };
                (operation(self.text(mutex).into()), self.intern(Type::Unit))
            }
            (Some((name, symbol @ (Symbol::Predefined(_) | Symbol::Constructor(Tag::Just)))), _) => {
                self.look_up(Namespace::Values, name);
                self.predefined_application(symbol, name, argument, expected)
            }
            _ => self.ordinary_application(function, argument),
        };
        self.node(kind, ty, span)
    }

    fn ordinary_application(&mut self, callee: ExprId, operand: ExprId) -> Typed {
        let errors = self.diagnostics.error_count();
        let mut function = self.infer(callee);
        let (parameter, result) = self.solver.as_function(self.type_of(function)).unwrap_or_else(|| {
            // An argument that is not in scope is likely a misspelt keyword, and has an error of its own.
            if self.diagnostics.error_count() == errors
                && !self.as_name(operand).is_some_and(|it| self.is_unbound(it))
            {
                self.report_not_a_function(callee, function, operand);
            }
            let error;
            (function, error) = self.poison(function);
            (error, error)
        });
        let reason = Reason::Argument(self.span(callee));
        let argument = self.settled(|checker| checker.check(operand, parameter, reason));
        (Kind::Apply { function, argument }, result)
    }

    /// The items of a new `maybe` or array may be upcast, as those of a list literal may.
    fn predefined_application(
        &mut self,
        symbol: Symbol,
        name: Span,
        operand: ExprId,
        expected: Option<Expected>,
    ) -> Typed {
        let item = self.type_argument(symbol, expected);
        let is_inferred = self.informative(Some(Expected::new(item, Reason::Context))).is_none();
        let (kind, mut ty) = self.instance(symbol, item, name);
        let mut argument = self.check(operand, self.solver.types[ty].parts()[0], Reason::Argument(name));
        let makes_items = container_made_by(symbol).is_some_and(|made| made != Container::List);
        if is_inferred && makes_items {
            let item = self.solver.at_least(item);
            ty = self.instance(symbol, item, name).1;
            argument = self.upcast(argument, self.solver.types[ty].parts()[0]);
        }
        (Kind::Apply { function: self.node(kind, ty, name), argument }, self.solver.types[ty].parts()[1])
    }

    /// With `e : F -> G`, where `G` is a function type and a subtype of `F`, `fix.e` has type `G`.
    pub(super) fn fix(&mut self, operand: ExprId, expected: Option<Expected>) -> Typed {
        let reason = Reason::Rule("`fix` needs a function of type `(A -> B) -> A -> B`");
        let hint = self.hint_for_fix(operand, expected);
        let node = self.expression(operand, hint);
        let result = self.solver.as_function(self.type_of(node)).map(|(_, result)| result);
        let ty = result.filter(|&result| self.solver.as_function(result).is_some()).unwrap_or_else(|| {
            let (argument, result) = (self.solver.fresh(), self.solver.fresh());
            self.intern(Type::Function(argument, result))
        });
        let functional = self.intern(Type::Function(ty, ty));
        (Kind::Fix(self.subsume(node, operand, Expected::new(functional, reason))), ty)
    }

    /// `F -> F`, for the `F` that the operand's parameter is annotated with, or else the one that is expected.
    fn hint_for_fix(&mut self, operand: ExprId, expected: Option<Expected>) -> Option<Expected> {
        let Expr::Function(parameters, _) = &self.syntax.expressions[self.syntax.unbracketed(operand)].kind
        else {
            return None;
        };
        let ty = self.parameter_type(parameters[0], expected.map(|expected| expected.ty));
        self.solver.as_function(ty)?;
        Some(Expected::new(self.intern(Type::Function(ty, ty)), Reason::Hint))
    }
}
