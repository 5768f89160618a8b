//! The static argument transformation, which lets the inliner specialise recursive functions such as `map`.
//!
//! ```text
//! rec map(f, xs) =                   fn map(f, xs) =
//!   … f(x) … map(f, rest)      ⟹       rec go(xs) = … f(x) … go(rest)
//!                                      tail go(xs)
//! ```
//!
//! It takes a small function that is only called in its own body, and hoists the parameters that it calls and
//! always passes on unchanged. The new `map` is not recursive, so the inliner can copy it to a call where `f`
//! is known. Where it does not, closure conversion passes `f` along again, and nothing is lost. See Santos,
//! "Compilation by transformation in non-strict functional languages" (1995).

use crate::core::{Atom, Block, End, Function, Program, Statement, Tables, Uses, call_operands};

/// No larger function would be inlined.
const LARGEST: usize = super::inline::SPECIALISED;

pub fn hoist_static_arguments(program: &mut Program) {
    program.body.walk_mut(&mut |block| {
        for statement in &mut block.statements {
            if let Statement::Functions { functions, recursive: true } = statement
                && let [function] = &mut functions[..]
                && function.body.size_within(LARGEST).is_some()
            {
                let is_static = static_functions(function);
                if is_static.contains(&true) {
                    hoist(function, &is_static, &mut program.tables);
                }
            }
        }
    });
}

/// For each parameter, whether it is a function that every recursive call passes on unchanged.
fn static_functions(function: &Function) -> Vec<bool> {
    let uses = Uses::of(&function.body);
    let is_recursion_plain = uses.is_only_called(function.name) && uses.calls(function.name) > 0;
    let mut is_static: Vec<_> =
        function.parameters.iter().map(|&name| is_recursion_plain && uses.calls(name) > 0).collect();
    function.body.walk(&mut |block| {
        for operands in block.calls().filter(|operands| operands[0] == function.name.into()) {
            for ((is_static, &parameter), &argument) in
                is_static.iter_mut().zip(&function.parameters).zip(&operands[1..])
            {
                *is_static &= argument == parameter.into();
            }
        }
    });
    is_static
}

fn hoist(function: &mut Function, is_static: &[bool], tables: &mut Tables) {
    let (outer, name) = (Atom::from(function.name), tables.like(function.name));
    let mut body = std::mem::take(&mut function.body);
    body.walk_mut(&mut |block| {
        for operands in block.calls_mut().filter(|operands| operands[0] == outer) {
            let changing = operands[1..].iter().zip(is_static).filter(|pair| !pair.1).map(|pair| *pair.0);
            *operands = call_operands(name, changing);
        }
    });
    let (mut parameters, mut arguments) = (Vec::new(), Vec::new());
    for (parameter, _) in function.parameters.iter_mut().zip(is_static).filter(|pair| !pair.1) {
        parameters.push(*parameter);
        *parameter = tables.like(*parameter);
        arguments.push(*parameter);
    }
    let functions = vec![Function { name, parameters, body, ..*function }];
    let definition = Statement::Functions { functions, recursive: true };
    function.body = Block::new(vec![definition], End::tail_call(name, arguments), function.span);
}
