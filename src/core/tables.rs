//! What the ids in a program stand for.

use index_vec::IndexVec;

use super::{Atom, GlobalId, Label, Origin, Rep, Statics, Variable};
use crate::types::Name;

#[derive(Default)]
pub struct Tables {
    variables: IndexVec<Variable, VariableInfo>,
    label_count: usize,
    pub globals: IndexVec<GlobalId, Rep>,
    pub statics: Statics,
}

#[derive(Clone)]
struct VariableInfo {
    rep: Rep,
    name: Option<Name>,
    origin: Origin,
}

impl Tables {
    pub fn variable(&mut self, rep: Rep) -> Variable {
        self.variables.push(VariableInfo { rep, name: None, origin: Origin::Generated })
    }

    pub fn named(&mut self, rep: Rep, name: Name) -> Variable {
        self.variables.push(VariableInfo { rep, name: Some(name), origin: Origin::Generated })
    }

    /// A new variable with the rep, name and origin of `model`.
    pub fn like(&mut self, model: Variable) -> Variable {
        self.variables.push(self.variables[model].clone())
    }

    /// Passes a variable's name on to the value that replaces it, if that has none.
    pub fn lend_name(&mut self, variable: Variable, value: Atom) {
        if let Some(value) = value.variable().filter(|&value| self.name(value).is_none()) {
            self.variables[value].name = self.name(variable).cloned();
            if *self.origin(value) == Origin::Generated {
                self.set_origin(value, self.origin(variable).clone());
            }
        }
    }

    pub fn origin(&self, variable: Variable) -> &Origin {
        &self.variables[variable].origin
    }

    pub fn set_origin(&mut self, variable: Variable, origin: Origin) {
        self.variables[variable].origin = origin;
    }

    pub fn label(&mut self) -> Label {
        self.label_count += 1;
        Label::new(self.label_count)
    }

    pub fn name(&self, variable: Variable) -> Option<&Name> {
        self.variables[variable].name.as_ref()
    }

    pub fn rep(&self, atom: impl Into<Atom>) -> Rep {
        match atom.into() {
            Atom::Variable(variable) => self.variables[variable].rep,
            Atom::Constant(constant) => constant.rep(),
        }
    }
}
