//! Variables, and the patterns that bind them.

use std::rc::Rc;

use super::integer::Integer;
use crate::types::tree::{Side, Tag};
use crate::types::{Name, TypeId};

#[derive(Debug, Hash)]
pub struct Variable {
    pub name: Name,
    /// How many variables are bound around its binding: its de Bruijn level.
    pub level: u32,
    pub ty: TypeId,
}

/// A pattern whose variables have the levels from `level` up, left to right.
#[derive(Debug, Hash)]
pub struct Binder {
    pub level: u32,
    pub pattern: Pattern,
}

#[derive(Debug, Hash)]
pub enum Pattern {
    Wildcard,
    Bind(Rc<Variable>),
    Int(Integer),
    Bool(bool),
    Skip,
    Tuple(Vec<Pattern>),
    Inject(Side, Box<Pattern>),
    Constructor(Tag, Option<Box<Pattern>>),
    List(Vec<Pattern>),
    /// `p1 :: … :: pn :: rest`, with `rest` last.
    Cons(Vec<Pattern>),
    Annotated(Box<Pattern>, TypeId),
}

impl Pattern {
    /// Whether `call-by-name` binds it without evaluating anything.
    pub fn is_a_name(&self) -> bool {
        matches!(self.without_annotation(), Self::Wildcard | Self::Bind(_))
    }

    pub fn without_annotation(&self) -> &Self {
        if let Self::Annotated(inner, _) = self { inner.without_annotation() } else { self }
    }

    /// In the order of their levels.
    pub fn variables(&self) -> Vec<&Rc<Variable>> {
        let (mut found, mut pending) = (Vec::new(), vec![self]);
        while let Some(pattern) = pending.pop() {
            match pattern {
                Self::Bind(variable) => found.push(variable),
                Self::Tuple(items) | Self::List(items) | Self::Cons(items) => {
                    pending.extend(items.iter().rev())
                }
                Self::Inject(_, inner) | Self::Constructor(_, Some(inner)) | Self::Annotated(inner, _) => {
                    pending.push(inner);
                }
                Self::Wildcard | Self::Int(_) | Self::Bool(_) | Self::Skip | Self::Constructor(_, None) => {}
            }
        }
        found
    }
}
