//! Core's verifier, which runs after every pass: scopes, single binding, reps and arities.

#[cfg(test)]
mod tests;

use rustc_hash::{FxHashMap, FxHashSet};

use super::print::Printer;
use super::{
    Atom, Block, Class, End, Flow, Function, Label, Operation, Program, Rep, Separated, Statement, Tables,
    Variable,
};
use crate::stack::with_room;
use crate::verify::{self, Fault, Verdict, ensure};

impl Program {
    /// Panics, naming `pass`, if the verifiers are on and the program is ill-formed.
    pub fn assert_valid_after(&self, pass: &str) {
        if verify::is_on()
            && let Err(fault) = self.verify()
        {
            panic!("ill-formed Core after `{pass}`: {fault}\n{self}");
        }
    }

    fn verify(&self) -> Result<(), Fault> {
        let mut verifier = Verifier {
            program: self,
            tables: &self.tables,
            flow: Flow::of(self),
            signatures: FxHashMap::default(),
            ever_bound: FxHashSet::default(),
            in_scope: FxHashSet::default(),
            labels: FxHashMap::default(),
        };
        verifier.block(&self.body, Context { function: None, result: Rep::Unit, in_try: false })
    }
}

#[derive(Clone, Copy)]
struct Context {
    /// `None` at the top level.
    function: Option<Variable>,
    result: Rep,
    in_try: bool,
}

struct Verifier<'a> {
    program: &'a Program,
    tables: &'a Tables,
    flow: Flow,
    /// The reps of the parameters and of the result, on which a class's functions and calls must agree.
    signatures: FxHashMap<Class, (Vec<Rep>, Rep)>,
    ever_bound: FxHashSet<Variable>,
    in_scope: FxHashSet<Variable>,
    labels: FxHashMap<Label, Vec<Rep>>,
}

