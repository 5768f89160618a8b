//! Variables, and the patterns that bind them.

use std::rc::Rc;

use super::integer::Integer;
use crate::types::tree::{Side, Tag};
use crate::types::{Generics, Name, TypeId};

#[derive(Clone, Debug, Hash)]
pub struct Variable {
    pub name: Name,
    /// How many variables are bound around its binding: its de Bruijn level.
    pub level: u32,
    pub ty: TypeId,
    pub generics: Generics,
}

/// A pattern whose variables have the levels from `level` up, left to right.
#[derive(Clone, Debug, Hash)]
pub struct Binder {
    pub level: u32,
    pub pattern: Pattern,
}

#[derive(Clone, Debug, Hash)]
pub enum Pattern {
    Wildcard,
    Bind(Rc<Variable>),
    Int(Integer),
    Bool(bool),
    String(Rc<str>),
    Skip,
    Tuple(Vec<Pattern>),
    Record(Rc<[Name]>, Vec<Pattern>),
    /// Each side binds the very same variables.
    Or(Vec<Pattern>),
    /// `p as x`, with a [`Pattern::Bind`] second.
    As(Box<[Pattern; 2]>),
    Inject(Side, Box<Pattern>),
    Constructor(Tag, Option<Box<Pattern>>),
    List(Vec<Pattern>),
    /// `p1 :: … :: pn :: rest`, with `rest` last.
    Cons(Vec<Pattern>),
    /// With its type, and the same as written, with its labels in any order.
    Annotated {
        inner: Box<Pattern>,
        ty: TypeId,
        written: TypeId,
    },
}

impl Pattern {
    /// Whether `call-by-name` binds it without evaluating anything.
    pub fn is_a_name(&self) -> bool {
        matches!(self.without_annotation(), Self::Wildcard | Self::Bind(_))
    }

    pub fn is_polymorphic(&self) -> bool {
        self.variables().iter().any(|variable| !variable.generics.is_empty())
    }

    pub fn without_annotation(&self) -> &Self {
        if let Self::Annotated { inner, .. } = self { inner.without_annotation() } else { self }
    }

    /// In the order of their levels.
    pub fn variables(&self) -> Vec<&Rc<Variable>> {
        self.preorder()
            .filter_map(|pattern| if let Self::Bind(variable) = pattern { Some(variable) } else { None })
            .collect()
    }

    /// The types written in it, outermost first.
    pub fn annotations(&self) -> Vec<TypeId> {
        self.preorder()
            .filter_map(
                |pattern| if let Self::Annotated { written, .. } = pattern { Some(*written) } else { None },
            )
            .collect()
    }

    fn preorder(&self) -> impl Iterator<Item = &Self> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let pattern = pending.pop()?;
            match pattern {
                Self::Tuple(items) | Self::List(items) | Self::Cons(items) | Self::Record(_, items) => {
                    pending.extend(items.iter().rev())
                }
                Self::Or(sides) => pending.extend(sides.first()),
                Self::As(both) => pending.extend(both.iter().rev()),
                Self::Inject(_, inner)
                | Self::Constructor(_, Some(inner))
                | Self::Annotated { inner, .. } => pending.push(inner),
                Self::Wildcard
                | Self::Bind(_)
                | Self::Int(_)
                | Self::Bool(_)
                | Self::String(_)
                | Self::Skip
                | Self::Constructor(_, None) => {}
            }
            Some(pattern)
        })
    }
}
