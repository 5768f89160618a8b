//! Arrays. One of small tuples or records is an object with a column for each field, so a write allocates nothing.
//!
//! ```text
//! (int * string) array    ⟹    [ string array, int array ]
//! ```

use super::Lowering;
use super::place::{Holder, Place};
use super::store::storable;
use crate::core::{Atom, Builder, Constant, Primitive, Rep, Service};
use crate::execution::Cause;
use crate::types::tree::Comparison;
use crate::types::{Type, TypeId};

/// In each of these, `ty` is the type of the array.
impl Lowering<'_> {
    pub(super) fn new_array(&mut self, size: Atom, value: Atom, ty: TypeId) -> Atom {
        let size = self.narrow(size);
        let is_non_negative = self.compare_with_zero(Comparison::GreaterOrEqual, size);
        self.require(is_non_negative, Cause::NegativeArraySize);
        let row = self.row(value, ty);
        self.fill_columns(size, row, ty)
    }

    pub(super) fn empty_array(&mut self, ty: TypeId) -> Atom {
        let element = self.element_type(ty);
        let reps =
            if self.has_columns(ty) { self.product(element).fields.clone() } else { vec![self.rep(element)] };
        let row = reps.into_iter().map(|rep| storable(Constant::zero(rep).into())).collect();
        self.fill_columns(Atom::int(0), row, ty)
    }

    fn fill_columns(&mut self, size: Atom, row: Vec<Atom>, ty: TypeId) -> Atom {
        let columns: Vec<_> = row
            .into_iter()
            .map(|value| self.primitive(Rep::Pointer, Primitive::NewArray, [size, value]))
            .collect();
        if self.has_columns(ty) { self.construct(0, columns) } else { columns[0] }
    }

    pub(super) fn read_element(&mut self, array: Atom, index: Atom, ty: TypeId) -> Atom {
        let index = self.checked_index(array, index, ty);
        let element = self.element(array, index, ty);
        self.fetch(element)
    }

    pub(super) fn write_element(&mut self, array: Atom, index: Atom, value: Atom, ty: TypeId) {
        let index = self.checked_index(array, index, ty);
        for (position, field) in self.row(value, ty).into_iter().enumerate() {
            let column = self.column(array, position, ty);
            self.note_write(Service::NoteElement, vec![column, index]);
            self.primitive(Rep::Unit, Primitive::SetElement, [column, index, field]);
        }
    }

    /// At an int that is in bounds.
    pub(super) fn element(&mut self, array: Atom, index: Atom, ty: TypeId) -> (Place, TypeId) {
        let element = self.element_type(ty);
        if self.has_columns(ty) {
            return (Place::whole(Holder::Row { columns: array, index }, &self.product(element)), element);
        }
        let rep = self.rep(element);
        (self.load(rep, Primitive::GetElement, vec![array, index]).into(), element)
    }

    /// The object that has the array's length and its identity.
    pub(super) fn first_column(&mut self, array: Atom, ty: TypeId) -> Atom {
        self.column(array, 0, ty)
    }

    fn column(&mut self, array: Atom, position: usize, ty: TypeId) -> Atom {
        if self.has_columns(ty) { self.field(Rep::Pointer, array, 0, position) } else { array }
    }

    /// What each column holds of an element.
    fn row(&mut self, value: Atom, ty: TypeId) -> Vec<Atom> {
        if self.has_columns(ty) {
            self.fields(value.into(), self.element_type(ty))
        } else {
            vec![storable(value)]
        }
    }

    fn checked_index(&mut self, array: Atom, index: Atom, ty: TypeId) -> Atom {
        self.yield_point();
        let (column, index) = (self.first_column(array, ty), self.narrow(index));
        let in_bounds = self.primitive(Rep::Bool, Primitive::InBounds, [column, index]);
        self.require(in_bounds, Cause::IndexOutOfRange);
        index
    }

    fn has_columns(&mut self, ty: TypeId) -> bool {
        self.is_small_product(self.element_type(ty))
    }

    fn element_type(&self, ty: TypeId) -> TypeId {
        let Type::Array(element) = self.source.types[ty] else { unreachable!("only an array has elements") };
        element
    }
}
