//! Making objects and taking them apart, by the layouts of [`super::layout`].
//!
//! A flat tuple or record is looked at where it lies. Only [`Lowering::fetch`] makes an object of it, and the
//! simplifier removes that again if nothing but its fields are used.

use super::Lowering;
use super::layout::{Offset, Product, Storage, Sum, Variant};
use crate::core::{Atom, Builder, End, Primitive, Rep};
use crate::types::TypeId;

#[derive(Clone, Copy)]
pub enum Place {
    Value(Atom),
    /// A tuple or record whose fields start at this offset.
    Flat(Holder, Offset),
}

#[derive(Clone, Copy)]
pub enum Holder {
    Object {
        object: Atom,
        tag: u32,
    },
    /// An element of an array that has a column for each field.
    Row {
        columns: Atom,
        index: Atom,
    },
}

impl From<Atom> for Place {
    fn from(value: Atom) -> Self {
        Self::Value(value)
    }
}

impl Place {
    pub fn whole(holder: Holder, product: &Product) -> Self {
        Self::Flat(holder, Offset { traced: 0, plain: product.traced_count })
    }

    /// The fields of an object that is known to be this variant.
    pub fn inside(object: Atom, variant: &Variant) -> Self {
        Self::whole(Holder::Object { object, tag: variant.tag }, &variant.fields)
    }

    fn open(self, product: &Product) -> (Holder, Offset) {
        match self {
            Self::Value(object) => Self::whole(Holder::Object { object, tag: 0 }, product).open(product),
            Self::Flat(holder, start) => (holder, start),
        }
    }
}

impl Lowering<'_> {
    /// A tuple or record, from its members in the type's order.
    pub(super) fn make_product(&mut self, product: &Product, members: &[Atom]) -> Atom {
        if product.fields.is_empty() { Atom::UNIT } else { self.make_object(0, product, members) }
    }

    pub(super) fn make_variant(&mut self, variant: &Variant, members: &[Atom]) -> Atom {
        self.make_object(variant.tag, &variant.fields, members)
    }

    fn make_object(&mut self, tag: u32, product: &Product, members: &[Atom]) -> Atom {
        let mut fields = Vec::new();
        for (member, &value) in product.members.iter().zip(members) {
            match member.storage {
                Storage::Nothing => {}
                Storage::Field(_) => fields.push(value),
                Storage::Flat => fields.extend(self.fields(value.into(), member.ty)),
            }
        }
        self.pack(tag, fields)
    }

    /// All the fields of a tuple or record, in memory order.
    pub(super) fn fields(&mut self, place: Place, ty: TypeId) -> Vec<Atom> {
        let product = self.product(ty);
        let (holder, start) = place.open(&product);
        let indices = (start.traced..).take(product.traced_count).chain(start.plain..);
        product.fields.iter().zip(indices).map(|(&rep, index)| self.load_field(holder, index, rep)).collect()
    }

    pub(super) fn member(&mut self, place: Place, product: &Product, position: usize) -> Place {
        let ((holder, start), member) = (place.open(product), product.members[position]);
        let at =
            Offset { traced: start.traced + member.offset.traced, plain: start.plain + member.offset.plain };
        match member.storage {
            Storage::Nothing => Atom::UNIT.into(),
            Storage::Field(rep) => {
                self.load_field(holder, if rep.is_traced() { at.traced } else { at.plain }, rep).into()
            }
            Storage::Flat => Place::Flat(holder, at),
        }
    }

    fn load_field(&mut self, holder: Holder, position: usize, rep: Rep) -> Atom {
        match holder {
            Holder::Object { object, tag } => self.field(rep, object, tag, position),
            Holder::Row { columns, index } => {
                let column = self.field(Rep::Pointer, columns, 0, position);
                self.primitive(rep, Primitive::GetElement, [column, index])
            }
        }
    }

    pub(super) fn fetch(&mut self, (place, ty): (Place, TypeId)) -> Atom {
        match place {
            Place::Value(value) => value,
            Place::Flat(..) => {
                let fields = self.fields(place, ty);
                self.construct(0, fields)
            }
        }
    }

    /// The member of a tuple or record at `position` in the type's order.
    pub(super) fn component(&mut self, (place, ty): (Place, TypeId), position: usize) -> (Place, TypeId) {
        let product = self.product(ty);
        (self.member(place, &product, position), product.members[position].ty)
    }

    pub(super) fn project(&mut self, product: Atom, ty: TypeId, position: usize) -> Atom {
        let component = self.component((product.into(), ty), position);
        self.fetch(component)
    }

    /// Part of an object that is known to be this variant: its argument, or a list's head (0) or tail (1).
    pub(super) fn payload(&mut self, object: Atom, variant: &Variant, position: usize) -> (Place, TypeId) {
        let place = self.member(Place::inside(object, variant), &variant.fields, position);
        (place, variant.fields.members[position].ty)
    }

    /// Switches on a value's variant, and gives `arm` the position of each.
    pub(super) fn each_variant(
        &mut self,
        value: Atom,
        sum: &Sum,
        mut arm: impl FnMut(&mut Self, usize) -> End,
    ) -> End {
        let mut positions: Vec<_> = (0..sum.variants.len()).collect();
        positions.sort_by_key(|&position| sum.variants[position].tag);
        self.each_tag(value, sum.shape, |this, tag| arm(this, positions[tag as usize]))
    }

    pub(super) fn tag(&mut self, object: Atom, sum: &Sum) -> Atom {
        self.primitive(Rep::Int, Primitive::Tag(sum.shape), [object])
    }
}
