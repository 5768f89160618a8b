//! One input after another, with a store that persists.

use std::io::{self, Write};
use std::sync::atomic::AtomicBool;

use super::Sheets;
use super::live::Live;
use super::small::relation::Configuration;
use super::small::scheduler::Scheduler;
use super::term::{Builder, Detail, Term};
use super::world::World;
use crate::derivation::trace::{Stepping, Trace};
use crate::derivation::{self, Deriving};
use crate::execution::{Console, Stop};
use crate::render::{Format, Terminal};
use crate::types::tree::{NodeId, Program, VariableId};
use crate::types::{TypeId, Types};

/// As many steps as anyone will read at a prompt.
const LONGEST_TRACE: u64 = 1_000;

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

    /// What `l3 step` would show, on a copy of the store.
    pub fn trace_text(
        &self,
        program: &Program,
        scope: &[(VariableId, Value)],
        console: &mut dyn Console,
        width: usize,
    ) -> String {
        let mut world = self.world.clone();
        let cells = world.declare_cells(program).into_iter().map(|(cell, location)| (cell, Value(location)));
        let scope: Vec<_> = scope.iter().cloned().chain(cells).collect();
        let term = builder(program, Detail::Reading, &scope).term(program.body);
        let reach = world.reach([&term]);
        world.store.keep(&reach);
        let stepping = Stepping { sheets: Sheets::default(), seed: 0, max_steps: LONGEST_TRACE };
        let mut trace = Trace::from(program, Configuration { term, world }, stepping, console);
        text(width, |terminal, output| terminal.trace(&mut trace, output))
    }

    fn run(&mut self, entry: &mut Entry, term: Term) -> Result<Term, Unfinished> {
        let kept: Vec<_> = entry.scope.iter().map(|(_, value)| value.0.clone()).collect();
        let mut live = Live { interrupt: Some(entry.interrupt), ..Live::new(entry.console, entry.seed) };
        let result = Scheduler::new(entry.program, &mut self.world, &mut live, &kept).run(term);
        live.conclude(result, &mut self.world)
            .map_err(|halt| halt.into_stop().map_or(Unfinished::Interrupted, Unfinished::Stopped))
    }
}

/// What `l3 derive` would show, for a program that may use variables of a session.
pub fn typing_text(program: &Program, width: usize) -> String {
    let deriving = Deriving { sheets: Sheets::default(), longest_term: Format::Text.longest_term() };
    text(width, |terminal, output| terminal.derivation(&derivation::typing(program, &[], deriving), output))
}

fn text(width: usize, write: impl FnOnce(Terminal, &mut dyn Write) -> io::Result<()>) -> String {
    let mut bytes = Vec::new();
    write(Terminal { width, has_colour: false }, &mut bytes).expect("memory takes any write");
    String::from_utf8_lossy(&bytes).into_owned()
}

fn builder<'a>(program: &'a Program, detail: Detail, scope: &[(VariableId, Value)]) -> Builder<'a> {
    Builder::new(program, detail, scope.iter().map(|(variable, value)| (*variable, value.0.clone())))
}
