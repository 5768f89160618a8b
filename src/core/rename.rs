//! Copying code, with fresh names for all that it binds.

use rustc_hash::FxHashMap;

use super::{Atom, Block, End, Function, Label, Statement, Tables, Variable};
use crate::stack::with_room;

impl Function {
    /// The copy keeps the function's own name, so its recursive calls go to the original.
    pub fn duplicate(&self, tables: &mut Tables) -> Function {
        Renamer::new(tables).function(self)
    }
}

impl Block {
    pub fn duplicate(&self, tables: &mut Tables) -> Block {
        Renamer::new(tables).block(self)
    }
}

struct Renamer<'a> {
    tables: &'a mut Tables,
    variables: FxHashMap<Variable, Variable>,
    labels: FxHashMap<Label, Label>,
}

impl<'a> Renamer<'a> {
    fn new(tables: &'a mut Tables) -> Self {
        Self { tables, variables: FxHashMap::default(), labels: FxHashMap::default() }
    }

    fn function(&mut self, function: &Function) -> Function {
        Function {
            name: self.variable(function.name),
            parameters: self.bind_all(&function.parameters),
            body: self.block(&function.body),
            ..*function
        }
    }

    fn block(&mut self, block: &Block) -> Block {
        with_room(|| {
            let statements = block.statements.iter().map(|statement| self.statement(statement)).collect();
            Block::new(statements, self.end(&block.end), block.end_span)
        })
    }

    fn statement(&mut self, statement: &Statement) -> Statement {
        match *statement {
            Statement::Let { target, operation, ref operands, span } => {
                Statement::Let { operands: self.atoms(operands), target: self.bind(target), operation, span }
            }
            Statement::Functions { ref functions, recursive } => {
                for function in functions {
                    self.bind(function.name);
                }
                let functions = functions.iter().map(|function| self.function(function)).collect();
                Statement::Functions { functions, recursive }
            }
            Statement::Join { label, ref parameters, ref body } => Statement::Join {
                label: self.bind_label(label),
                parameters: self.bind_all(parameters),
                body: self.block(body),
            },
            Statement::Loop { label, ref parameters, ref arguments } => Statement::Loop {
                label: self.bind_label(label),
                arguments: self.atoms(arguments),
                parameters: self.bind_all(parameters),
            },
            Statement::Try { ref body } => Statement::Try { body: self.block(body) },
        }
    }

    fn end(&mut self, end: &End) -> End {
        match end {
            End::Return(value) => End::Return(self.atom(*value)),
            End::Jump(label, arguments) => {
                End::Jump(*self.labels.get(label).unwrap_or(label), self.atoms(arguments))
            }
            End::TailCall(operands) => End::TailCall(self.atoms(operands)),
            End::Switch { subject, cases, default } => End::Switch {
                subject: self.atom(*subject),
                cases: cases.iter().map(|(value, arm)| (*value, self.block(arm))).collect(),
                default: Box::new(self.block(default)),
            },
            End::Raise(cause) => End::Raise(*cause),
            End::Reraise => End::Reraise,
            End::Abandon => End::Abandon,
            End::Unreachable => End::Unreachable,
        }
    }

    fn bind(&mut self, variable: Variable) -> Variable {
        let fresh = self.tables.like(variable);
        self.variables.insert(variable, fresh);
        fresh
    }

    fn bind_all(&mut self, variables: &[Variable]) -> Vec<Variable> {
        variables.iter().map(|&variable| self.bind(variable)).collect()
    }

    fn bind_label(&mut self, label: Label) -> Label {
        let fresh = self.tables.label();
        self.labels.insert(label, fresh);
        fresh
    }

    fn variable(&self, variable: Variable) -> Variable {
        self.variables.get(&variable).copied().unwrap_or(variable)
    }

    fn atom(&self, atom: Atom) -> Atom {
        atom.variable().map_or(atom, |variable| self.variable(variable).into())
    }

    fn atoms(&self, atoms: &[Atom]) -> Vec<Atom> {
        atoms.iter().map(|&atom| self.atom(atom)).collect()
    }
}
