//! Lambda lifting: the rewriting itself, once environments and tags are chosen.
//!
//! ```text
//! fn outer(n) =                      fn inner(x, n) = x + n
//!   fn inner(x) = x + n        ⟹     fn outer(n) = tail inner(1, n)
//!   tail inner(1)
//! ```
//!
//! A closure is made where a function is used as a value, and not where it is defined, so a function that is
//! only called has none. See Johnsson, "Lambda lifting: transforming programs to recursive equations" (1985).

use rustc_hash::FxHashMap;

use super::dispatch::Dispatchers;
use super::environment::Environments;
use super::globals::Globals;
use crate::core::{
    Atom, Block, Builder, Emitter, End, Function, Operation, Primitive, Program, Rep, Statement, Variable,
};
use crate::source::Span;
use crate::stack::with_room;

/// Rewrites the program's body, and gives the functions that were in it.
pub fn convert(
    program: &mut Program,
    globals: &Globals,
    environments: &Environments,
    dispatchers: Dispatchers,
) -> Vec<Function> {
    let mut converter = Converter {
        code: Emitter::new(&mut program.tables, Span::default()),
        globals,
        environments,
        dispatchers,
        scope: Scope::new(Rep::Unit, Span::default()),
        holders: FxHashMap::default(),
        lifted: Vec::new(),
    };
    program.body = converter.convert(std::mem::take(&mut program.body));
    converter.lifted.into_iter().chain(converter.dispatchers.functions.into_values()).collect()
}

struct Converter<'a> {
    code: Emitter<'a>,
    globals: &'a Globals,
    environments: &'a Environments,
    dispatchers: Dispatchers,
    scope: Scope,
    /// For a variable, the records of the groups around this code that have it, and where. The innermost is last.
    holders: FxHashMap<Variable, Vec<(Variable, u32)>>,
    lifted: Vec<Function>,
}

/// The function being converted.
struct Scope {
    result: Rep,
    span: Span,
    /// What stands here for each variable that is bound here, passed here, or already loaded from a record.
    known: FxHashMap<Variable, Variable>,
    /// The loads from records, which go at the start of the function.
    loads: Vec<Statement>,
}

impl Scope {
    fn new(result: Rep, span: Span) -> Self {
        Self { result, span, known: FxHashMap::default(), loads: Vec::new() }
    }

    fn bind(&mut self, variables: &[Variable]) {
        self.known.extend(variables.iter().map(|&variable| (variable, variable)));
    }
}

