//! What is in scope around a program that does not stand alone.

use super::{Analysis, DatatypeId, Name, TypeId, Types};
use crate::syntax::Mode;

#[derive(Clone, Debug, Default)]
pub struct Context {
    /// The table that the other fields refer to. The checked program's table extends it.
    pub types: Types,
    /// Outermost first. The cells and variables among them become the program's first variables, in order.
    pub declared: Vec<Declared>,
    pub expected: Option<TypeId>,
    pub mode: Mode,
}

#[derive(Clone, Debug)]
pub enum Declared {
    Variable(Name, TypeId),
    /// A store cell, with its `ref` type.
    Cell(Name, TypeId),
    /// A datatype and its constructors.
    Datatype(DatatypeId),
    Abbreviation(Name, TypeId),
}

impl Context {
    /// Takes in what an accepted program, checked in this context, declared and inferred.
    pub fn extend(&mut self, analysis: &Analysis) {
        self.types = analysis.program.types.clone();
        let types = self.declared.iter_mut().filter_map(|declared| match declared {
            Declared::Variable(_, ty) | Declared::Cell(_, ty) => Some(ty),
            Declared::Datatype(_) | Declared::Abbreviation(..) => None,
        });
        for (ty, variable) in types.zip(&analysis.program.variables) {
            *ty = variable.ty;
        }
        self.declared.extend(analysis.declared.iter().cloned());
    }
}
