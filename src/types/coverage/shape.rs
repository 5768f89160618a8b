//! Patterns reduced to heads with arguments.

use std::rc::Rc;

use num_bigint::BigInt;

use crate::types::tree::{Pattern, PatternId, PatternKind, Program, Side, Tag};
use crate::types::{Name, Type, Types};

/// The outermost part of a value.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Head {
    Int(BigInt),
    Bool(bool),
    String(Rc<str>),
    /// With no components, `skip`.
    Tuple(usize),
    /// With the labels that any of the patterns for it mention, sorted.
    Record(Rc<[Name]>),
    Inject(Side),
    Cons,
    Tag(Tag),
}

impl Head {
    pub fn arity(&self, types: &Types) -> usize {
        match self {
            Self::Int(_) | Self::Bool(_) | Self::String(_) | Self::Tag(Tag::Nil | Tag::Nothing) => 0,
            Self::Inject(_) | Self::Tag(Tag::Just) => 1,
            Self::Cons => 2,
            Self::Tuple(width) => *width,
            Self::Record(labels) => labels.len(),
            Self::Tag(Tag::Declared(id)) => usize::from(types.constructors[*id].argument.is_some()),
        }
    }

    /// All the heads of this one's type; for an integer or a string, as many as are asked for. Those of `exn`
    /// start with the failures, which no pattern names, so a list of exceptions is never complete.
    pub fn siblings<'t>(&self, types: &'t Types) -> Box<dyn Iterator<Item = Head> + 't> {
        let pair = match self {
            Self::Int(_) => return Box::new((0u64..).map(|integer| Self::Int(integer.into()))),
            Self::String(_) => return Box::new((0..).map(|length| Self::String("a".repeat(length).into()))),
            Self::Tuple(_) | Self::Record(_) => return Box::new(std::iter::once(self.clone())),
            Self::Tag(Tag::Declared(id)) => {
                let all = &types.datatypes[types.constructors[*id].datatype].constructors;
                return Box::new(all.iter().map(|&id| Self::Tag(Tag::Declared(id))));
            }
            Self::Bool(_) => [true, false].map(Self::Bool),
            Self::Inject(_) => [Side::Left, Side::Right].map(Self::Inject),
            Self::Cons | Self::Tag(Tag::Nil) => [Self::Tag(Tag::Nil), Self::Cons],
            Self::Tag(Tag::Nothing | Tag::Just) => [Tag::Nothing, Tag::Just].map(Self::Tag),
        };
        Box::new(pair.into_iter())
    }
}

/// A pattern, or for a list pattern what is left of it after some items.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Shape {
    pattern: PatternId,
    items_taken: u32,
}

impl Shape {
    /// `None` if the pattern matches anything.
    pub fn of(program: &Program, mut pattern: PatternId) -> Option<Self> {
        loop {
            match program.patterns[pattern].kind {
                PatternKind::Wildcard | PatternKind::Bind(_) => return None,
                PatternKind::Annotated(inner, _) | PatternKind::As(inner, _) => pattern = inner,
                _ => return Some(Self { pattern, items_taken: 0 }),
            }
        }
    }

    /// The shapes that it is a choice between, none of which is a choice.
    pub fn sides(self, program: &Program) -> Vec<Option<Self>> {
        let (mut sides, mut pending) = (Vec::new(), vec![Some(self)]);
        while let Some(shape) = pending.pop() {
            match shape.map(|it| &program.patterns[it.pattern].kind) {
                Some(PatternKind::Or(inner)) => {
                    pending.extend(inner.iter().rev().map(|&it| Self::of(program, it)))
                }
                _ => sides.push(shape),
            }
        }
        sides
    }

    /// The fields of a record pattern. Any other has none.
    pub fn fields(self, program: &Program) -> &[(Name, PatternId)] {
        match &program.patterns[self.pattern].kind {
            PatternKind::Record(fields) => fields,
            _ => &[],
        }
    }

