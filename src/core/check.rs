//! The checker that debug builds run on Core after every pass: scopes, single binding, reps and arities.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{
    Atom, Block, Class, End, Flow, Function, Label, Operation, Program, Rep, Statement, Tables, Variable,
};
use crate::stack::with_room;

impl Program {
    /// Panics, naming `pass`, if the program is ill-formed.
    pub fn check(&self, pass: &str) {
        if !cfg!(debug_assertions) {
            return;
        }
        let mut checker = Checker {
            tables: &self.tables,
            flow: Flow::of(self),
            signatures: FxHashMap::default(),
            ever_bound: FxHashSet::default(),
            in_scope: FxHashSet::default(),
            labels: FxHashMap::default(),
        };
        if let Err(fault) = checker.block(&self.body, Context { result: Rep::Unit, in_try: false }) {
            panic!("ill-formed Core after `{pass}`: {fault}\n{self}");
        }
    }
}

type Verdict = Result<(), String>;

#[derive(Clone, Copy)]
struct Context {
    result: Rep,
    in_try: bool,
}

struct Checker<'a> {
    tables: &'a Tables,
    flow: Flow,
    /// The reps of the parameters and then of the result, on which a class's functions and calls must agree.
    signatures: FxHashMap<Class, Vec<Rep>>,
    ever_bound: FxHashSet<Variable>,
    in_scope: FxHashSet<Variable>,
    labels: FxHashMap<Label, Vec<Rep>>,
}

impl Checker<'_> {
    fn block(&mut self, block: &Block, context: Context) -> Verdict {
        with_room(|| {
            block.statements.iter().try_for_each(|statement| self.statement(statement, context))?;
            self.end(&block.end, context)
        })?;
        for statement in &block.statements {
            self.unbind(statement.bound().iter().copied());
            self.unbind(statement.functions().iter().map(|function| function.name));
            if let Statement::Loop { label, .. } = statement {
                self.labels.remove(label);
            }
        }
        Ok(())
    }

    fn statement(&mut self, statement: &Statement, context: Context) -> Verdict {
        let reps = self.reps(statement.operands())?;
        let bound: Vec<_> = statement.bound().iter().map(|&variable| self.tables.rep(variable)).collect();
        match statement {
            Statement::Let { operation, operands, .. } => match operation {
                Operation::Copy => ensure(reps == bound, "a copy changes the rep")?,
                Operation::Primitive(primitive) => ensure(
                    primitive.accepts(&reps, bound[0], &self.tables.globals),
                    format_args!("{primitive} does not take {reps:?} to {bound:?}"),
                )?,
                Operation::Call => self.signature(operands[0], &reps[1..], bound[0])?,
                Operation::Parallel => self.signature(operands[0], &reps[2..], Rep::Unit)?,
            },
            Statement::Functions { functions, recursive } => self.functions(functions, *recursive)?,
            Statement::Join { label, body, .. } => {
                self.labels.insert(*label, bound);
                self.block(body, context)?;
                self.labels.remove(label);
            }
            Statement::Loop { label, .. } => {
                ensure(reps == bound, "a loop starts with the wrong reps")?;
                self.labels.insert(*label, bound);
            }
            Statement::Try { body } => self.block(body, Context { in_try: true, ..context })?,
        }
        self.bind(statement.bound().iter().copied())
    }

    fn functions(&mut self, functions: &[Function], recursive: bool) -> Verdict {
        let names = || functions.iter().map(|function| function.name);
        self.bind(names().filter(|_| recursive))?;
        let outer_labels = std::mem::take(&mut self.labels);
        for function in functions {
            let reps: Vec<_> = function.parameters.iter().map(|&name| self.tables.rep(name)).collect();
            self.signature(function.name.into(), &reps, function.result)?;
            self.bind(function.parameters.iter().copied())?;
            self.block(&function.body, Context { result: function.result, in_try: false })?;
            self.unbind(function.parameters.iter().copied());
        }
        self.labels = outer_labels;
        self.bind(names().filter(|_| !recursive))
    }

    fn end(&mut self, end: &End, context: Context) -> Verdict {
        let reps = self.reps(end.operands())?;
        match end {
            End::Return(_) => ensure(reps == [context.result], "a function returns the wrong rep"),
            End::Jump(label, _) => {
                ensure(self.labels.get(label) == Some(&reps), "a jump does not fit its label")
            }
            End::TailCall(operands) => {
                ensure(!context.in_try, "a tail call is inside a `try`")?;
                self.signature(operands[0], &reps[1..], context.result)
            }
            End::Switch { cases, .. } => {
                let is_branch = reps == [Rep::Bool] && matches!(cases[..], [(1, _)]);
                ensure(is_branch || reps == [Rep::Int], "a switch is on neither an int nor a bool")?;
                end.arms().try_for_each(|arm| self.block(arm, context))
            }
            End::Raise(_) | End::Reraise | End::Abandon | End::Unreachable => Ok(()),
        }
    }

    fn signature(&mut self, function: Atom, parameters: &[Rep], result: Rep) -> Verdict {
        let class = self.flow.callee(&[function]);
        let signature = [parameters, &[result]].concat();
        let agreed = self.signatures.entry(class).or_insert_with(|| signature.clone());
        ensure(*agreed == signature, format_args!("one class has signatures {agreed:?} and {signature:?}"))
    }

    fn reps(&self, atoms: &[Atom]) -> Result<Vec<Rep>, String> {
        for variable in atoms.iter().filter_map(|atom| atom.variable()) {
            let name = self.tables.name(variable);
            ensure(self.in_scope.contains(&variable), format_args!("{variable:?} {name:?} is not in scope"))?;
        }
        Ok(atoms.iter().map(|&atom| self.tables.rep(atom)).collect())
    }

    fn bind(&mut self, mut variables: impl Iterator<Item = Variable>) -> Verdict {
        variables.try_for_each(|variable| {
            self.in_scope.insert(variable);
            ensure(self.ever_bound.insert(variable), format_args!("{variable:?} is bound twice"))
        })
    }

    fn unbind(&mut self, variables: impl Iterator<Item = Variable>) {
        for variable in variables {
            self.in_scope.remove(&variable);
        }
    }
}

fn ensure(holds: bool, fault: impl std::fmt::Display) -> Verdict {
    if holds { Ok(()) } else { Err(fault.to_string()) }
}
