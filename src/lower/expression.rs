//! The code for each kind of node. Lowering a new kind takes an arm in each of the two matches here.

use super::control::Arm;
use super::function::Outcome;
use super::layout::{position_of_label, position_of_side};
use super::{Binding, Destination, Feature, Lowering};
use crate::core::{Atom, Builder, End, Operation, Rep, Service};
use crate::execution::Cause;
use crate::stack::with_room;
use crate::types::tree::{Kind, NodeId};

/// What is left of a node once its own code is emitted.
enum Rest {
    /// The node has the value of this part of it, which is in tail position if the node is.
    Part(NodeId),
    Done(Outcome),
}

impl Lowering<'_> {
    /// Emits the statements that evaluate a node, and gives its value.
    pub(super) fn value(&mut self, node: NodeId) -> Atom {
        self.at(self.code.span, |this| match this.chain(node, None) {
            Outcome::Value(value) => value,
            Outcome::Call(operands) => this.call_for(node, operands),
            Outcome::Sent(_) => unreachable!("only a node that has a destination ends the block"),
        })
    }

    /// Emits the rest of a block, which evaluates a node and sends its value to the destination.
    pub(super) fn finish(&mut self, node: NodeId, destination: Destination) -> End {
        match (self.chain(node, Some(destination)), destination) {
            (Outcome::Value(value), _) => destination.deliver(value),
            (Outcome::Call(operands), Destination::Return) => End::TailCall(operands),
            (Outcome::Call(operands), Destination::Jump(_)) => {
                destination.deliver(self.call_for(node, operands))
            }
            (Outcome::Sent(end), _) => end,
        }
    }

    /// Follows `let`s and `;`s in a loop, so that a long program takes no stack.
    fn chain(&mut self, mut node: NodeId, destination: Option<Destination>) -> Outcome {
        loop {
            self.code.span = self.source.nodes[node].span;
            match with_room(|| self.node(node, destination)) {
                Rest::Part(part) => node = part,
                Rest::Done(outcome) => return outcome,
            }
        }
    }

    fn node(&mut self, node: NodeId, destination: Option<Destination>) -> Rest {
        let ty = self.type_of(node);
        let rep = self.rep(ty);
        // Code that branches needs somewhere to send its value. If it has nowhere, a join point is made.
        let branching = |this: &mut Self, emit: &dyn Fn(&mut Self, Destination) -> End| match destination {
            Some(destination) => Rest::Done(Outcome::Sent(emit(this, destination))),
            None => Rest::Done(Outcome::Value(
                this.join_value(rep, |this, done| emit(this, Destination::Jump(done))),
            )),
        };
        let value = match self.source.nodes[node].kind {
            Kind::Int(ref number) => self.integer(number),
            Kind::Bool(truth) => Atom::bool(truth),
            Kind::String(ref text) => self.string(text),
            Kind::Skip => Atom::UNIT,
            Kind::Variable(variable) => match self.bindings[variable] {
                Binding::Value(value) => value,
                Binding::Thunk(thunk) => return Rest::Done(Outcome::Call(vec![thunk])),
            },
            Kind::CellContents(variable) => {
                let cell = self.force(self.bindings[variable], Rep::Pointer);
                self.read_cell(cell, rep)
            }
            Kind::Library(ref name, definition) => self.named_function(name, definition),
            Kind::Constructor(tag) if !self.takes_argument(tag) => self.constructor(tag, ty, Atom::UNIT),
            Kind::Predefined(_) | Kind::Constructor(_) => self.built_in_as_function(node),

            Kind::Negate(operand) => self.negate(operand),
            Kind::Not(operand) => {
                let operand = self.value(operand);
                self.not(operand)
            }
            Kind::Arithmetic(operator, left, right) => {
                let [left, right] = self.operands(left, right);
                self.arithmetic(operator, left, right)
            }
            Kind::Compare(operator, left, right) => {
                let values = self.operands(left, right);
                self.compare_values(operator, values, self.type_of(left))
            }
            Kind::Concatenate(left, right) => {
                let operands = self.values(&[left, right]);
                self.service(Rep::Pointer, Service::Concatenate, operands)
            }

            Kind::Tuple(ref components) => {
                let (components, product) = (self.values(components), self.product(ty));
                self.make_product(&product, &components)
            }
            Kind::Record(ref fields) => self.record(fields, ty),
            Kind::Component(position, tuple) => self.select(tuple, position as usize),
            Kind::Field(ref label, record) => {
                self.select(record, position_of_label(label, &self.source.types[self.type_of(record)]))
            }
            Kind::Inject(side, argument) => {
                let (argument, sum) = (self.value(argument), self.sum(ty));
                self.make_variant(&sum.variants[position_of_side(side)], &[argument])
            }
            Kind::List(ref items) => {
                let items = self.values(items);
                self.list(ty, items)
            }
            Kind::Cons(head, tail) => {
                let (head, tail) = (self.value(head), self.value(tail));
                self.cons(ty, head, tail)
            }

            Kind::Ref(contents) => {
                let contents = self.value(contents);
                self.new_cell(contents)
            }
            Kind::Deref(cell) => {
                let cell = self.value(cell);
                self.read_cell(cell, rep)
            }
            Kind::Assign { target, value } => {
                let (cell, value) = (self.value(target), self.value(value));
                self.write_cell(cell, value);
                self.assignment_result(value)
            }
            Kind::Element { array, index } => {
                let (object, index) = (self.value(array), self.value(index));
                self.read_element(object, index, self.type_of(array))
            }
            Kind::SetElement { array, index, value } => {
                let (object, index, value) = (self.value(array), self.value(index), self.value(value));
                self.write_element(object, index, value, self.type_of(array));
                self.assignment_result(value)
            }

            Kind::Function { .. } => self.anonymous_function(node),
            Kind::Apply { function, argument } => return Rest::Done(self.apply(function, argument, ty)),
            Kind::Fix(functional) => return Rest::Done(self.fix(functional, ty)),
            // Erased, or it would keep a call inside it from being a tail call.
            Kind::Upcast(operand) if self.same_layout(self.type_of(operand), ty) => {
                return Rest::Part(operand);
            }
            Kind::Upcast(operand) => {
                let value = self.value(operand);
                self.coerce(value, self.type_of(operand), ty)
            }

            Kind::While { condition, body } => self.while_loop(condition, body),
            Kind::For { counter, from, to, body } => self.for_loop(counter, from, to, body),
            Kind::Parallel(left, right) => self.parallel(left, right),
            Kind::Await { .. } | Kind::Lock(_) => self.wait_for(node),
            Kind::Unlock(ref name) => self.unlock(name),

            Kind::Raise => return branching(self, &|_, _| End::Raise(Cause::UncaughtRaise)),
            Kind::And(left, right) => {
                return branching(self, &|this, to| {
                    this.conditional(left, Arm::Node(right), Arm::Value(Atom::bool(false)), to)
                });
            }
            Kind::Or(left, right) => {
                return branching(self, &|this, to| {
                    this.conditional(left, Arm::Value(Atom::bool(true)), Arm::Node(right), to)
                });
            }
            Kind::If { condition, then, otherwise } => {
                let otherwise = otherwise.map_or(Arm::Value(Atom::UNIT), Arm::Node);
                return branching(self, &|this, to| {
                    this.conditional(condition, Arm::Node(then), otherwise, to)
                });
            }
            Kind::Case { subject, ref arms } => {
                return branching(self, &|this, to| this.case(subject, arms, to));
            }
            Kind::RaiseValue(exception) => return branching(self, &|this, _| this.raise_value(exception)),
            Kind::Handle { body, ref arms } => {
                return branching(self, &|this, to| this.handle(body, arms, to));
            }
            Kind::Try { body, handler } => {
                return branching(self, &|this, to| this.try_with(body, handler, to));
            }
            Kind::Choice(..) => return branching(self, &|this, to| this.choice(node, to)),

            Kind::Let { pattern, value, body } => {
                self.let_binding(pattern, value);
                return Rest::Part(body);
            }
            Kind::LetRec { ref functions, body } => {
                self.recursive_functions(functions);
                return Rest::Part(body);
            }
            Kind::Sequence(first, second) | Kind::DoReturn(first, second) => {
                self.value(first);
                return Rest::Part(second);
            }
            Kind::Datatypes { body, .. } | Kind::Exception { body, .. } | Kind::Ascribe(body, _) => {
                return Rest::Part(body);
            }

            Kind::Unbound(_) | Kind::Mismatch(_) | Kind::Missing => unreachable!("the program was accepted"),
        };
        Rest::Done(Outcome::Value(value))
    }

    /// Makes the call that gives a node its value.
    fn call_for(&mut self, node: NodeId, operands: Vec<Atom>) -> Atom {
        let rep = self.rep(self.type_of(node));
        self.emit(rep, Operation::Call, operands)
    }

    fn values(&mut self, nodes: &[NodeId]) -> Vec<Atom> {
        nodes.iter().map(|&node| self.value(node)).collect()
    }

    fn assignment_result(&self, value: Atom) -> Atom {
        if self.source.dialect.variants.assign_value { value } else { Atom::UNIT }
    }
}

