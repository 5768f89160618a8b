//! Variables, the patterns that bind them, and matching.

use std::rc::Rc;

use super::{Form, Integer, Term};
use crate::stack::with_room;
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
                _ => {}
            }
        }
        found
    }

    /// What each variable stands for, in the order of their levels, if `value` matches.
    pub fn bindings<'a>(&'a self, value: &'a Term) -> Option<Vec<(&'a Rc<Variable>, &'a Term)>> {
        let mut bindings = Vec::new();
        self.matches(value, &mut bindings).then_some(bindings)
    }

    fn matches<'a>(&'a self, value: &'a Term, bindings: &mut Vec<(&'a Rc<Variable>, &'a Term)>) -> bool {
        let mut inner = |pattern: &'a Pattern, value| with_room(|| pattern.matches(value, bindings));
        match (self, &value.form) {
            (Self::Bind(variable), _) => {
                bindings.push((variable, value));
                true
            }
            (Self::Wildcard, _)
            | (Self::Skip, Form::Skip)
            | (Self::Constructor(Tag::Nil, _), Form::Nil(_)) => true,
            (Self::Annotated(pattern, _), _) => inner(pattern, value),
            (Self::Int(wanted), Form::Int(found)) => wanted == found,
            (Self::Bool(wanted), Form::Bool(found)) => wanted == found,
            (Self::Tuple(items), Form::Tuple) => {
                items.len() == value.parts.len()
                    && items.iter().zip(&value.parts).all(|(item, part)| inner(item, part))
            }
            (Self::Inject(wanted, pattern), Form::Inject(found)) => {
                wanted == found && inner(pattern, &value.parts[0])
            }
            (Self::Constructor(wanted, None), Form::Constructor(found)) => wanted == found,
            (Self::Constructor(wanted, Some(pattern)), Form::Apply) => {
                matches!(value.parts[0].form, Form::Constructor(found) if found == *wanted)
                    && inner(pattern, &value.parts[1])
            }
            (Self::List(items), _) => {
                after(items, value, &mut inner).is_some_and(|rest| matches!(rest.form, Form::Nil(_)))
            }
            (Self::Cons(items), _) => items.split_last().is_some_and(|(last, heads)| {
                after(heads, value, &mut inner).is_some_and(|rest| inner(last, rest))
            }),
            _ => false,
        }
    }
}

/// The rest of `list`, if its first items match `heads`.
fn after<'a>(
    heads: &'a [Pattern],
    list: &'a Term,
    matches: &mut impl FnMut(&'a Pattern, &'a Term) -> bool,
) -> Option<&'a Term> {
    heads.iter().try_fold(list, |list, head| {
        (matches!(list.form, Form::Cons(_)) && matches(head, &list.parts[0])).then(|| &list.parts[1])
    })
}
