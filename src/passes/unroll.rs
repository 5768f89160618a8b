//! Recursion unrolling, which makes recursion call less often.
//!
//! ```text
//! rec f(n) = if n = 0 then 0 else n + f(n - 1)
//!   ⟹ unrolled:  … else n + (if n - 1 = 0 then 0 else n - 1 + f(n - 2))
//!   ⟹ peeled:    … n - 1 + (if n - 2 = 0 then 0 else f(n - 2))
//! ```
//!
//! It runs on first-order code. A small function gets copies of itself in place of its recursive calls. Then
//! the calls that remain get a copy of just its base cases, which so need no call at all. When no base case
//! applies its tests run again in the callee, so only tests without effects are copied. See Rugina and Rinard,
//! "Recursion unrolling for divide and conquer programs" (2000).

use super::simplify::simplify;
use crate::core::{
    Atom, Block, End, Function, Label, Operation, Primitive, Program, Statement, Tables, call_operands,
};

/// A function is unrolled if it is then no larger than this.
const UNROLLED: usize = 100;
/// A function is given copies of its base cases if it is then no larger than this.
const PEELED: usize = 400;
/// The size of the largest base case that is copied, and of the tests that lead to it.
const BASE_CASE: usize = 4;
/// How much each of the two steps may add to the whole program.
const BUDGET: usize = 1000;

pub fn unroll(program: &mut Program) {
    copy_into_calls(program, UNROLLED, |whole, _| Some(whole));
    copy_into_calls(program, PEELED, base_cases);
}

/// Gives each call that a function makes of itself its own copy of the template to call. The simplifier
/// then moves the copy there.
fn copy_into_calls(
    program: &mut Program,
    largest: usize,
    template: fn(Function, &mut Tables) -> Option<Function>,
) {
    let (mut budget, tables) = (BUDGET, &mut program.tables);
    for statement in &mut program.body.statements {
        if let Statement::Functions { functions, recursive: true } = statement
            && let [function] = &mut functions[..]
            && let Some(size) = function.body.size_within(largest.min(budget))
            && let Some(template) = template(function.duplicate(tables), tables)
            && let Some(growth) = template.body.size_within(largest).map(|size| size * self_calls(function))
            && size + growth <= largest.min(budget)
        {
            budget -= growth;
            let copies = redirect_calls(function, &template, tables);
            functions.extend(copies);
        }
    }
    if budget < BUDGET {
        simplify(program);
    }
}

fn self_calls(function: &Function) -> usize {
    let mut count = 0;
    function
        .body
        .walk(&mut |block| count += block.calls().filter(|call| call[0] == function.name.into()).count());
    count
}

fn redirect_calls(function: &mut Function, template: &Function, tables: &mut Tables) -> Vec<Function> {
    let mut copies = Vec::new();
    function.body.walk_mut(&mut |block| {
        for call in block.calls_mut().filter(|call| call[0] == Atom::from(template.name)) {
            let name = tables.like(template.name);
            copies.push(Function { name, ..template.duplicate(tables) });
            call[0] = name.into();
        }
    });
    copies
}

/// Cuts a copy of a function down to its base cases. In any other case it calls the original.
fn base_cases(mut copy: Function, tables: &mut Tables) -> Option<Function> {
    let call = call_operands(copy.name, copy.parameters.iter().copied());
    // The other cases share one call, so that the choice among them is made only once.
    let mut body = std::mem::take(&mut copy.body);
    let (label, span) = (tables.label(), body.end_span);
    keep_base_cases(&mut body, label).then(|| {
        let base_cases = Statement::Join { label, parameters: Vec::new(), body };
        Function { body: Block::new(vec![base_cases], End::TailCall(call), span), ..copy }
    })
}

/// Tells whether any is left.
fn keep_base_cases(block: &mut Block, otherwise: Label) -> bool {
    // The original will run these statements again.
    let can_repeat = block.statements.len() <= BASE_CASE && block.statements.iter().all(is_repeatable);
    let is_kept = can_repeat
        && match &mut block.end {
            End::Return(_) => true,
            end => end.arms_mut().filter_map(|arm| keep_base_cases(arm, otherwise).then_some(())).count() > 0,
        };
    if !is_kept {
        *block = Block::new(Vec::new(), End::Jump(otherwise, Vec::new()), block.end_span);
    }
    is_kept
}

fn is_repeatable(statement: &Statement) -> bool {
    match statement {
        Statement::Let { operation: Operation::Primitive(primitive), .. } => {
            matches!(primitive, Primitive::Checked(_)) || primitive.is_removable() && !primitive.may_collect()
        }
        // No jump is kept, so the loop runs once.
        Statement::Loop { .. } => true,
        _ => false,
    }
}