/// What a kind of node needs from all the rest of the program's code.
pub(super) fn feature(kind: &Kind) -> Option<Feature> {
    use Kind::*;
    match kind {
        Parallel(..) => Some(Feature::Threads),
        Choice(..) => Some(Feature::Choices),
        Await { .. } | Lock(_) => Some(Feature::Blocking),
        RaiseValue(_) => Some(Feature::ExceptionValues),
        Int(_) | Bool(_) | String(_) | Skip | Raise | Variable(_) | CellContents(_) | Predefined(_)
        | Constructor(_) => None,
        Negate(_) | Not(_) | Arithmetic(..) | Compare(..) | And(..) | Or(..) | Concatenate(..) => None,
        Tuple(_) | Record(_) | Component(..) | Field(..) | Inject(..) | List(_) | Cons(..) => None,
        Ref(_) | Deref(_) | Assign { .. } | Element { .. } | SetElement { .. } => None,
        Function { .. } | Apply { .. } | Fix(_) | Let { .. } | LetRec { .. } => None,
        Sequence(..) | DoReturn(..) | If { .. } | While { .. } | For { .. } | Case { .. } => None,
        Try { .. } | Unlock(_) | Datatypes { .. } | Ascribe(_, _) | Upcast(_) => None,
        Library(..) | Exception { .. } | Handle { .. } => None,
        Unbound(_) | Mismatch(_) | Missing => None,
    }
}
