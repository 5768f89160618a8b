//! One input after another, with a store that persists.

use super::Halt;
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
pub struct Value(pub Term);

#[derive(Default)]
pub struct Session {
    pub world: World,
}

/// One input. The type ids of earlier inputs must mean the same in its program.
pub struct Entry<'a> {
    pub program: &'a Program,
    /// The variables bound around the node that is evaluated. Cells that these cannot reach are freed.
    pub scope: &'a [(VariableId, Value)],
    pub seed: u64,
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

    pub fn evaluate(
        &mut self,
        entry: &Entry,
        node: NodeId,
        console: &mut dyn Console,
    ) -> Result<Value, Unfinished> {
        let term = builder(entry.program, Detail::Running, entry.scope).term(node);
        self.run_to_end(entry, term, console).map(Value)
    }

    /// The same, or if that takes more than so many turns, `None` and no change to the store.
    pub fn evaluate_within(
        &mut self,
        turns: u64,
        entry: &Entry,
        node: NodeId,
        console: &mut dyn Console,
    ) -> Option<Result<Value, Unfinished>> {
        if turns == 0 {
            return None;
        }
        let term = builder(entry.program, Detail::Running, entry.scope).term(node);
        let (before, mut live) =
            (self.world.clone(), Live { budget: turns, ..Live::new(console, entry.seed) });
        let result = self.run(entry, term, &mut live);
        if matches!(result, Err(Halt::CutShort)) && !live.console.is_interrupted() {
            self.world = before;
            return None;
        }
        Some(self.conclude(result, &mut live).map(Value))
    }

    /// Does what a `let` or `let rec` node does before its body, and gives the variables that it binds.
    /// `value` is that of a `let`'s right side, if it has been evaluated already.
    pub fn declare(
        &mut self,
        entry: &Entry,
        node: NodeId,
        value: Option<Value>,
        console: &mut dyn Console,
    ) -> Result<Vec<(VariableId, Value)>, Unfinished> {
        let (variables, term) = builder(entry.program, Detail::Running, entry.scope).declaration(node);
        let term = value.into_iter().fold(term, |term, value| term.with_part(0, value.0));
        Ok(variables
            .into_iter()
            .zip(self.run_to_end(entry, term, console)?.parts.iter().cloned().map(Value))
            .collect())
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

    fn run_to_end(
        &mut self,
        entry: &Entry,
        term: Term,
        console: &mut dyn Console,
    ) -> Result<Term, Unfinished> {
        let mut live = Live::new(console, entry.seed);
        let result = self.run(entry, term, &mut live);
        self.conclude(result, &mut live)
    }

    fn run(&mut self, entry: &Entry, term: Term, live: &mut Live) -> Result<Term, Halt> {
        let kept: Vec<_> = entry.scope.iter().map(|(_, value)| value.0.clone()).collect();
        Scheduler::new(entry.program, &mut self.world, live, &kept).run(term)
    }

    fn conclude(&mut self, result: Result<Term, Halt>, live: &mut Live) -> Result<Term, Unfinished> {
        // The next input has a console of its own.
        self.world.reader = Reader::default();
        live.conclude(result, &mut self.world)
            .map_err(|halt| halt.into_stop().map_or(Unfinished::Interrupted, Unfinished::Stopped))
    }
}

fn builder<'a>(program: &'a Program, detail: Detail, scope: &[(VariableId, Value)]) -> Builder<'a> {
    Builder::new(program, detail, scope.iter().map(|(variable, value)| (*variable, value.0.clone())))
}
