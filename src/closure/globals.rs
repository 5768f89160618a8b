//! Globalisation: captured variables that are bound only once in a run can live at a fixed address.
//!
//! ```text
//! n = read()                         set_global0(read())
//! count = new_cell(0)          ⟹     set_global1(0)
//! fn f() = set(count, n)             fn f() = set_global1(get_global0())
//! ```
//!
//! Code that is in no function and no loop runs at most once. No closure then captures such a variable, but
//! its value stays alive to the end. A ref that is only ever read and written needs no object at all.

use index_vec::IndexVec;
use rustc_hash::{FxHashMap, FxHashSet};

use super::free::{Group, GroupId};
use crate::core::{Block, GlobalId, Operation, Primitive, Program, Rep, Statement, Uses, Variable};
use crate::stack::with_room;

#[derive(Default)]
pub struct Globals {
    /// Each of these globals holds a variable's value.
    pub values: FxHashMap<Variable, GlobalId>,
    /// Each of these is itself a ref that is only ever read and written.
    pub cells: FxHashMap<Variable, GlobalId>,
}

impl Globals {
    pub fn contains(&self, variable: Variable) -> bool {
        self.values.contains_key(&variable) || self.cells.contains_key(&variable)
    }
}

pub fn choose(program: &mut Program, groups: &IndexVec<GroupId, Group>) -> Globals {
    let outermost = groups.iter().filter(|group| group.parent.is_none());
    let captured: FxHashSet<_> = outermost.flat_map(|group| &group.free).collect();
    let uses = Uses::of(&program.body);
    let mut globals = Globals::default();
    let tables = &mut program.tables;
    run_once(&program.body, &mut |statement| {
        for &variable in statement.bound().iter().filter(|variable| captured.contains(variable)) {
            match statement {
                Statement::Let { operation: Operation::Primitive(Primitive::NewCell), operands, .. }
                    if uses.escapes(variable) == 0 =>
                {
                    globals.cells.insert(variable, tables.globals.push(tables.rep(operands[0])));
                }
                _ if tables.rep(variable) == Rep::Unit => {}
                _ => _ = globals.values.insert(variable, tables.globals.push(tables.rep(variable))),
            }
        }
    });
    globals
}

/// Visits the statements that are in no function and no loop.
fn run_once(block: &Block, visit: &mut impl FnMut(&Statement)) {
    for statement in &block.statements {
        if statement.is_loop() {
            return;
        }
        statement.body().into_iter().for_each(|body| with_room(|| run_once(body, visit)));
        visit(statement);
    }
    block.end.arms().for_each(|arm| with_room(|| run_once(arm, visit)));
}
