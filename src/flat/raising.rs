//! Which functions must return a raise to their caller: those that can raise while a `try` is waiting.
//!
//! ```text
//! fn tried(n) = 10 / n               tried returns a flag, which its callers test
//! fn plain(n) = 10 / n         ⟹     plain ends the program on the spot
//! try tried(1); plain(2)
//! ```
//!
//! It runs on first-order Core, whose call graph is exact. In a function that does not propagate, raising costs
//! nothing until it happens. A new thread starts with no `try` waiting.

use rustc_hash::{FxHashMap, FxHashSet};

use super::graph::reachable;
use crate::core::{Block, End, Function, Operation, Statement, Usage, Variable};
use crate::stack::with_room;

pub struct Raising {
    propagating: FxHashSet<Variable>,
}

/// What the functions do, split by whether it is inside a `try` of their own.
#[derive(Default)]
struct Summary {
    called_in_try: Vec<Variable>,
    raising: Vec<Variable>,
    callees: FxHashMap<Variable, Vec<Variable>>,
    callers: FxHashMap<Variable, Vec<Variable>>,
}

impl Raising {
    pub fn of(functions: &[Function]) -> Self {
        let mut summary = Summary::default();
        for function in functions {
            summary.block(&function.body, Some(function.name));
        }
        let under_try = reachable(summary.called_in_try, &summary.callees);
        let can_raise = reachable(summary.raising, &summary.callers);
        Self { propagating: &under_try & &can_raise }
    }

    pub fn propagates(&self, function: Variable) -> bool {
        self.propagating.contains(&function)
    }
}

impl Summary {
    /// `exposed` is the function that a raise would leave, or `None` inside a `try`.
    fn block(&mut self, block: &Block, exposed: Option<Variable>) {
        for (callee, _) in block.uses().filter(|used| used.1 == Usage::Called) {
            let Some(caller) = exposed else {
                self.called_in_try.push(callee);
                continue;
            };
            self.callees.entry(caller).or_default().push(callee);
            self.callers.entry(callee).or_default().push(caller);
        }
        if matches!(block.end, End::Raise(_) | End::Reraise) {
            self.raising.extend(exposed);
        }
        with_room(|| {
            for statement in &block.statements {
                match statement {
                    Statement::Let { operation: Operation::Primitive(primitive), .. } => {
                        self.raising.extend(primitive.raises().and(exposed));
                    }
                    Statement::Try { body } => self.block(body, None),
                    Statement::Join { body, .. } => self.block(body, exposed),
                    _ => {}
                }
            }
            block.end.arms().for_each(|arm| self.block(arm, exposed));
        });
    }
}
