//! Functions, application and `fix`, by value and by name.
//!
//! Under `call-by-name` every function takes a thunk, and one that needs a value forces it at once.

use super::{Binding, Destination, Lowering};
use crate::core::{Atom, Builder, End, Function, Origin, Parameter, Rep, Statement, Variable};
use crate::types::tree::{Kind, NodeId, PatternId, Predefined, VariableId};
use crate::types::{Name, Type, TypeId};

/// What is left of an expression once its operands are evaluated. A call may yet become a tail call.
pub enum Outcome {
    Value(Atom),
    /// The function, then its arguments.
    Call(Vec<Atom>),
    /// Each of its branches has sent its value to the destination, and this ends the block.
    Sent(End),
}

impl Lowering<'_> {
    fn by_name(&self) -> bool {
        self.source.dialect.variants.call_by_name
    }

    /// The parameter and result of a function type.
    pub(super) fn arrow(&self, ty: TypeId) -> (TypeId, TypeId) {
        let Type::Function(parameter, result) = self.source.types[ty] else {
            unreachable!("only a function is applied")
        };
        (parameter, result)
    }

    /// A function of type `ty`, whose body is given what its parameter stands for.
    pub(super) fn lambda(
        &mut self,
        name: Variable,
        ty: TypeId,
        body: impl FnOnce(&mut Self, Binding) -> End,
    ) -> Function {
        let (parameter, result) = self.arrow(ty);
        let rep = if self.by_name() { Rep::Pointer } else { self.rep(parameter) };
        let (parameter, result) = (self.code.tables.variable(rep), self.rep(result));
        let binding = match rep {
            _ if self.by_name() => Binding::Thunk(parameter.into()),
            Rep::Unit => Binding::Value(Atom::UNIT),
            _ => Binding::Value(parameter.into()),
        };
        self.at(self.code.span, |this| {
            this.function(name, vec![parameter], result, |this| body(this, binding))
        })
    }

    pub(super) fn thunk(&mut self, result: Rep, body: impl FnOnce(&mut Self) -> End) -> Atom {
        let name = self.code.tables.variable(Rep::Pointer);
        let function = self.at(self.code.span, |this| this.function(name, Vec::new(), result, body));
        self.define(function, false)
    }

    pub(super) fn force(&mut self, binding: Binding, rep: Rep) -> Atom {
        match binding {
            Binding::Value(value) => value,
            Binding::Thunk(thunk) => self.call(rep, thunk, []),
        }
    }

    pub(super) fn anonymous_function(&mut self, node: NodeId) -> Atom {
        let name = self.code.tables.variable(Rep::Pointer);
        let function = self.source_function(name, node);
        self.define(function, false)
    }

    pub(super) fn named_function(&mut self, name: &Name, node: NodeId) -> Atom {
        let name = self.code.tables.named(Rep::Pointer, name.clone());
        let function = self.source_function(name, node);
        self.define(function, false)
    }

    fn source_function(&mut self, name: Variable, node: NodeId) -> Function {
        self.curried_function(name, node, Vec::new())
    }

    /// `parameters` are those of the functions that do nothing but return this one.
    fn curried_function(&mut self, name: Variable, node: NodeId, mut parameters: Vec<Parameter>) -> Function {
        let Kind::Function { parameter, body } = self.source.nodes[node].kind else {
            unreachable!("the node is a function")
        };
        let earlier = parameters.len();
        self.list_parameters(parameter, &mut parameters);
        let is_curried = matches!(self.source.nodes[self.unascribed(body)].kind, Kind::Function { .. });
        let lower_body = |this: &mut Self, argument| {
            this.bind_parameter(parameter, argument);
            if is_curried {
                this.code.tables.set_origin(name, Origin::Stub);
                // The inner function does the work, so it takes the name too, for backtraces.
                let (inner, node) = (this.code.tables.like(name), this.unascribed(body));
                let function = this.curried_function(inner, node, parameters);
                return End::Return(this.define(function, false));
            }
            this.keep_for_debugger(&parameters[..earlier]);
            this.code.tables.set_origin(name, Origin::Function(parameters.into()));
            this.yield_point();
            this.finish(body, Destination::Return)
        };
        self.at(self.source.nodes[node].span, |this| this.lambda(name, this.type_of(node), lower_body))
    }

    pub(super) fn unascribed(&self, mut node: NodeId) -> NodeId {
        while let Kind::Ascribe(operand, _) = self.source.nodes[node].kind {
            node = operand;
        }
        node
    }

    pub(super) fn let_binding(&mut self, pattern: PatternId, value: NodeId) {
        let function = self.unascribed(value);
        let binding = match (&self.source.nodes[function].kind, self.plain_name(pattern)) {
            (Kind::Function { .. }, Some(Some(variable))) => {
                Binding::Value(self.named_function(&self.source.variables[variable].name, function))
            }
            (_, Some(_)) if self.by_name() => Binding::Thunk(self.argument(value)),
            _ => Binding::Value(self.value(value)),
        };
        self.bind_argument(pattern, binding);
    }

    pub(super) fn recursive_functions(&mut self, group: &[(VariableId, NodeId)]) {
        let names: Vec<_> = group.iter().map(|&(variable, _)| self.declare(variable)).collect();
        let mut functions = Vec::new();
        for (mut name, &(_, mut node)) in names.into_iter().zip(group) {
            node = self.unascribed(node);
            while let Kind::Upcast(operand) = self.source.nodes[node].kind {
                let (from, to) = (self.type_of(operand), self.type_of(node));
                if !self.same_layout(from, to) {
                    let inner = self.code.tables.like(name);
                    functions.push(self.wrapper(name, inner.into(), from, to));
                    self.code.tables.set_origin(name, Origin::Stub);
                    name = inner;
                }
                node = self.unascribed(operand);
            }
            functions.push(self.source_function(name, node));
        }
        self.push(Statement::Functions { functions, recursive: true });
    }

    /// What a function is given for this argument: its value, or a thunk.
    fn argument(&mut self, node: NodeId) -> Atom {
        if !self.by_name() {
            return self.value(node);
        }
        if let Kind::Variable(variable) = self.source.nodes[node].kind
            && let Binding::Thunk(thunk) = self.bindings[variable]
        {
            return thunk;
        }
        let rep = self.rep(self.type_of(node));
        self.thunk(rep, |this| this.finish(node, Destination::Return))
    }

    pub(super) fn apply(&mut self, function: NodeId, argument: NodeId, result: TypeId) -> Outcome {
        let nodes = &self.source.nodes;
        // A bit operation is written with a pair, but even unoptimised code need not make one.
        if let Kind::Predefined(Predefined::Bitwise(operator)) = nodes[function].kind
            && let Kind::Tuple(pair) = &nodes[argument].kind
        {
            let (left, right) = (self.value(pair[0]), self.value(pair[1]));
            return Outcome::Value(self.at(nodes[function].span, |this| this.bitwise(operator, left, right)));
        }
        if matches!(self.source.nodes[function].kind, Kind::Predefined(_) | Kind::Constructor(_)) {
            let argument = self.value(argument);
            return Outcome::Value(self.apply_built_in(function, argument, result));
        }
        Outcome::Call(vec![self.value(function), self.argument(argument)])
    }

    pub(super) fn fix(&mut self, functional: NodeId, ty: TypeId) -> Outcome {
        let name = self.code.tables.variable(Rep::Pointer);
        if self.by_name() {
            // fix.e → e (fix.e)
            let unroll = self.function(name, Vec::new(), Rep::Pointer, |this| {
                this.yield_point();
                End::tail_call(this.value(functional), [name])
            });
            return Outcome::Call(vec![self.define(unroll, true)]);
        }
        // fix.v → v (fn x => (fix.v) x)
        let functional = self.value(functional);
        let delayed = self.lambda(name, ty, |this, argument| {
            this.yield_point();
            let unrolled = this.call(Rep::Pointer, functional, [name.into()]);
            End::tail_call(unrolled, [argument.atom()])
        });
        Outcome::Call(vec![functional, self.define(delayed, true)])
    }
}

impl Binding {
    /// The value or the thunk, to pass on as it is.
    pub(super) fn atom(self) -> Atom {
        let (Self::Value(atom) | Self::Thunk(atom)) = self;
        atom
    }
}