impl Converter<'_> {
    fn convert(&mut self, block: Block) -> Block {
        let (statements, end, span) = block.into_parts();
        let mut converted = self.block(|this| {
            this.code.span = span;
            statements.into_iter().for_each(|statement| this.statement(statement));
            this.code.span = span;
            this.end(end)
        });
        converted.end_span = span;
        converted
    }

    fn statement(&mut self, mut statement: Statement) {
        match &mut statement {
            Statement::Functions { functions, .. } => return self.group(std::mem::take(functions)),
            Statement::Let { target, operation, operands, span } => {
                self.code.span = *span;
                self.operation(target, operation, operands);
            }
            Statement::Loop { arguments, .. } => self.resolve_all(arguments),
            Statement::Join { body, .. } | Statement::Try { body } => {
                *body = self.convert(std::mem::take(body))
            }
        }
        let bound = statement.bound().to_vec();
        self.push(statement);
        self.scope.bind(&bound);
        for variable in bound {
            if let Some(&global) = self.globals.values.get(&variable) {
                self.primitive(Rep::Unit, Primitive::SetGlobal(global), [variable.into()]);
            }
        }
    }

    fn operation(&mut self, target: &mut Variable, operation: &mut Operation, operands: &mut Vec<Atom>) {
        let cell = |atom: Atom| self.globals.cells.get(&atom.variable()?).copied();
        if let Some(global) = cell((*target).into()) {
            (*target, *operation) =
                (self.code.tables.variable(Rep::Unit), Operation::Primitive(Primitive::SetGlobal(global)));
        } else if let Some(global) = operands.first().copied().and_then(cell) {
            operands.remove(0);
            let access = if operands.is_empty() { Primitive::GetGlobal } else { Primitive::SetGlobal };
            *operation = Operation::Primitive(access(global));
        }
        match operation {
            Operation::Call => self.convert_call(operands, self.code.tables.rep(*target)),
            Operation::Parallel | Operation::OnUncaught => self.resolve_all(&mut operands[1..]),
            Operation::Copy | Operation::Primitive(_) => self.resolve_all(operands),
        }
    }

    fn end(&mut self, mut end: End) -> End {
        match &mut end {
            End::TailCall(operands) => self.convert_call(operands, self.scope.result),
            _ => self.resolve_all(end.operands_mut()),
        }
        end.arms_mut().for_each(|arm| *arm = self.convert(std::mem::take(arm)));
        end
    }

    fn convert_call(&mut self, operands: &mut Vec<Atom>, result: Rep) {
        match operands[0].variable().and_then(|callee| self.environments.of(callee)) {
            Some(environment) => {
                operands.extend(environment.passed.iter().map(|&variable| Atom::from(variable)))
            }
            None => {
                let dispatcher = self.dispatchers.for_call(operands, result, self.code.tables);
                operands.insert(0, dispatcher.into());
            }
        }
        self.resolve_all(&mut operands[1..]);
    }

    fn group(&mut self, functions: Vec<Function>) {
        let Some(first) = functions.first() else { return };
        let group = self.environments.group_of[&first.name];
        let environment = &self.environments.by_group[group];
        if !environment.fields.is_empty() {
            self.code.span = first.span;
            let fields = environment.fields.iter().map(|&field| self.resolve(field)).collect();
            self.push(Statement::primitive(
                environment.passed[0],
                Primitive::Construct { tag: 0 },
                fields,
                self.code.span,
            ));
            self.scope.bind(&environment.passed);
        }
        for (&field, index) in environment.fields.iter().zip(0..) {
            self.holders.entry(field).or_default().push((environment.passed[0], index));
        }
        for mut function in functions {
            let outer = std::mem::replace(&mut self.scope, Scope::new(function.result, function.span));
            self.scope.bind(&function.parameters);
            for &captured in &environment.passed {
                function.parameters.push(self.local_copy(captured));
            }
            function.body = self.convert(function.body);
            function.body.prepend(std::mem::replace(&mut self.scope, outer).loads);
            self.lifted.push(function);
        }
        for field in &environment.fields {
            self.holders.get_mut(field).and_then(Vec::pop);
        }
    }

    fn resolve_all(&mut self, operands: &mut [Atom]) {
        for operand in operands {
            *operand = operand.variable().map_or(*operand, |variable| self.resolve(variable));
        }
    }

    /// The value of a variable, as the current function can reach it.
    fn resolve(&mut self, variable: Variable) -> Atom {
        let rep = self.code.tables.rep(variable);
        if rep == Rep::Unit {
            Atom::UNIT
        } else if let Some(&known) = self.scope.known.get(&variable) {
            known.into()
        } else if let Some(environment) = self.environments.of(variable) {
            let held = environment.passed.iter().map(|&passed| self.resolve(passed)).collect();
            self.pack(self.dispatchers.tag(variable), held)
        } else if let Some(&global) = self.globals.values.get(&variable) {
            self.primitive(rep, Primitive::GetGlobal(global), [])
        } else {
            self.load(variable).into()
        }
    }

    /// Loads a variable from the innermost record that has it, which may have to be loaded from another.
    fn load(&mut self, variable: Variable) -> Variable {
        if let Some(&known) = self.scope.known.get(&variable) {
            return known;
        }
        let &(record, index) = self.holders[&variable].last().expect("what is not passed is in a record");
        let (record, target) = (with_room(|| self.load(record)), self.local_copy(variable));
        let field = Primitive::Field { tag: 0, index };
        self.scope.loads.push(Statement::primitive(target, field, vec![record.into()], self.scope.span));
        target
    }

    /// A new variable of the current function that stands for a captured one.
    fn local_copy(&mut self, captured: Variable) -> Variable {
        let own = self.code.tables.like(captured);
        self.scope.known.insert(captured, own);
        own
    }
}

impl<'a> AsMut<Emitter<'a>> for Converter<'a> {
    fn as_mut(&mut self) -> &mut Emitter<'a> {
        &mut self.code
    }
}
