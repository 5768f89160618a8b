//! What the typing rules ask of types: subtyping, the types of patterns, and those of predefined names.

use super::{Subsumption, Validator};
use crate::semantics::term::{Pattern, Variable};
use crate::stack::with_room;
use crate::types::tree::{Predefined, Side, Tag};
use crate::types::{Equality, Name, Substitution, Type, TypeId};

impl Validator<'_> {
    /// Whether a value of type `found` may stand for one of type `expected`, with no upcast.
    pub(super) fn conforms(&self, found: TypeId, expected: TypeId) -> bool {
        found == expected || self.subsumption == Subsumption::Anywhere && self.is_subtype(found, expected)
    }

    pub(super) fn is_subtype(&self, sub: TypeId, sup: TypeId) -> bool {
        let holds = |sub, sup| with_room(|| self.is_subtype(sub, sup));
        sub == sup
            || match (&self.types[sub], &self.types[sup]) {
                (Type::Unit, Type::Proc) => true,
                (&Type::Function(a, b), &Type::Function(c, d)) => holds(c, a) && holds(b, d),
                (&Type::Sum(a, b), &Type::Sum(c, d)) => holds(a, c) && holds(b, d),
                (Type::Tuple(parts), Type::Tuple(needed)) => {
                    parts.len() == needed.len() && parts.iter().zip(needed).all(|(&a, &b)| holds(a, b))
                }
                (record @ Type::Record(_), Type::Record(needed)) => {
                    needed.iter().all(|(label, b)| record.field(label).is_some_and(|a| holds(a, *b)))
                }
                _ => false,
            }
    }

    /// Whether matching a value of type `ty` gives each variable a value of its own type.
    pub(super) fn accepts(&self, pattern: &Pattern, ty: TypeId) -> bool {
        self.accepts_part(pattern, ty, false)
    }

    /// A record pattern subsumes, so a name inside one may have a supertype of the type of its part.
    fn accepts_part(&self, pattern: &Pattern, ty: TypeId, in_record: bool) -> bool {
        let in_record = in_record || matches!(pattern, Pattern::Record(..));
        let inner = |pattern: &Pattern, ty| with_room(|| self.accepts_part(pattern, ty, in_record));
        let are_items = |items: &[Pattern]| matches!(self.types[ty], Type::List(item) if items.iter().all(|it| inner(it, item)));
        match pattern {
            Pattern::Wildcard => true,
            Pattern::Bind(variable) => {
                self.conforms(ty, variable.ty) || in_record && self.is_subtype(ty, variable.ty)
            }
            Pattern::Annotated { inner: pattern, ty: upper, .. } => {
                self.is_subtype(ty, *upper) && inner(pattern, *upper)
            }
            Pattern::Int(_) => self.types[ty] == Type::Int,
            Pattern::Bool(_) => self.types[ty] == Type::Bool,
            Pattern::String(_) => self.types[ty] == Type::String,
            Pattern::Or(sides) => sides.iter().all(|side| inner(side, ty)),
            Pattern::As(both) => both.iter().all(|pattern| inner(pattern, ty)),
            Pattern::Record(labels, fields) => {
                let fits = |(label, field): (&Name, _)| {
                    self.types[ty].field(label).is_some_and(|ty| inner(field, ty))
                };
                matches!(self.types[ty], Type::Record(_)) && labels.iter().zip(fields).all(fits)
            }
            Pattern::Skip => self.types[ty] == Type::Unit,
            Pattern::Tuple(items) => {
                let Type::Tuple(parts) = &self.types[ty] else { return false };
                items.len() == parts.len() && items.iter().zip(parts).all(|(item, part)| inner(item, *part))
            }
            Pattern::Inject(side, pattern) => {
                let Type::Sum(left, right) = self.types[ty] else { return false };
                inner(pattern, if *side == Side::Left { left } else { right })
            }
            Pattern::Constructor(tag, pattern) => match (self.argument_of(*tag, ty), pattern) {
                (Some(Some(argument)), Some(pattern)) => inner(pattern, argument),
                (argument, pattern) => argument == Some(None) && pattern.is_none(),
            },
            Pattern::List(items) => are_items(items),
            Pattern::Cons(items) => {
                items.split_last().is_some_and(|(rest, heads)| are_items(heads) && inner(rest, ty))
            }
        }
    }

    pub(super) fn has_equality(&self, ty: TypeId) -> bool {
        Equality::default().needs(self.types, ty, |variable| variable.has_equality).is_ok()
    }

    /// Whether `ty` is the variable's type with types for its generics, that have equality where those ask for it.
    pub(super) fn is_instance(&self, variable: &Variable, ty: TypeId) -> bool {
        Substitution::matching(self.types, &variable.generics, variable.ty, ty).is_some_and(|instance| {
            instance
                .iter()
                .all(|(generic, ty)| !self.types.variables[generic].has_equality || self.has_equality(ty))
        })
    }

    pub(super) fn is_type_of_constructor(&self, tag: Tag, ty: TypeId) -> bool {
        match self.types[ty] {
            Type::Function(argument, result) => self.argument_of(tag, result) == Some(Some(argument)),
            _ => self.argument_of(tag, ty) == Some(None),
        }
    }

    /// If the constructor can make a `result`, the argument that it then takes, if any.
    fn argument_of(&self, tag: Tag, result: TypeId) -> Option<Option<TypeId>> {
        match (tag, &self.types[result]) {
            (Tag::Nil, Type::List(_)) | (Tag::Nothing, Type::Maybe(_)) => Some(None),
            (Tag::Just, &Type::Maybe(item)) => Some(Some(item)),
            (Tag::Declared(id), Type::Data(datatype, arguments)) => (self.types.constructors[id].datatype
                == *datatype)
                .then(|| self.types.argument_of(id, arguments)),
            _ => None,
        }
    }

    /// Whether `ty` is an instance of the function's type scheme.
    pub(super) fn is_type_of_predefined(&self, function: Predefined, ty: TypeId) -> bool {
        let Type::Function(argument, result) = self.types[ty] else { return false };
        let (from, to) = (&self.types[argument], &self.types[result]);
        let pair = if let Type::Tuple(parts) = from { parts.as_array().copied() } else { None };
        let is_string = |item: TypeId| self.types[item] == Type::String;
        match function {
            Predefined::Print => *to == Type::Unit,
            Predefined::Show => *to == Type::String,
            Predefined::Read => *from == Type::Unit && *to == Type::Int,
            Predefined::Not => *from == Type::Bool && *to == Type::Bool,
            Predefined::Fst => pair.is_some_and(|[first, _]| first == result),
            Predefined::Snd => pair.is_some_and(|[_, second]| second == result),
            Predefined::Hd => *from == Type::List(result),
            Predefined::Tl => matches!(from, Type::List(_)) && argument == result,
            Predefined::IsEmpty => matches!(from, Type::List(_)) && *to == Type::Bool,
            Predefined::Array => {
                pair.is_some_and(|[size, item]| self.types[size] == Type::Int && *to == Type::Array(item))
            }
            Predefined::Length => matches!(from, Type::Array(_)) && *to == Type::Int,
            Predefined::EmptyArray => *from == Type::Unit && matches!(to, Type::Array(_)),
            Predefined::Bitwise(_) => *to == Type::Int && pair == Some([result; 2]),
            Predefined::Size | Predefined::Ord => *from == Type::String && *to == Type::Int,
            Predefined::Explode => *from == Type::String && *to == Type::List(argument),
            Predefined::Implode => *from == Type::List(result) && *to == Type::String,
            Predefined::Chr => *from == Type::Int && *to == Type::String,
            Predefined::ReadLine => {
                *from == Type::Unit && matches!(*to, Type::Maybe(item) if is_string(item))
            }
        }
    }
}
