//! Arity raising: passes a tuple's components in its place, for known and unknown functions alike.
//!
//! ```text
//! fn f(pair, unused) =                       fn f(a, b) = …
//!   a = field.0(pair); b = field.1(pair)  ⟹
//! call f(p, 0)                               call f(field.0(p), field.1(p))
//! ```
//!
//! It changes a parameter only if every function of the [`Flow`] class does no more than load fields from it,
//! and then changes all the class's calls too. Tuples and records are immutable and loading cannot fail, so
//! the caller may do it early. A parameter that is never used has no such fields, and goes.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::MOST_PARAMETERS;
use super::parts::{Load, replace_load};
use crate::core::{
    Atom, Block, Builder, Class, Emitter, End, Flow, Function, Operation, Program, Rep, Statement, Tables,
    Usage, Variable,
};

/// The fields that are loaded from a value, by index; or `None` if it is also used whole.
type Demand = Option<BTreeMap<u32, Rep>>;

/// Flattens one level of parameters, and tells whether there was any.
pub fn untuple(program: &mut Program) -> bool {
    let flow = Flow::of(program);
    let conventions = conventions(program, &flow);
    let mut flattener =
        Flattener { tables: &mut program.tables, flow, conventions, fields: FxHashMap::default() };
    program
        .body
        .walk_mut(&mut |block| block.functions_mut().for_each(|function| flattener.parameters(function)));
    program.body.walk_mut(&mut |block| flattener.block(block));
    !flattener.conventions.is_empty()
}

/// A load from a tuple or a record: its target, the object and the index.
fn projection(statement: &Statement) -> Option<(Variable, Variable, u32)> {
    Load::of(statement).and_then(|load| Some((load.target, load.object, load.part.of_product()?)))
}

/// For each class that changes, what it demands of each parameter.
fn conventions(program: &Program, flow: &Flow) -> FxHashMap<Class, Vec<Demand>> {
    let demands = demands(program);
    let mut conventions: FxHashMap<Class, Vec<Demand>> = FxHashMap::default();
    program.body.walk(&mut |block| {
        for function in block.functions() {
            let nothing = || vec![Some(BTreeMap::new()); function.parameters.len()];
            let convention = conventions.entry(flow.class(function.name)).or_insert_with(nothing);
            for (agreed, parameter) in convention.iter_mut().zip(&function.parameters) {
                match (agreed.as_mut(), demands.get(parameter)) {
                    (Some(agreed), Some(Some(fields))) => agreed.extend(fields),
                    (_, Some(None)) => *agreed = None,
                    _ => {}
                }
            }
        }
    });
    program.body.walk(&mut |block| {
        for (entry, _) in block.uses().filter(|used| used.1 == Usage::Spawned) {
            conventions.remove(&flow.class(entry));
        }
    });
    conventions.retain(|_, convention| {
        let mut count = convention.len();
        for demand in convention.iter_mut() {
            demand.take_if(|fields| fields.len() > 1 && count + fields.len() - 1 > MOST_PARAMETERS);
            count = count + demand.as_ref().map_or(1, BTreeMap::len) - 1;
        }
        convention.iter().any(Option::is_some)
    });
    conventions
}

fn demands(program: &Program) -> FxHashMap<Variable, Demand> {
    let mut demands: FxHashMap<Variable, Demand> = FxHashMap::default();
    program.body.walk(&mut |block| {
        for statement in &block.statements {
            match projection(statement) {
                Some((target, object, index)) => {
                    if let Some(fields) = demands.entry(object).or_insert(Some(BTreeMap::new())) {
                        fields.insert(index, program.tables.rep(target));
                    }
                }
                None => demands.extend(statement.uses().map(|(variable, _)| (variable, None))),
            }
        }
        demands.extend(block.end.uses().map(|(variable, _)| (variable, None)));
    });
    demands
}

struct Flattener<'a> {
    tables: &'a mut Tables,
    flow: Flow,
    conventions: FxHashMap<Class, Vec<Demand>>,
    /// The new parameter for each field of an old one.
    fields: FxHashMap<(Variable, u32), Variable>,
}

impl Flattener<'_> {
    fn parameters(&mut self, function: &mut Function) {
        let Some(convention) = self.conventions.get(&self.flow.class(function.name)) else { return };
        for (parameter, demand) in std::mem::take(&mut function.parameters).into_iter().zip(convention) {
            let Some(fields) = demand else {
                function.parameters.push(parameter);
                continue;
            };
            for (&index, &rep) in fields {
                let field = self.tables.variable(rep);
                self.fields.insert((parameter, index), field);
                function.parameters.push(field);
            }
        }
    }

    fn block(&mut self, block: &mut Block) {
        let mut emitter = Emitter::new(self.tables, block.end_span);
        let flatten = |emitter: &mut Emitter, operands: &mut Vec<Atom>| {
            if let Some(convention) = self.conventions.get(&self.flow.callee(operands)) {
                flatten_arguments(emitter, operands, convention);
            }
        };
        for mut statement in std::mem::take(&mut block.statements) {
            let field =
                projection(&statement).and_then(|(_, object, index)| self.fields.get(&(object, index)));
            if let Some(&parameter) = field {
                replace_load(&mut statement, parameter);
            } else if let Statement::Let { operation: Operation::Call, operands, span, .. } = &mut statement {
                emitter.span = *span;
                flatten(&mut emitter, operands);
            }
            emitter.push(statement);
        }
        if let End::TailCall(operands) = &mut block.end {
            emitter.span = block.end_span;
            flatten(&mut emitter, operands);
        }
        block.statements = emitter.statements;
    }
}

fn flatten_arguments(emitter: &mut Emitter, operands: &mut Vec<Atom>, convention: &[Demand]) {
    for (argument, demand) in operands.split_off(1).into_iter().zip(convention) {
        match demand {
            None => operands.push(argument),
            Some(fields) => operands
                .extend(fields.iter().map(|(&index, &rep)| emitter.field(rep, argument, 0, index as usize))),
        }
    }
}
