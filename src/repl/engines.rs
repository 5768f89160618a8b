//! Which engine evaluates an expression.
//!
//! The session's values are terms, so an expression starts on the small-step rules. If it proves long, it starts
//! again on the VM, as a whole program. If it cannot be made into one, it starts again on the rules, to the end.

use super::archive::{Archive, Names};
use super::replay::Replay;
use super::whole::Whole;
use crate::level::Level;
use crate::semantics::{Entry, Session, Unfinished, Value};
use crate::types::monomorphise;
use crate::types::tree::{Kind, NodeId, Program, VariableId};
use crate::{pipeline, vm};

/// The turns that the rules take in about the time that a small program takes to compile.
pub const PATIENCE: u64 = 500;

pub struct Engines {
    pub session: Session,
    pub archive: Archive,
    pub patience: u64,
}

/// Under these variants, variables stand for expressions, or the order is left to chance.
fn is_compilable(program: &Program) -> bool {
    !program.dialect.variants.call_by_name && !program.dialect.variants.any_order
}

impl Engines {
    /// Does what a `let` or `let rec` does before its body, and gives the variables that it binds.
    pub fn declare(
        &mut self,
        entry: &Entry,
        node: NodeId,
        names: &mut Names,
        console: &mut Replay,
    ) -> Result<Vec<(VariableId, Value)>, Unfinished> {
        let program = entry.program;
        let is_generic = |variable: &VariableId| !program.variables[*variable].generics.is_empty();
        let value = match program.nodes[node].kind {
            Kind::Let { pattern, value, .. }
                if is_compilable(program) && !program.bound_by(pattern).iter().any(is_generic) =>
            {
                Some(self.evaluate(entry, value, names, console)?)
            }
            _ => None,
        };
        let bound = self.session.declare(entry, node, value, console)?;
        let variables: Vec<_> = bound.iter().map(|binding| binding.0).collect();
        self.archive.add_declaration(program, node, &variables, names);
        Ok(bound)
    }

    pub fn evaluate(
        &mut self,
        entry: &Entry,
        node: NodeId,
        names: &Names,
        console: &mut Replay,
    ) -> Result<Value, Unfinished> {
        if is_compilable(entry.program)
            && let Some(outcome) = self.evaluate_quickly(entry, node, names, console)
        {
            return outcome;
        }
        console.rewind();
        self.session.evaluate(entry, node, console)
    }

    /// If it gives `None`, the session is as it was.
    fn evaluate_quickly(
        &mut self,
        entry: &Entry,
        node: NodeId,
        names: &Names,
        console: &mut Replay,
    ) -> Option<Result<Value, Unfinished>> {
        if let Some(outcome) = self.session.evaluate_within(self.patience, entry, node, console) {
            return Some(outcome);
        }
        let whole = Whole::of(entry, node, &self.archive, names, &self.session.world)?;
        // Much data takes long to compile, so the rules get as long.
        let turns = self.patience * (whole.new_nodes as u64 / PATIENCE);
        console.rewind();
        if let Some(outcome) = self.session.evaluate_within(turns, entry, node, console) {
            return Some(outcome);
        }
        // Each input is within the limits on instances, but together they may not be.
        monomorphise(&whole.program).ok()?;
        console.rewind();
        let (ending, report) =
            vm::run_then_report(&pipeline::to_bytecode(&whole.program, Level::O2), console);
        let result =
            report.and_then(|text| whole.take_back(&text, &entry.program.types, &mut self.session.world));
        match ending {
            vm::Ending::Finished => result.flatten().map(Ok),
            vm::Ending::Interrupted => Some(Err(Unfinished::Interrupted)),
            vm::Ending::Stopped(stop) => Some(Err(Unfinished::Stopped(stop))),
        }
    }
}
