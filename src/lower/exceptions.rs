//! Raising and handling.
//!
//! Core raises only a cause and a place. A declared exception is a bare `raise`, with its value left in a global
//! until a handler takes it out. No other thread runs in between. At all other times the global holds `<raise>`.
//!
//! ```text
//! try raise (E 1) with E n => n    ⟹    try set_global(E 1); raise
//!                                       e = get_global(); set_global(<raise>)
//!                                       if e is E(n) then n else set_global(e); reraise
//! ```

use super::expression::feature;
use super::{Destination, Feature, Lowering};
use crate::core::{
    Atom, Builder, Constant, End, GlobalId, Operation, Primitive, Rep, Service, Statement, Tables,
};
use crate::execution::Cause;
use crate::types::FAILURES;
use crate::types::tree::{self, Arithmetic, Arm, Comparison, NodeId};

/// `<raise>` is the first constructor of `exn`, so this is also what a global holds at the start.
const BARE_RAISE: Atom = Atom::Constant(Constant::Immediate(0));

/// The global for the exception in flight, in a program that raises values.
pub fn global(source: &tree::Program, tables: &mut Tables) -> Option<GlobalId> {
    let raises_values = source.nodes.iter().any(|node| feature(&node.kind) == Some(Feature::ExceptionValues));
    raises_values.then(|| tables.globals.push(Rep::Pointer))
}

/// Each failure's tag as an `exn`. Constructors without fields are numbered first, and in order.
fn failures() -> impl Iterator<Item = (u32, Cause)> {
    (0..).zip(FAILURES)
}

impl Lowering<'_> {
    pub(super) fn raise_value(&mut self, exception: NodeId) -> End {
        let (exception, exn) = (self.value(exception), self.sum(self.source.types.exn()));
        let subject = self.tag(exception, &exn);
        let cases = failures().map(|(tag, cause)| (tag.into(), self.block(|_| End::Raise(cause)))).collect();
        let declared = self.block(|this| {
            this.set_exception(exception);
            End::Raise(Cause::UncaughtRaise)
        });
        End::Switch { subject, cases, default: Box::new(declared) }
    }

    pub(super) fn try_with(&mut self, body: NodeId, handler: NodeId, destination: Destination) -> End {
        self.catch(body, destination);
        self.set_exception(BARE_RAISE);
        self.finish(handler, destination)
    }

    pub(super) fn handle(&mut self, body: NodeId, arms: &[Arm], destination: Destination) -> End {
        self.catch(body, destination);
        let raise = self.service(Rep::Int, Service::LastRaise, []);
        let exception = self.caught(raise);
        self.set_exception(BARE_RAISE);
        self.join(|this, unhandled| {
            this.match_arms((exception.into(), this.source.types.exn()), arms, Some(unhandled), destination)
        });
        // A guard can raise something else, and so can another thread while it runs.
        if arms.iter().any(|arm| arm.guard.is_some()) {
            self.service(Rep::Unit, Service::RestoreRaise, [raise]);
        }
        self.set_exception(exception);
        End::Reraise
    }

    /// Control goes on after this code only if the body raises.
    fn catch(&mut self, body: NodeId, destination: Destination) {
        let body = self.block(|this| destination.deliver(this.value(body)));
        self.push(Statement::Try { body });
        self.reraise_if_blocked();
    }

    /// The `exn` for what [`Service::LastRaise`] gave.
    fn caught(&mut self, raise: Atom) -> Atom {
        let subject =
            self.primitive(Rep::Int, Primitive::Exact(Arithmetic::Remainder), [raise, Atom::int(256)]);
        self.join_value(Rep::Pointer, |this, done| {
            let case = |(tag, cause)| {
                let arm = this.block(|this| {
                    let is_failure = cause != Cause::UncaughtRaise;
                    End::Jump(
                        done,
                        vec![if is_failure { Constant::Immediate(tag).into() } else { this.exception() }],
                    )
                });
                (cause as i64, arm)
            };
            End::exhaustive(subject, failures().map(case).collect())
        })
    }

    fn exception(&mut self) -> Atom {
        self.exception
            .map_or(BARE_RAISE, |global| self.primitive(Rep::Pointer, Primitive::GetGlobal(global), []))
    }

    fn set_exception(&mut self, exception: Atom) {
        if let Some(global) = self.exception {
            self.primitive(Rep::Unit, Primitive::SetGlobal(global), [exception]);
        }
    }

    /// Has a declared exception printed if it ends the program. No `try` is put around the program for this,
    /// which would slow every function that can fail.
    pub(super) fn describe_if_uncaught(&mut self) {
        if self.exception.is_none() {
            return;
        }
        let (name, ty) = (self.code.tables.named(Rep::Pointer, "uncaught".into()), self.source.types.exn());
        let describe = self.function(name, Vec::new(), Rep::Unit, |this| {
            let (exception, exn) = (this.exception(), this.sum(ty));
            let tag = this.tag(exception, &exn);
            let is_declared = this.compare(Comparison::GreaterOrEqual, tag, Atom::int(FAILURES.len() as i64));
            this.when(is_declared, |this| this.write_value(exception, ty));
            End::Return(Atom::UNIT)
        });
        let describe = self.define(describe, false);
        self.emit(Rep::Unit, Operation::OnUncaught, vec![describe]);
    }
}
