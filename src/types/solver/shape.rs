//! Taking types apart. An unknown is given the shape asked for, and an erroneous type has every shape.

use super::{Solver, State, Unknown};
use crate::syntax::tree::Container;
use crate::types::{Type, TypeId};

impl Solver {
    pub fn as_container(&mut self, ty: TypeId, container: Container) -> Option<TypeId> {
        Some(self.parts(ty, 1, |parts| Type::container(container, parts[0]))?[0])
    }

    pub fn as_function(&mut self, ty: TypeId) -> Option<(TypeId, TypeId)> {
        self.parts(ty, 2, |parts| Type::Function(parts[0], parts[1])).map(|parts| (parts[0], parts[1]))
    }

    pub fn as_sum(&mut self, ty: TypeId) -> Option<(TypeId, TypeId)> {
        self.parts(ty, 2, |parts| Type::Sum(parts[0], parts[1])).map(|parts| (parts[0], parts[1]))
    }

    pub fn as_tuple(&mut self, ty: TypeId, width: usize) -> Option<Vec<TypeId>> {
        self.parts(ty, width, |parts| Type::Tuple(parts.to_vec()))
    }

    /// The `count` types from which `build` makes `ty`.
    fn parts(&mut self, ty: TypeId, count: usize, build: impl Fn(&[TypeId]) -> Type) -> Option<Vec<TypeId>> {
        let ty = self.settle(ty);
        match self.types[ty] {
            Type::Error => Some(vec![ty; count]),
            Type::Open(number) => {
                let parts: Vec<_> = (0..count).map(|_| self.fresh()).collect();
                let shape = self.intern(build(&parts));
                self.set(number, State::Solved(shape));
                Some(parts)
            }
            ref known => Some(known.parts()).filter(|parts| parts.len() == count && build(parts) == *known),
        }
    }

    /// The top of a type as it stands, taking an unknown's lower bound without settling on it.
    pub fn peek(&mut self, ty: TypeId) -> &Type {
        let ty = self.resolve(ty);
        match self.unknown(ty) {
            Some(Unknown { state: State::AtLeast(bound), .. }) => &self.types[self.types.unfold(bound)],
            _ => &self.types[ty],
        }
    }
}
