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
            Type::Open(_) => {
                let parts: Vec<_> = (0..count).map(|_| self.fresh()).collect();
                self.unify(ty, self.intern(build(&parts))).ok().map(|()| parts)
            }
            ref known => Some(known.parts()).filter(|parts| parts.len() == count && build(parts) == *known),
        }
    }

    /// The type of a record's field. An unknown becomes a record that has it.
    pub fn field(&mut self, record: TypeId, label: &str) -> Option<TypeId> {
        let record = self.resolve(record);
        if let Some(Unknown { state: State::AtLeast(_), .. }) = self.unknown(record) {
            self.settle(record);
        }
        match self.peek(record) {
            Type::Error => Some(record),
            known if let Some(field) = known.field(label) => Some(field),
            _ => {
                let field = self.fresh();
                let wanted = self.intern(Type::Record(vec![(label.into(), field)]));
                self.subtype(record, wanted).ok().map(|()| field)
            }
        }
    }

    /// The fields that an unknown record must have.
    pub fn fields_needed(&mut self, ty: TypeId) -> Option<TypeId> {
        let ty = self.resolve(ty);
        let State::Record { at_most, .. } = self.unknown(ty)?.state else { return None };
        Some(at_most)
    }

    /// The top of a type as it stands, taking an unknown's default without settling on it.
    pub fn peek(&mut self, ty: TypeId) -> &Type {
        let ty = self.resolve(ty);
        let default = self.unknown(ty).and_then(|unknown| self.default_of(unknown));
        &self.types[self.types.unfold(default.unwrap_or(ty))]
    }
}
