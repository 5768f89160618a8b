//! Unrolls recursion: a small function that calls itself more than once gets copies of itself in place
//! of those calls, which halves the calls made and runs its base case with no call at all.

use super::simplify::simplify;
use crate::core::{Atom, Function, Program, Statement, Tables};

/// A function is unrolled if it is then no larger than this.
const UNROLLED: usize = 120;
/// How much the whole program may grow.
const BUDGET: usize = 3000;

pub fn unroll(program: &mut Program) {
    let mut budget = BUDGET;
    for statement in &mut program.body.statements {
        if let Statement::Functions { functions, recursive: true } = statement
            && let [function] = &functions[..]
            && let Some(size) = function.body.size_within(UNROLLED)
        {
            let growth = size * self_calls(function);
            if size + growth <= UNROLLED && growth <= budget {
                budget -= growth;
                add_copies(functions, &mut program.tables);
            }
        }
    }
    // Each copy has one call, so the simplifier moves it there.
    simplify(program);
}

fn self_calls(function: &Function) -> usize {
    let mut count = 0;
    function
        .body
        .walk(&mut |block| count += block.calls().filter(|call| call[0] == function.name.into()).count());
    count
}

/// Gives each recursive call of the group's one function a copy of its own to call.
fn add_copies(group: &mut Vec<Function>, tables: &mut Tables) {
    let (model, itself) = (group[0].duplicate(tables), Atom::from(group[0].name));
    let mut copies = Vec::new();
    group[0].body.walk_mut(&mut |block| {
        for call in block.calls_mut().filter(|call| call[0] == itself) {
            let name = tables.like(model.name);
            copies.push(Function { name, ..model.duplicate(tables) });
            call[0] = name.into();
        }
    });
    group.extend(copies);
}
