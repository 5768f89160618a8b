//! Expressions that decide where control goes next: branches and loops.

use super::{Destination, Lowering, jump};
use crate::core::{Atom, Block, Builder, End, Label, Statement};
use crate::types::tree::{Comparison, Kind, NodeId, VariableId};

/// One way out of a conditional.
#[derive(Clone, Copy)]
pub enum Arm {
    Node(NodeId),
    /// One that is not written, such as the `false` of `a and b`.
    Value(Atom),
}

impl Lowering<'_> {
    pub(super) fn conditional(
        &mut self,
        condition: NodeId,
        then: Arm,
        otherwise: Arm,
        destination: Destination,
    ) -> End {
        let [then, otherwise] = [then, otherwise].map(|arm| {
            move |this: &mut Self| match arm {
                Arm::Node(node) => this.finish(node, destination),
                Arm::Value(value) => destination.deliver(value),
            }
        });
        self.decide(condition, then, otherwise)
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

    pub(super) fn while_loop(&mut self, condition: NodeId, body: NodeId) -> Atom {
        self.join(|this, done| {
            let (again, []) = this.start_loop([]);
            this.yield_point();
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
                this.yield_point();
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
