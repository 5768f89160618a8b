//! What is in scope around a program that does not stand alone.

use super::solver::Unknowns;
use super::{ConstructorId, DatatypeId, Generics, Name, TypeId, Types};
use crate::syntax::Mode;

#[derive(Clone, Debug, Default)]
pub struct Context {
    /// The table that the other fields refer to. The checked program's table extends it.
    pub types: Types,
    /// Outermost first. The cells and variables among them become the program's first variables, in order.
    pub declared: Vec<Declared>,
    pub undecided: Undecided,
    pub expected: Option<TypeId>,
    pub mode: Mode,
}

#[derive(Clone, Debug)]
pub enum Declared {
    /// Its type may hold unknowns, which later inputs solve.
    Variable(Name, Generics, TypeId),
    /// A store cell, with its `ref` type.
    Cell(Name, TypeId),
    /// A datatype and its constructors.
    Datatype(DatatypeId),
    Abbreviation(Name, Generics, TypeId),
    Exception(ConstructorId),
}

/// Inference as an input left it, before any default was taken. The next goes on from there, as in a file.
#[derive(Clone, Debug, Default)]
pub struct Undecided {
    pub(super) unknowns: Unknowns,
    /// The unknowns that must turn out to have equality.
    pub(super) compared: Vec<TypeId>,
}
