//! One input after another, with a store that persists.

use std::sync::atomic::AtomicBool;

use super::live::Live;
use super::small::relation::Configuration;
use super::small::scheduler::Scheduler;
use super::term::{Builder, Detail, Term};
use super::world::World;
use crate::execution::{Console, Stop};
use crate::runtime::input::Reader;
use crate::types::tree::{NodeId, Program, VariableId};
use crate::types::{TypeId, Types};

/// What a variable stands for: a value or, under `call-by-name`, an expression.
#[derive(Clone, Debug)]
pub struct Value(Term);

#[derive(Default)]
pub struct Session {
    world: World,
}

/// One input. The type ids of earlier inputs must mean the same in its program.
pub struct Entry<'a> {
    pub program: &'a Program,
    /// The variables bound around the node that is evaluated. Cells that these cannot reach are freed.
    pub scope: &'a [(VariableId, Value)],
    pub seed: u64,
    pub console: &'a mut dyn Console,
    pub interrupt: &'a AtomicBool,
}

#[derive(Debug)]
pub enum Unfinished {
    Interrupted,
    Stopped(Stop),
}

impl Session {
    /// Makes the store cells that the program declares.
    pub fn declare_cells(&mut self, program: &Program) -> Vec<(VariableId, Value)> {
        self.world
            .declare_cells(program)
            .into_iter()
            .map(|(cell, location)| (cell, Value(location)))
            .collect()
    }

    pub fn evaluate(&mut self, entry: &mut Entry, node: NodeId) -> Result<Value, Unfinished> {
        let term = builder(entry.program, Detail::Running, entry.scope).term(node);
        self.run(entry, term).map(Value)
    }

    /// Does what a `let` or `let rec` node does before its body, and gives the variables that it binds.
    pub fn declare(
        &mut self,
        entry: &mut Entry,
        node: NodeId,
    ) -> Result<Vec<(VariableId, Value)>, Unfinished> {
        let (variables, term) = builder(entry.program, Detail::Running, entry.scope).declaration(node);
        Ok(variables.into_iter().zip(self.run(entry, term)?.parts.iter().cloned().map(Value)).collect())
    }

    /// The value as a program prints it, but with quotes on a string, or `None` for an expression.
    pub fn show(&self, value: &Value, ty: TypeId, types: &Types) -> Option<String> {
        value.0.is_value().then(|| self.world.show_quoted(&value.0, ty, types))
    }

    /// The start of a trace, on a copy of as much of the store as the program can reach.
    pub fn configuration(&self, program: &Program, scope: &[(VariableId, Value)]) -> Configuration {
        let mut world = self.world.clone();
        let cells = world.declare_cells(program).into_iter().map(|(cell, location)| (cell, Value(location)));
        let scope: Vec<_> = scope.iter().cloned().chain(cells).collect();
        let term = builder(program, Detail::Reading, &scope).term(program.body);
        let reach = world.reach([&term]);
        world.store.keep(&reach);
        Configuration { term, world }
    }

    fn run(&mut self, entry: &mut Entry, term: Term) -> Result<Term, Unfinished> {
        let kept: Vec<_> = entry.scope.iter().map(|(_, value)| value.0.clone()).collect();
        let mut live = Live { interrupt: Some(entry.interrupt), ..Live::new(entry.console, entry.seed) };
        let result = Scheduler::new(entry.program, &mut self.world, &mut live, &kept).run(term);
        // The next input has a console of its own.
        self.world.reader = Reader::default();
        live.conclude(result, &mut self.world)
            .map_err(|halt| halt.into_stop().map_or(Unfinished::Interrupted, Unfinished::Stopped))
    }
}

fn builder<'a>(program: &'a Program, detail: Detail, scope: &[(VariableId, Value)]) -> Builder<'a> {
    Builder::new(program, detail, scope.iter().map(|(variable, value)| (*variable, value.0.clone())))
}
