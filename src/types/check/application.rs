//! Application, and `fix`.
//!
//! A call is checked with all its arguments, `f a b` as well as `f (a, b)`. If `f` is polymorphic, the arguments
//! that are functions go last, so that they see the types of the others:
//!
//! ```text
//! map (fn r => #x r) rows       `rows` gives 'a, and then `r` has all the fields that it has
//! ```

use super::Checker;
use super::expected::{Expected, Reason};
use super::expression::Typed;
use super::predefined::container_made_by;
use super::scope::Namespace;
use crate::source::Span;
use crate::syntax::tree::{Container, Expr, ExprId};
use crate::types::symbols::Symbol;
use crate::types::tree::{Kind, NodeId, Tag};
use crate::types::{EXN, Type, TypeId};

/// One `callee operand` of a call.
#[derive(Clone, Copy)]
struct Call {
    whole: ExprId,
    callee: ExprId,
    operand: ExprId,
}

/// An argument, or a component of one that is written as a tuple.
struct Operand {
    id: ExprId,
    expected: Expected,
    node: Option<NodeId>,
}

impl Checker<'_> {
    pub(super) fn application(&mut self, mut head: ExprId, expected: Option<Expected>) -> NodeId {
        let mut calls = Vec::new();
        while let Expr::Apply(callee, operand) = self.syntax.expressions[head].kind {
            calls.push(Call { whole: head, callee, operand });
            head = callee;
        }
        calls.reverse();
        self.descend(calls.len() - 1, self.span(head));
        let errors = self.diagnostics.error_count();
        let (mut node, done) = match self.built_in_call(calls[0], expected.filter(|_| calls.len() == 1)) {
            Some((kind, ty)) => (self.node(kind, ty, self.span(calls[0].whole)), 1),
            None if calls.len() > 1 && self.raises_constructor(calls[0]) => {
                (self.raise_constructed(calls[0], calls[1]), 2)
            }
            None => {
                let function = self.infer(head);
                if self.is_polymorphic(function) {
                    self.polymorphic_call(function, &calls, expected)
                } else {
                    (function, 0)
                }
            }
        };
        for &call in &calls[done..] {
            node = self.ordinary_call(node, call, self.diagnostics.error_count() == errors);
            if matches!(self.form(call.callee), Expr::Raise) {
                self.raised.push((node, call.whole));
            }
        }
        node
    }

    fn built_in_call(&mut self, call: Call, expected: Option<Expected>) -> Option<Typed> {
        let name = self.as_name(call.callee)?;
        let typed = match self.scope.find(Namespace::Values, self.text(name))?.symbol {
            symbol @ (Symbol::Lock | Symbol::Unlock) => {
                let operation = if symbol == Symbol::Lock { Kind::Lock } else { Kind::Unlock };
                (operation(self.text(self.as_name(call.operand)?).into()), self.intern(Type::Unit))
            }
            symbol @ (Symbol::Predefined(_) | Symbol::Constructor(Tag::Just)) => {
                self.predefined_application(symbol, name, call.operand, expected)
            }
            _ => return None,
        };
        self.look_up(Namespace::Values, name);
        Some(typed)
    }

    /// Whether this is `raise E`, for an exception that still needs its value.
    fn raises_constructor(&self, call: Call) -> bool {
        let name = self.as_name(call.operand).filter(|_| matches!(self.form(call.callee), Expr::Raise));
        let binding = name.and_then(|name| self.scope.find(Namespace::Values, self.text(name)));
        let Some(Symbol::Constructor(Tag::Declared(id))) = binding.map(|it| it.symbol) else { return false };
        let constructor = &self.solver.types.constructors[id];
        constructor.datatype == EXN && constructor.argument.is_some()
    }

    /// `raise E v` is `raise (E v)`, as in Standard ML.
    fn raise_constructed(&mut self, raise: Call, value: Call) -> NodeId {
        let constructor = self.infer(raise.operand);
        let exception = self.ordinary_call(constructor, Call { callee: raise.operand, ..value }, true);
        self.nodes[exception].span = self.span(raise.operand).to(self.span(value.operand));
        let ty = self.solver.fresh();
        self.node(Kind::RaiseValue(exception), ty, self.span(value.whole))
    }

    fn ordinary_call(
        &mut self,
        mut function: NodeId,
        Call { whole, callee, operand }: Call,
        is_sound: bool,
    ) -> NodeId {
        let (parameter, result) = self.solver.as_function(self.type_of(function)).unwrap_or_else(|| {
            // An argument that is not in scope is likely a misspelt keyword, and has an error of its own.
            if is_sound && !self.as_name(operand).is_some_and(|it| self.is_unbound(it)) {
                self.report_not_a_function(callee, function, operand);
            }
            let error;
            (function, error) = self.poison(function);
            (error, error)
        });
        let reason = Reason::Argument(self.span(callee));
        let argument = self.settled(|checker| checker.check(operand, parameter, reason));
        self.node(Kind::Apply { function, argument }, result, self.span(whole))
    }

    fn is_polymorphic(&self, function: NodeId) -> bool {
        let types = &self.solver.types;
        match self.nodes[function].kind {
            Kind::Variable(variable) => !self.variables[variable].generics.is_empty(),
            Kind::Constructor(Tag::Declared(id)) => {
                !types.datatypes[types.constructors[id].datatype].parameters.is_empty()
            }
            Kind::Library(..) => true,
            _ => false,
        }
    }

    /// Checks as many of the calls as the function's type shows parameters for, and says how many those are.
    fn polymorphic_call(
        &mut self,
        mut function: NodeId,
        calls: &[Call],
        expected: Option<Expected>,
    ) -> (NodeId, usize) {
        let (mut arguments, mut ty) = (Vec::new(), self.type_of(function));
        for &call in calls {
            let resolved = self.solver.resolve(ty);
            let Type::Function(parameter, result) = self.solver.types[resolved] else { break };
            arguments.push((call, self.operands(call, parameter), parameter, result));
            ty = result;
        }
        if arguments.len() == calls.len() {
            self.take_invariant_result(ty, expected);
        }
        for is_last_round in [false, true] {
            for operand in arguments.iter_mut().flat_map(|(_, operands, ..)| operands) {
                let ty = self.solver.resolve(operand.expected.ty);
                if operand.node.is_none()
                    && (is_last_round || !matches!(self.solver.types[ty], Type::Function(..)))
                {
                    operand.node =
                        Some(self.settled(|checker| checker.expression(operand.id, Some(operand.expected))));
                }
            }
        }
        for (call, operands, parameter, result) in &arguments {
            let argument = match Vec::from_iter(operands.iter().filter_map(|operand| operand.node)) {
                whole if whole.len() == 1 => whole[0],
                parts => self.node(
                    Kind::Tuple(parts),
                    *parameter,
                    self.span(self.syntax.unbracketed(call.operand)),
                ),
            };
            function = self.node(Kind::Apply { function, argument }, *result, self.span(call.whole));
        }
        (function, arguments.len())
    }

    fn operands(&mut self, call: Call, parameter: TypeId) -> Vec<Operand> {
        let (reason, resolved) = (Reason::Argument(self.span(call.callee)), self.solver.resolve(parameter));
        let operand = |(&id, &ty)| Operand { id, expected: Expected::new(ty, reason), node: None };
        match (
            &self.syntax.expressions[self.syntax.unbracketed(call.operand)].kind,
            &self.solver.types[resolved],
        ) {
            (Expr::Tuple(parts), Type::Tuple(types)) if parts.len() == types.len() => {
                parts.iter().zip(types).map(operand).collect()
            }
            _ => vec![operand((&call.operand, &parameter))],
        }
    }

    /// No upcast can change a container or a datatype afterwards, so what is expected of one guides the arguments.
    fn take_invariant_result(&mut self, result: TypeId, expected: Option<Expected>) {
        let Some(expected) = expected.filter(Expected::is_required) else { return };
        let wanted = self.solver.peek(expected.ty);
        if matches!(wanted, Type::Data(..)) || wanted.as_container().is_some() {
            _ = self.solver.unify(result, expected.ty);
        }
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
