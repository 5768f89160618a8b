//! Uncurrying, for known and unknown functions alike.
//!
//! ```text
//! fn add(x) = (fn inner(y) = …; return inner)        fn add(x, y) = …
//! partial = call add(1)                        ⟹     fn partial(y) = tail add(1, y)
//! sum = call partial(2)                              sum = call partial(2)
//! ```
//!
//! It changes a [`Flow`] class only if every function in it does nothing but return another function, and then
//! changes all the class's calls too. The simplifier removes the partial application wherever the second
//! argument is at hand. Nothing ran between the two arguments, so nothing changes order.

use rustc_hash::{FxHashMap, FxHashSet};

use super::MOST_PARAMETERS;
use crate::core::{
    Atom, Block, Class, End, Flow, Function, Operation, Primitive, Program, Rep, Statement, Tables, Variable,
};
use crate::source::Span;

/// Joins one pair of parameter lists in each curried class, and tells whether there was any.
pub fn uncurry(program: &mut Program) -> bool {
    let flow = Flow::of(program);
    let curried = curried_classes(program, &flow);
    let tables = &mut program.tables;
    let inner_of = |operands: &[Atom]| curried.get(&flow.callee(operands));
    program.body.walk_mut(&mut |block| {
        for function in
            block.functions_mut().filter(|function| curried.contains_key(&flow.class(function.name)))
        {
            absorb_inner(function, tables);
        }
        for statement in &mut block.statements {
            if let Statement::Let { target, operation: Operation::Call, operands, span } = statement
                && let Some(inner) = inner_of(operands)
            {
                *statement = inner.partial_application(*target, std::mem::take(operands), *span, tables);
            }
        }
        if let End::TailCall(operands) = &mut block.end
            && let Some(inner) = inner_of(operands)
        {
            let partial = tables.variable(Rep::Pointer);
            block.statements.push(inner.partial_application(
                partial,
                std::mem::take(operands),
                block.end_span,
                tables,
            ));
            block.end = End::Return(partial.into());
        }
    });
    !curried.is_empty()
}

/// The functions that those of a curried class return.
struct Inner {
    class: Class,
    parameters: Vec<Variable>,
    result: Rep,
}

fn curried_classes(program: &Program, flow: &Flow) -> FxHashMap<Class, Inner> {
    let mut curried = FxHashMap::default();
    let mut refuted = FxHashSet::default();
    program.body.walk(&mut |block| {
        for function in block.functions() {
            let class = flow.class(function.name);
            match returned_function(&function.body) {
                Some(inner) if function.parameters.len() + inner.parameters.len() <= MOST_PARAMETERS => {
                    let (parameters, result) = (inner.parameters.clone(), inner.result);
                    curried.insert(class, Inner { class: flow.class(inner.name), parameters, result });
                }
                _ => _ = refuted.insert(class),
            }
        }
    });
    curried.retain(|class, _| !refuted.contains(class));
    // A class waits its turn while the class that it returns is changing.
    let changing: FxHashSet<_> = curried.keys().copied().collect();
    curried.retain(|_, inner| !changing.contains(&inner.class));
    curried
}

/// The function that a body defines and returns, if it does no more than that and take tuples apart.
fn returned_function(body: &Block) -> Option<&Function> {
    let (Statement::Functions { functions, recursive: false }, before) = body.statements.split_last()? else {
        return None;
    };
    let is_projection =
        |statement: &Statement| matches!(statement.as_primitive(), Some((_, Primitive::Field { .. }, _)));
    match (&functions[..], &body.end) {
        ([inner], &End::Return(value)) if value == inner.name.into() && before.iter().all(is_projection) => {
            Some(inner)
        }
        _ => None,
    }
}

fn absorb_inner(function: &mut Function, tables: &mut Tables) {
    let mut projections = std::mem::take(&mut function.body.statements);
    let Some(Statement::Functions { mut functions, .. }) = projections.pop() else {
        unreachable!("the function is curried")
    };
    let mut inner = functions.remove(0);
    tables.set_origin(function.name, tables.origin(inner.name).clone());
    inner.body.prepend(projections);
    function.parameters.extend(inner.parameters);
    function.result = inner.result;
    function.body = inner.body;
}

impl Inner {
    /// Defines `name` as a function that makes the call once it has the remaining arguments.
    fn partial_application(
        &self,
        name: Variable,
        mut operands: Vec<Atom>,
        span: Span,
        tables: &mut Tables,
    ) -> Statement {
        let parameters: Vec<_> = self.parameters.iter().map(|&parameter| tables.like(parameter)).collect();
        operands.extend(parameters.iter().map(|&parameter| Atom::from(parameter)));
        let body = Block::new(Vec::new(), End::TailCall(operands), span);
        Statement::Functions {
            functions: vec![Function { name, parameters, result: self.result, body, span }],
            recursive: false,
        }
    }
}
