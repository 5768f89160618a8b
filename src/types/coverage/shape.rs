//! Patterns reduced to heads with arguments, and values written from such heads.

use num_bigint::BigInt;

use crate::stack::with_room;
use crate::types::tree::{Pattern, PatternId, PatternKind, Program, Side, Tag};
use crate::types::{Type, Types};

/// A missed value is cut short after this many bytes.
const LONGEST_VALUE: usize = 200;

/// The outermost part of a value.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Head {
    Int(BigInt),
    Bool(bool),
    /// With no components, `skip`.
    Tuple(usize),
    Inject(Side),
    Cons,
    Tag(Tag),
}

impl Head {
    pub fn arity(&self, types: &Types) -> usize {
        match self {
            Self::Int(_) | Self::Bool(_) | Self::Tag(Tag::Nil | Tag::Nothing) => 0,
            Self::Inject(_) | Self::Tag(Tag::Just) => 1,
            Self::Cons => 2,
            Self::Tuple(width) => *width,
            Self::Tag(Tag::Declared(id)) => usize::from(types.constructors[*id].argument.is_some()),
        }
    }

    /// All the heads of this one's type; for an integer, as many as are asked for.
    pub fn siblings<'t>(&self, types: &'t Types) -> Box<dyn Iterator<Item = Head> + 't> {
        let pair = match self {
            Self::Int(_) => return Box::new((0u64..).map(|integer| Self::Int(integer.into()))),
            Self::Tuple(_) => return Box::new(std::iter::once(self.clone())),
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
#[derive(Clone, Copy)]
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
                PatternKind::Annotated(inner, _) => pattern = inner,
                _ => return Some(Self { pattern, items_taken: 0 }),
            }
        }
    }

    pub fn split(self, program: &Program) -> (Head, Vec<Option<Shape>>) {
        let shapes = |patterns: &[PatternId]| patterns.iter().map(|&it| Self::of(program, it)).collect();
        match &program.patterns[self.pattern].kind {
            PatternKind::String(_) | PatternKind::Record(_) | PatternKind::Or(_) | PatternKind::As(..) => {
                todo!()
            }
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
            PatternKind::Wildcard | PatternKind::Bind(_) | PatternKind::Annotated(_, _) => {
                unreachable!("`Shape::of` looks through these")
            }
        }
    }
}

/// Whether any part of the pattern has a type error.
pub(super) fn is_erroneous(program: &Program, pattern: PatternId) -> bool {
    subpatterns(program, pattern).any(|part| program.types[part.ty] == Type::Error)
}

/// Whether the pattern only takes tuples apart and names their components.
pub(super) fn matches_anything(program: &Program, pattern: PatternId) -> bool {
    use PatternKind::*;
    subpatterns(program, pattern)
        .all(|part| matches!(part.kind, Wildcard | Bind(_) | Skip | Tuple(_) | Annotated(_, _)))
}

/// The pattern and all the patterns inside it.
fn subpatterns(program: &Program, pattern: PatternId) -> impl Iterator<Item = &Pattern> {
    let mut pending = vec![pattern];
    std::iter::from_fn(move || {
        let pattern = &program.patterns[pending.pop()?];
        match &pattern.kind {
            PatternKind::String(_) | PatternKind::Record(_) | PatternKind::Or(_) | PatternKind::As(..) => {
                todo!()
            }
            PatternKind::Tuple(parts) | PatternKind::List(parts) => pending.extend(parts),
            PatternKind::Inject(_, inner) | PatternKind::Annotated(inner, _) => pending.push(*inner),
            PatternKind::Constructor(_, argument) => pending.extend(argument),
            PatternKind::Cons(head, tail) => pending.extend([head, tail]),
            PatternKind::Wildcard
            | PatternKind::Bind(_)
            | PatternKind::Int(_)
            | PatternKind::Bool(_)
            | PatternKind::Skip => {}
        }
        Some(pattern)
    })
}

/// Writes a value whose heads are given outermost and leftmost first, with `None` for any value.
pub(super) fn write_value(types: &Types, heads: &mut dyn Iterator<Item = Option<Head>>) -> String {
    let mut writer = Writer { types, heads, text: String::new() };
    writer.value(Place::Alone);
    if writer.text.len() > LONGEST_VALUE {
        writer.text.truncate(writer.text.floor_char_boundary(LONGEST_VALUE));
        writer.text.push('…');
    }
    writer.text
}

#[derive(Clone, Copy, PartialEq)]
enum Place {
    Alone,
    BeforeCons,
    Argument,
}

struct Writer<'a> {
    types: &'a Types,
    heads: &'a mut dyn Iterator<Item = Option<Head>>,
    text: String,
}

impl Writer<'_> {
    fn value(&mut self, place: Place) {
        let Some(head) = self.heads.next().flatten() else { return self.text.push('_') };
        let needs_parentheses = match &head {
            Head::Tuple(width) => *width > 0,
            Head::Cons => place != Place::Alone,
            other => place == Place::Argument && other.arity(self.types) > 0,
        };
        self.text += if needs_parentheses { "(" } else { "" };
        with_room(|| self.bare(&head));
        self.text += if needs_parentheses { ")" } else { "" };
    }

    fn bare(&mut self, head: &Head) {
        self.text += &match head {
            Head::Int(integer) => integer.to_string(),
            Head::Bool(truth) => truth.to_string(),
            Head::Tuple(0) => "skip".to_owned(),
            Head::Tuple(width) => return self.separated(*width, Place::Alone, ", "),
            Head::Cons => return self.separated(2, Place::BeforeCons, " :: "),
            Head::Inject(side) => if *side == Side::Left { "inl" } else { "inr" }.to_owned(),
            Head::Tag(Tag::Nil) => "[]".to_owned(),
            Head::Tag(Tag::Nothing) => "nothing".to_owned(),
            Head::Tag(Tag::Just) => "just".to_owned(),
            Head::Tag(Tag::Declared(id)) => self.types.constructors[*id].name.to_string(),
        };
        if head.arity(self.types) > 0 {
            self.text += " ";
            self.value(Place::Argument);
        }
    }

    fn separated(&mut self, count: usize, before_separator: Place, separator: &str) {
        for _ in 1..count {
            self.value(before_separator);
            self.text += separator;
        }
        self.value(Place::Alone);
    }
}
