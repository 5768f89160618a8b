//! Why a constraint has no solution.

use crate::syntax::tree::Container;
use crate::types::{Name, TypeId};

pub(super) type Outcome<T = ()> = Result<T, Conflict>;

/// Two types that are not related as was asked.
#[derive(Debug)]
pub struct Conflict {
    pub fault: Fault,
    /// The way from the fault out to the two whole types.
    pub path: Vec<Step>,
}

#[derive(Debug)]
pub enum Fault {
    Different(TypeId, TypeId),
    MissingField {
        label: Name,
        record: TypeId,
    },
    /// The occurs check failed: a type would have to be part of itself.
    Infinite,
    /// This written type variable would have to mean something outside its binding.
    Escapes(TypeId),
}

/// From a type to one of its parts.
#[derive(Debug)]
pub enum Step {
    Field(Name),
    Argument,
    Content(Container),
    /// An argument of a datatype.
    Parameter,
    /// A component, a side of a sum or a function's result.
    Covariant,
}

impl From<Fault> for Conflict {
    fn from(fault: Fault) -> Self {
        Self { fault, path: Vec::new() }
    }
}