impl Verifier<'_> {
    fn block(&mut self, block: &Block, context: Context) -> Result<(), Fault> {
        with_room(|| {
            block.statements.iter().try_for_each(|statement| self.statement(statement, context))?;
            let verdict = self.end(&block.end, context);
            self.locate(verdict, context, |printer| printer.end(&block.end))?;
            block.end.arms().try_for_each(|arm| self.block(arm, context))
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

    fn statement(&mut self, statement: &Statement, context: Context) -> Result<(), Fault> {
        let bound = self.reps_of(statement.bound());
        let verdict = match *statement {
            Statement::Let { operation, ref operands, .. } => self.operation(operation, operands, bound[0]),
            Statement::Functions { ref functions, recursive } => {
                return self.functions(functions, recursive, context);
            }
            Statement::Join { label, ref body, .. } => {
                self.labels.insert(label, bound);
                self.block(body, context)?;
                self.labels.remove(&label);
                Ok(())
            }
            Statement::Loop { label, ref arguments, .. } => {
                self.labels.insert(label, bound);
                self.jump(label, arguments)
            }
            Statement::Try { ref body } => return self.block(body, Context { in_try: true, ..context }),
        };
        let verdict = verdict.and_then(|()| self.bind(statement.bound()));
        self.locate(verdict, context, |printer| printer.statement(statement))
    }

    fn functions(&mut self, functions: &[Function], recursive: bool, outer: Context) -> Result<(), Fault> {
        let bind_names = |this: &mut Self| {
            functions.iter().try_for_each(|function| {
                let verdict = this.bind(&[function.name]);
                this.locate(verdict, outer, |printer| printer.heading(function))
            })
        };
        if recursive {
            bind_names(self)?;
        }
        let outer_labels = std::mem::take(&mut self.labels);
        for function in functions {
            let context = Context { function: Some(function.name), result: function.result, in_try: false };
            let verdict = self
                .signature(function.name.into(), &self.reps_of(&function.parameters), function.result)
                .and_then(|()| self.bind(&function.parameters));
            self.locate(verdict, context, |printer| printer.heading(function))?;
            self.block(&function.body, context)?;
            self.unbind(function.parameters.iter().copied());
        }
        self.labels = outer_labels;
        if recursive { Ok(()) } else { bind_names(self) }
    }

    fn operation(&mut self, operation: Operation, operands: &[Atom], result: Rep) -> Verdict {
        let reps = self.read(operands)?;
        match operation {
            Operation::Copy => ensure(reps == [result], "a copy changes the rep"),
            Operation::Primitive(primitive) => primitive.verify(&reps, result, &self.tables.globals),
            Operation::Call => self.signature(operands[0], &reps[1..], result),
            Operation::OnUncaught => self.signature(operands[0], &[], Rep::Unit),
            Operation::Parallel => self.signature(operands[0], &reps[2..], Rep::Unit),
        }
    }

    fn end(&mut self, end: &End, context: Context) -> Verdict {
        let reps = self.read(end.operands())?;
        match end {
            End::Return(_) => {
                ensure(reps == [context.result], format_args!("the result should be {}", context.result))
            }
            End::Jump(label, arguments) => self.jump(*label, arguments),
            End::TailCall(operands) => {
                ensure(!context.in_try, "a tail call is inside a `try`")?;
                self.signature(operands[0], &reps[1..], context.result)
            }
            End::Switch { cases, .. } => {
                let is_branch = reps == [Rep::Bool] && matches!(cases[..], [(1, _)]);
                ensure(is_branch || reps == [Rep::Int], "a switch is on neither an int nor a bool")
            }
            End::Raise(_) | End::Reraise | End::Abandon | End::Unreachable => Ok(()),
        }
    }

    fn jump(&self, label: Label, arguments: &[Atom]) -> Verdict {
        let wanted = self.labels.get(&label).ok_or("the label is not in scope")?;
        ensure(self.read(arguments)? == *wanted, format_args!("the label takes ({})", Separated(wanted)))
    }

    fn signature(&mut self, function: Atom, parameters: &[Rep], result: Rep) -> Verdict {
        let class = self.flow.class(function.variable().ok_or("a constant is called")?);
        let agreed = self.signatures.entry(class).or_insert_with(|| (parameters.to_vec(), result));
        ensure(
            (&agreed.0[..], agreed.1) == (parameters, result),
            format_args!("elsewhere its class takes ({}) to {}", Separated(&agreed.0), agreed.1),
        )
    }

    /// The reps of operands, which must be in scope.
    fn read(&self, atoms: &[Atom]) -> Verdict<Vec<Rep>> {
        match atoms
            .iter()
            .filter_map(|atom| atom.variable())
            .find(|variable| !self.in_scope.contains(variable))
        {
            Some(unbound) => Err(format!("{} is not in scope", self.name(unbound))),
            None => Ok(self.reps_of(atoms)),
        }
    }

    fn reps_of(&self, values: &[impl Into<Atom> + Copy]) -> Vec<Rep> {
        values.iter().map(|&value| self.tables.rep(value)).collect()
    }

    fn bind(&mut self, variables: &[Variable]) -> Verdict {
        self.in_scope.extend(variables);
        match variables.iter().find(|&&variable| !self.ever_bound.insert(variable)) {
            Some(&again) => Err(format!("{} is bound twice", self.name(again))),
            None => Ok(()),
        }
    }

    fn unbind(&mut self, variables: impl Iterator<Item = Variable>) {
        for variable in variables {
            self.in_scope.remove(&variable);
        }
    }

    fn locate(
        &self,
        verdict: Verdict,
        context: Context,
        instruction: impl FnOnce(&mut Printer) -> String,
    ) -> Result<(), Fault> {
        verdict.map_err(|problem| Fault {
            function: context.function.map_or("the top level".into(), |function| self.name(function)),
            instruction: instruction(&mut Printer::of(self.program)),
            problem,
        })
    }

    fn name(&self, variable: Variable) -> String {
        Printer::of(self.program).atom(variable.into())
    }
}
