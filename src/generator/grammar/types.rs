//! Random types, and their subtypes and supertypes.

use std::rc::Rc;

use super::Generator;
use crate::generator::ty::{Container, EXN, Type};

const LABELS: [char; 5] = ['a', 'b', 'c', 'd', 'e'];

/// Which way a type is moved in the subtype order.
#[derive(Clone, Copy, PartialEq)]
enum Direction {
    Down,
    Up,
    /// Anywhere, even inside invariant types, so that the result may be unrelated.
    Astray,
}

impl Generator {
    /// Usually one of the program's favourites.
    pub(super) fn some_type(&mut self) -> Type {
        match self.rng.u32(..10) {
            0..=1 => Type::Int,
            2..=7 => self.favourites[self.rng.usize(..self.favourites.len())].clone(),
            _ => self.new_type(1),
        }
    }

    pub(super) fn new_type(&mut self, depth: u32) -> Type {
        if depth == 0 {
            return self.small_type();
        }
        let part = |g: &mut Self| {
            let depth = g.rng.u32(..depth);
            g.new_type(depth)
        };
        match self.rng.u32(..20) {
            0..=2 => part(self).inside(Container::Ref),
            3..=4 => part(self).inside(Container::Array),
            5..=6 => part(self).inside(Container::List),
            7 => part(self).inside(Container::Maybe),
            8..=11 => part(self).to(&part(self)),
            12 => Type::curried(&self.several(2..=3, part), &part(self)),
            13 => Type::Sum(Rc::new(part(self)), Rc::new(part(self))),
            14..=15 => Type::Tuple(self.several(2..=4, part)),
            16..=18 => {
                let labels: Vec<_> = LABELS.into_iter().filter(|_| self.chance(45)).collect();
                Type::Record(labels.into_iter().map(|label| (label, part(self))).collect())
            }
            _ => self.small_type(),
        }
    }

    fn small_type(&mut self) -> Type {
        match self.rng.u32(..24) {
            0..=2 => Type::Bool,
            3..=4 => Type::Unit,
            5..=6 => Type::String,
            7 if self.chance(40) => Type::Proc,
            8..=10 => self.some_datatype(Self::small_type).unwrap_or(Type::Int),
            15 if self.has_exceptions() => EXN,
            11..=14 => {
                let small = self.favourites.iter().filter(|ty| ty.to_string().len() < 32);
                self.rng.choice(small.cloned().collect::<Vec<_>>()).unwrap_or(Type::Int)
            }
            _ => Type::Int,
        }
    }

    pub(super) fn subtype(&mut self, ty: &Type) -> Type {
        self.shift(ty, Direction::Down)
    }

    pub(super) fn supertype(&mut self, ty: &Type) -> Type {
        self.shift(ty, Direction::Up)
    }

    /// Types of much the same shape, each of which may or may not be a subtype of another.
    pub fn similar_types<const N: usize>(mut self) -> [Type; N] {
        self.favourites.push(Type::Record(vec![('a', Type::Int), ('b', Type::Unit)]));
        let ty = self.new_type(3);
        std::array::from_fn(
            |index| if index + 1 < N { self.shift(&ty, Direction::Astray) } else { ty.clone() },
        )
    }

    fn shift(&mut self, ty: &Type, direction: Direction) -> Type {
        let opposite = match direction {
            Direction::Down => Direction::Up,
            Direction::Up => Direction::Down,
            Direction::Astray => Direction::Astray,
        };
        match ty {
            Type::Proc if direction != Direction::Up => Type::Unit,
            Type::Unit if direction != Direction::Down && self.chance(20) => Type::Proc,
            Type::Of(..) if direction == Direction::Astray => ty.map(|part| self.shift(part, direction)),
            Type::Function(parameter, result) => {
                self.shift(parameter, opposite).to(&self.shift(result, direction))
            }
            Type::Sum(..) | Type::Tuple(_) => ty.map(|part| self.shift(part, direction)),
            Type::Record(fields) => Type::Record(
                LABELS.iter().filter_map(|&label| self.shift_field(fields, label, direction)).collect(),
            ),
            _ => ty.clone(),
        }
    }

    fn shift_field(
        &mut self,
        fields: &[(char, Type)],
        label: char,
        direction: Direction,
    ) -> Option<(char, Type)> {
        let changes = self.chance(if direction == Direction::Astray { 15 } else { 35 });
        match fields.iter().find(|(name, _)| *name == label) {
            Some(_) if changes && direction != Direction::Down => None,
            Some((_, ty)) => Some((label, self.shift(ty, direction))),
            None => (changes && direction != Direction::Up)
                .then(|| (label, self.pick(&[Type::Int, Type::String]))),
        }
    }
}
