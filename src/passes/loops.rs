//! Tail recursion elimination: turns a function's tail calls of itself into a loop.
//!
//! ```text
//! rec sum(step, n, total) =                  fn sum(step, n0, total0) =
//!   if n = 0 then return total         ⟹       loop L(n, total) from (n0, total0)
//!   else tail sum(step, n - 1, …)              if n = 0 then return total else jump L(n - 1, …)
//! ```
//!
//! Only tail calls change, so the stack is used just as before. A parameter that every such call passes on
//! unchanged stays out of the loop. If the function has no other recursion it can then be inlined, which
//! specialises it on those parameters.

use crate::core::{Atom, End, Function, Program, Statement, Tables};

pub fn make_loops(program: &mut Program) {
    program.body.walk_mut(&mut |block| {
        block.functions_mut().for_each(|function| make_loop(function, &mut program.tables));
    });
}

fn make_loop(function: &mut Function, tables: &mut Tables) {
    let itself = Atom::from(function.name);
    let mut calls = Vec::new();
    function.body.walk_local(&mut |block| match &block.end {
        End::TailCall(operands) if operands[0] == itself => calls.push(&operands[1..]),
        _ => {}
    });
    if calls.is_empty() {
        return;
    }
    let changes =
        |&index: &usize| calls.iter().any(|arguments| arguments[index] != function.parameters[index].into());
    let changing: Vec<_> = (0..function.parameters.len()).filter(changes).collect();

    let label = tables.label();
    function.body.walk_local_mut(&mut |block| match &block.end {
        End::TailCall(operands) if operands[0] == itself => {
            block.end = End::Jump(label, changing.iter().map(|&index| operands[index + 1]).collect());
        }
        _ => {}
    });
    // The body keeps its variables, which the loop now binds.
    let parameters = changing.iter().map(|&index| function.parameters[index]).collect();
    let renew = |&index: &usize| {
        function.parameters[index] = tables.like(function.parameters[index]);
        function.parameters[index].into()
    };
    let arguments = changing.iter().map(renew).collect();
    function.body.prepend(vec![Statement::Loop { label, parameters, arguments }]);
}
