//! Defunctionalisation: tags for closures, and the function that each class of closure calls goes to.
//!
//! ```text
//! call f(5)       ⟹     call dispatch(f, 5)
//!                       fn dispatch(f, x) = if f is #0 then tail same(x) else tail add(x, field.0(f))
//! ```
//!
//! [`Flow`] guarantees that a closure reaches only the calls of its own class, so tags need differ only within
//! one, and a class of one function needs no switch. A dispatcher only makes tail calls, so it takes no stack.

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::environment::Environments;
use crate::core::{
    Atom, Builder, Class, Emitter, End, Flow, Function, Program, Rep, Shape, Tables, Usage, Variable,
};
use crate::source::Span;

pub struct Dispatchers {
    flow: Flow,
    /// The functions of each class that are used as values. A function's index is its tag.
    members: FxHashMap<Class, Vec<Member>>,
    tags: FxHashMap<Variable, u32>,
    pub functions: IndexMap<Class, Function>,
}

struct Member {
    name: Variable,
    /// The reps of what its closure holds.
    held: Vec<Rep>,
    span: Span,
}

impl Dispatchers {
    pub fn new(program: &Program, environments: &Environments) -> Self {
        let flow = Flow::of(program);
        let mut values = FxHashSet::default();
        program.body.walk(&mut |block| {
            values.extend(block.uses().filter(|used| used.1 == Usage::Value).map(|used| used.0))
        });
        let mut members: FxHashMap<_, Vec<_>> = FxHashMap::default();
        program.body.walk(&mut |block| {
            for &Function { name, span, .. } in
                block.functions().filter(|function| values.contains(&function.name))
            {
                let passed = environments.of(name).into_iter().flat_map(|environment| &environment.passed);
                let held = passed.map(|&variable| program.tables.rep(variable)).collect();
                members.entry(flow.class(name)).or_default().push(Member { name, held, span });
            }
        });
        let mut tags = FxHashMap::default();
        for class in members.values_mut() {
            class.sort_by_key(|member| !member.held.is_empty());
            tags.extend(class.iter().map(|member| member.name).zip(0..));
        }
        Self { flow, members, tags, functions: IndexMap::new() }
    }

    pub fn tag(&self, function: Variable) -> u32 {
        self.tags[&function]
    }

    /// The function that takes these operands of a closure call, and makes the call.
    pub fn for_call(&mut self, operands: &[Atom], result: Rep, tables: &mut Tables) -> Variable {
        let class = self.flow.callee(operands);
        let members = self.members.get(&class).map_or(&[][..], Vec::as_slice);
        self.functions.entry(class).or_insert_with(|| dispatcher(members, operands, result, tables)).name
    }
}

fn dispatcher(members: &[Member], operands: &[Atom], result: Rep, tables: &mut Tables) -> Function {
    let parameters: Vec<_> = operands.iter().map(|&operand| tables.variable(tables.rep(operand))).collect();
    let name = tables.named(Rep::Pointer, "dispatch".into());
    let shape = Shape::of(members.iter().map(|member| !member.held.is_empty()));
    let span = members.last().map(|member| member.span).unwrap_or_default();
    Emitter::new(tables, span).function(name, parameters.clone(), result, |emitter| {
        let (closure, arguments) =
            (parameters[0].into(), parameters[1..].iter().map(|&argument| argument.into()));
        emitter.each_tag(closure, shape, |emitter, tag| {
            let member = &members[tag as usize];
            End::tail_call(
                member.name,
                arguments.clone().chain::<Vec<Atom>>(emitter.unpack(closure, tag, &member.held)),
            )
        })
    })
}
