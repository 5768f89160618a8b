//! Expressions that decide where control goes next: sequences, branches, loops and `try`.

use super::function::Outcome;
use super::{Binding, Destination, Lowering, jump};
use crate::core::{Atom, Block, Builder, End, Label, Statement};
use crate::execution::Cause;
use crate::stack::with_room;
use crate::types::tree::{Comparison, Kind, NodeId, VariableId};

impl Lowering<'_> {
    /// Emits the bindings and statements that a node starts with, and gives the node that then has its value.
    pub(super) fn leading_statements(&mut self, mut node: NodeId) -> NodeId {
        loop {
            node = match self.source.nodes[node].kind {
                Kind::Let { pattern, value, body } => {
                    let span = self.source.nodes[node].span;
                    with_room(|| self.at(span, |this| this.let_binding(pattern, value)));
                    body
                }
                Kind::LetRec { ref functions, body } => {
                    self.recursive_functions(functions);
                    body
                }
                Kind::Sequence(first, second) | Kind::DoReturn(first, second) => {
                    with_room(|| self.value(first));
                    second
                }
                Kind::Datatypes { body, .. } | Kind::Ascribe(body) => body,
                // Erased, or it would keep a call inside it from being a tail call.
                Kind::Upcast(operand) if self.same_layout(self.type_of(operand), self.type_of(node)) => {
                    operand
                }
                _ => return node,
            };
        }
    }

    /// Emits the rest of a block, which evaluates a node and sends its value to the destination.
    pub(super) fn finish(&mut self, node: NodeId, destination: Destination) -> End {
        let node = self.leading_statements(node);
        self.code.span = self.source.nodes[node].span;
        let ty = self.type_of(node);
        let finish = |node| move |this: &mut Self| this.finish(node, destination);
        let constant = |value| move |_: &mut Self| destination.deliver(value);
        match self.source.nodes[node].kind {
            Kind::Raise => End::Raise(Cause::UncaughtRaise),
            Kind::And(left, right) => self.decide(left, finish(right), constant(Atom::bool(false))),
            Kind::Or(left, right) => self.decide(left, constant(Atom::bool(true)), finish(right)),
            Kind::If { condition, then, otherwise: Some(otherwise) } => {
                self.decide(condition, finish(then), finish(otherwise))
            }
            Kind::If { condition, then, otherwise: None } => {
                self.decide(condition, finish(then), constant(Atom::UNIT))
            }
            Kind::Case { subject, ref arms } => self.case(subject, arms, destination),
            Kind::Try { body, handler } => self.try_with(body, handler, destination),
            Kind::Choice(..) => self.choice(node, destination),
            Kind::Apply { function, argument } => {
                self.apply(function, argument, ty).send(self, ty, destination)
            }
            Kind::Fix(functional) => self.fix(functional, ty).send(self, ty, destination),
            Kind::Variable(variable) => self.bindings[variable].outcome().send(self, ty, destination),
            _ => destination.deliver(self.value(node)),
        }
    }

    /// Like [`Builder::block`], for code that moves the current place as [`Self::finish`] does.
    pub(super) fn arm(&mut self, build: impl FnOnce(&mut Self) -> End) -> Block {
        self.at(self.code.span, |this| this.block(build))
    }

    /// Branches on a condition, with no boolean made for `and` or `or`.
    pub(super) fn decide(
        &mut self,
        condition: NodeId,
        then: impl FnOnce(&mut Self) -> End,
        otherwise: impl FnOnce(&mut Self) -> End,
    ) -> End {
        if !matches!(self.source.nodes[condition].kind, Kind::And(..) | Kind::Or(..)) {
            let condition = self.value(condition);
            return End::branch(condition, self.arm(then), self.arm(otherwise));
        }
        self.at(self.code.span, |this| {
            this.join(|this, if_false| {
                this.join(|this, if_true| this.test(condition, if_true, if_false));
                then(this)
            });
        });
        otherwise(self)
    }

    fn test(&mut self, condition: NodeId, if_true: Label, if_false: Label) -> End {
        // The operands of a chain of one operator go in a row, however the chain is bracketed.
        let is_and = matches!(self.source.nodes[condition].kind, Kind::And(..));
        let mut operands = vec![condition];
        while let Some(operand) = operands.pop() {
            match (&self.source.nodes[operand].kind, is_and) {
                (&Kind::And(left, right), true) | (&Kind::Or(left, right), false) => {
                    operands.extend([right, left])
                }
                (_, true) => self.join(|this, next| this.test_operand(operand, next, if_false)),
                (_, false) => self.join(|this, next| this.test_operand(operand, if_true, next)),
            }
        }
        jump(if is_and { if_true } else { if_false })
    }

    fn test_operand(&mut self, operand: NodeId, if_true: Label, if_false: Label) -> End {
        if matches!(self.source.nodes[operand].kind, Kind::And(..) | Kind::Or(..)) {
            return self.test(operand, if_true, if_false);
        }
        let truth = self.value(operand);
        self.branch(truth, |_| jump(if_true), |_| jump(if_false))
    }

    fn try_with(&mut self, body: NodeId, handler: NodeId, destination: Destination) -> End {
        let body = self.block(|this| destination.deliver(this.value(body)));
        self.push(Statement::Try { body });
        self.let_blocking_through();
        self.finish(handler, destination)
    }

    pub(super) fn while_loop(&mut self, condition: NodeId, body: NodeId) -> Atom {
        self.join(|this, done| {
            let (again, []) = this.start_loop([]);
            this.offer_switch();
            let repeat = |this: &mut Self| {
                this.value(body);
                jump(again)
            };
            this.decide(condition, repeat, |_| jump(done))
        });
        Atom::UNIT
    }

    /// The counter is tested before it is increased, so a loop up to the largest int does not overflow.
    pub(super) fn for_loop(&mut self, counter: VariableId, from: NodeId, to: NodeId, body: NodeId) -> Atom {
        let (first, last) = (self.value(from), self.value(to));
        let is_entered = self.compare(Comparison::LessOrEqual, first, last);
        self.join(|this, done| {
            let run = |this: &mut Self| {
                let (again, counter) = (this.code.tables.label(), this.declare(counter));
                this.push(Statement::Loop {
                    label: again,
                    parameters: vec![counter],
                    arguments: vec![first],
                });
                this.offer_switch();
                this.value(body);
                let has_next = this.compare(Comparison::Less, counter.into(), last);
                this.branch(
                    has_next,
                    |this| End::Jump(again, vec![this.increment(counter.into())]),
                    |_| jump(done),
                )
            };
            this.branch(is_entered, run, |_| jump(done))
        });
        Atom::UNIT
    }
}

impl Binding {
    fn outcome(self) -> Outcome {
        match self {
            Self::Value(value) => Outcome::Value(value),
            Self::Thunk(thunk) => Outcome::Call(vec![thunk]),
        }
    }
}