    /// A record pattern has an argument for each of `labels`, which include its own.
    pub fn split(self, program: &Program, labels: &Rc<[Name]>) -> (Head, Vec<Option<Shape>>) {
        let shapes = |patterns: &[PatternId]| patterns.iter().map(|&it| Self::of(program, it)).collect();
        match &program.patterns[self.pattern].kind {
            PatternKind::Record(fields) => {
                let mut arguments = vec![None; labels.len()];
                for (label, field) in fields {
                    arguments[labels.partition_point(|other| other < label)] = Self::of(program, *field);
                }
                (Head::Record(labels.clone()), arguments)
            }
            PatternKind::String(text) => (Head::String(text.clone()), Vec::new()),
            PatternKind::Int(integer) => (Head::Int(integer.clone()), Vec::new()),
            PatternKind::Bool(truth) => (Head::Bool(*truth), Vec::new()),
            PatternKind::Tuple(components) => (Head::Tuple(components.len()), shapes(components)),
            PatternKind::Inject(side, inner) => (Head::Inject(*side), shapes(&[*inner])),
            PatternKind::Constructor(tag, argument) => (Head::Tag(*tag), shapes(argument.as_slice())),
            PatternKind::Cons(head, tail) => (Head::Cons, shapes(&[*head, *tail])),
            PatternKind::List(items) => match items.get(self.items_taken as usize) {
                Some(&item) => {
                    let rest = Self { items_taken: self.items_taken + 1, ..self };
                    (Head::Cons, vec![Self::of(program, item), Some(rest)])
                }
                None => (Head::Tag(Tag::Nil), Vec::new()),
            },
            PatternKind::Skip => (Head::Tuple(0), Vec::new()),
            PatternKind::Wildcard
            | PatternKind::Bind(_)
            | PatternKind::Annotated(..)
            | PatternKind::As(..) => {
                unreachable!("`Shape::of` looks through these")
            }
            PatternKind::Or(_) => unreachable!("only `Shape::sides` are split"),
        }
    }
}

/// Whether any part of the pattern has a type error.
pub(super) fn is_erroneous(program: &Program, pattern: PatternId) -> bool {
    subpatterns(program, pattern).any(|part| program.types[part.ty] == Type::Error)
}

/// Whether the pattern only takes tuples and records apart and names their components.
pub(super) fn matches_anything(program: &Program, pattern: PatternId) -> bool {
    use PatternKind::*;
    subpatterns(program, pattern).all(|part| {
        matches!(part.kind, Wildcard | Bind(_) | Skip | Tuple(_) | Record(_) | Annotated(..) | As(..))
    })
}

pub(super) fn has_choice(program: &Program, pattern: PatternId) -> bool {
    subpatterns(program, pattern).any(|part| matches!(part.kind, PatternKind::Or(_)))
}

/// The pattern and all the patterns inside it.
fn subpatterns(program: &Program, pattern: PatternId) -> impl Iterator<Item = &Pattern> {
    let mut pending = vec![pattern];
    std::iter::from_fn(move || {
        let pattern = &program.patterns[pending.pop()?];
        match &pattern.kind {
            PatternKind::Tuple(parts) | PatternKind::List(parts) | PatternKind::Or(parts) => {
                pending.extend(parts)
            }
            PatternKind::Record(fields) => pending.extend(fields.iter().map(|&(_, field)| field)),
            PatternKind::Inject(_, inner) | PatternKind::Annotated(inner, _) | PatternKind::As(inner, _) => {
                pending.push(*inner)
            }
            PatternKind::Constructor(_, argument) => pending.extend(argument),
            PatternKind::Cons(head, tail) => pending.extend([head, tail]),
            PatternKind::Wildcard
            | PatternKind::Bind(_)
            | PatternKind::Int(_)
            | PatternKind::Bool(_)
            | PatternKind::String(_)
            | PatternKind::Skip => {}
        }
        Some(pattern)
    })
}
