//! What a variable stands for in the source. Only the debugger's information depends on it.

use std::rc::Rc;

use super::Rep;
use crate::types::Name;
use crate::types::tree::VariableId;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Origin {
    #[default]
    Generated,
    Variable(VariableId),
    /// The function that runs a source function's body. Its own parameters may be a tuple of these, or the
    /// last of them and what it captures.
    Function(Rc<[Parameter]>),
    /// A function that only leads to that one: it takes an early argument of a curried function, or coerces.
    Stub,
}

/// A name in the patterns of a source function's parameters.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Parameter {
    pub variable: VariableId,
    pub name: Name,
    pub rep: Rep,
}
