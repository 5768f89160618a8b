//! How each type is represented. Sums, lists, maybes and datatypes all become tagged objects.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Lowering;
use crate::core::{Atom, Builder, End, Primitive, Rep, Shape};
use crate::stack::with_room;
use crate::types::tree::{Side, Tag};
use crate::types::{Name, Type, TypeId, Types};

#[derive(Default)]
pub struct Layouts {
    products: FxHashMap<TypeId, Rc<Product>>,
    sums: FxHashMap<TypeId, Rc<Sum>>,
}

/// Values laid out in one object: traced ones first, and units left out.
pub struct Product {
    pub members: Vec<Member>,
    pub field_count: usize,
}

#[derive(Clone, Copy)]
pub struct Member {
    pub ty: TypeId,
    rep: Rep,
    /// Its place in memory, unless its rep is unit.
    index: usize,
}

pub struct Sum {
    /// In the order written; `nil` and `nothing` are first.
    pub variants: Vec<Variant>,
    pub shape: Shape,
}

pub struct Variant {
    pub name: Name,
    pub tag: u32,
    pub argument: Option<TypeId>,
    /// A tuple's components are stored in the variant's own object.
    pub fields: Rc<Product>,
}

/// A value, or the tuple that is stored inside a variant's object.
#[derive(Clone, Copy)]
pub struct Place {
    object: Atom,
    inside: Option<u32>,
}

impl From<Atom> for Place {
    fn from(object: Atom) -> Self {
        Self { object, inside: None }
    }
}

impl Place {
    /// The fields of an object that is known to be this variant.
    pub fn inside(object: Atom, variant: &Variant) -> Self {
        Self { object, inside: Some(variant.tag) }
    }
}

pub const NIL: usize = 0;
pub const CONS: usize = 1;

pub fn position_of_side(side: Side) -> usize {
    usize::from(side == Side::Right)
}

pub fn position_of_tag(tag: Tag, types: &Types) -> usize {
    match tag {
        Tag::Nil | Tag::Nothing => 0,
        Tag::Just => 1,
        Tag::Declared(constructor) => types.constructors[constructor].position as usize,
    }
}

/// The place of a label among the sorted labels of a record type.
pub fn position_of_label(label: &str, record: &Type) -> usize {
    let Type::Record(fields) = record else { unreachable!("only a record has labels") };
    fields.partition_point(|(name, _)| **name < *label)
}

impl Lowering<'_> {
    pub(super) fn rep(&mut self, ty: TypeId) -> Rep {
        match self.source.types[ty] {
            Type::Variable(_) | Type::Open(_) | Type::Error => unreachable!("monomorphisation missed a type"),
            Type::Int => self.int_rep(),
            Type::Bool => Rep::Bool,
            Type::Unit | Type::Proc => Rep::Unit,
            Type::Tuple(_) | Type::Record(_) if self.product(ty).field_count == 0 => Rep::Unit,
            Type::Tuple(_) | Type::Record(_) | Type::String | Type::Function(..) => Rep::Pointer,
            Type::Ref(_) | Type::Array(_) => Rep::Pointer,
            Type::Sum(..) | Type::List(_) | Type::Maybe(_) | Type::Data(_, _) => Rep::Pointer,
        }
    }

    /// The layout of a tuple or record type.
    pub(super) fn product(&mut self, ty: TypeId) -> Rc<Product> {
        if let Some(known) = self.layouts.products.get(&ty) {
            return known.clone();
        }
        let members = match &self.source.types[ty] {
            Type::Tuple(components) => components.clone(),
            Type::Record(fields) => fields.iter().map(|field| field.1).collect(),
            _ => unreachable!("only tuples and records are products"),
        };
        let product = with_room(|| self.arrange(&members));
        self.layouts.products.insert(ty, product.clone());
        product
    }

    fn arrange(&mut self, types: &[TypeId]) -> Rc<Product> {
        let mut members: Vec<_> =
            types.iter().map(|&ty| Member { ty, rep: self.rep(ty), index: 0 }).collect();
        let mut stored: Vec<_> = members.iter_mut().filter(|member| member.rep != Rep::Unit).collect();
        stored.sort_by_key(|member| !member.rep.is_traced());
        let field_count = stored.len();
        for (index, member) in stored.into_iter().enumerate() {
            member.index = index;
        }
        Rc::new(Product { members, field_count })
    }

    /// The layout of a sum, list, maybe or datatype.
    pub(super) fn sum(&mut self, ty: TypeId) -> Rc<Sum> {
        if let Some(known) = self.layouts.sums.get(&ty) {
            return known.clone();
        }
        let mut variants = self.variants(ty);
        let shape = Shape::of(variants.iter().map(|variant| variant.fields.field_count > 0));
        let mut in_tag_order: Vec<_> = variants.iter_mut().collect();
        in_tag_order.sort_by_key(|variant| variant.fields.field_count > 0);
        for (tag, variant) in (0..).zip(in_tag_order) {
            variant.tag = tag;
        }
        let sum = Rc::new(Sum { variants, shape });
        self.layouts.sums.insert(ty, sum.clone());
        sum
    }

    fn variants(&mut self, ty: TypeId) -> Vec<Variant> {
        let types = &self.source.types;
        let declared: Vec<(Name, _)> = match types[ty] {
            Type::Sum(left, right) => vec![("inl".into(), Some(left)), ("inr".into(), Some(right))],
            Type::Maybe(item) => vec![("nothing".into(), None), ("just".into(), Some(item))],
            Type::List(item) => {
                let cons =
                    Variant { name: "::".into(), tag: 0, argument: None, fields: self.arrange(&[item, ty]) };
                return vec![self.variant("nil".into(), None), cons];
            }
            Type::Data(datatype, _) => (types.datatypes[datatype].constructors.iter())
                .map(|&id| (types.constructors[id].name.clone(), types.constructors[id].argument))
                .collect(),
            _ => unreachable!("only sums, maybes, lists and datatypes have variants"),
        };
        declared.into_iter().map(|(name, argument)| self.variant(name, argument)).collect()
    }

    fn variant(&mut self, name: Name, argument: Option<TypeId>) -> Variant {
        let fields = match self.tuple_type(argument) {
            Some(tuple) => self.product(tuple),
            None => self.arrange(argument.as_slice()),
        };
        Variant { name, tag: 0, argument, fields }
    }

    fn tuple_type(&self, ty: Option<TypeId>) -> Option<TypeId> {
        ty.filter(|&ty| matches!(self.source.types[ty], Type::Tuple(_)))
    }

    /// A tuple or record, from its members in the type's order.
    pub(super) fn make_product(&mut self, product: &Product, members: &[Atom]) -> Atom {
        if product.field_count == 0 { Atom::UNIT } else { self.make_object(0, product, members) }
    }

    pub(super) fn make_object(&mut self, tag: u32, product: &Product, members: &[Atom]) -> Atom {
        let mut fields = vec![Atom::UNIT; product.field_count];
        for (member, &value) in product.members.iter().zip(members) {
            if member.rep != Rep::Unit {
                fields[member.index] = value;
            }
        }
        self.construct(tag, fields)
    }

    pub(super) fn make_variant(&mut self, variant: &Variant, argument: Place) -> Atom {
        let members = match self.tuple_type(variant.argument) {
            Some(_) => self.members(argument, &variant.fields),
            None => vec![argument.object],
        };
        self.make_object(variant.tag, &variant.fields, &members)
    }

    pub(super) fn member(&mut self, product: Place, member: Member) -> Atom {
        if member.rep == Rep::Unit {
            return Atom::UNIT;
        }
        self.field(member.rep, product.object, product.inside.unwrap_or(0), member.index)
    }

    pub(super) fn members(&mut self, place: Place, product: &Product) -> Vec<Atom> {
        product.members.iter().map(|&member| self.member(place, member)).collect()
    }

    /// The member of a product type at `position` in the type's order.
    pub(super) fn project(&mut self, product: Place, ty: TypeId, position: usize) -> Atom {
        let member = self.product(ty).members[position];
        self.member(product, member)
    }

    /// The value at a place, which is a new tuple if the place is inside a variant.
    pub(super) fn fetch(&mut self, place: Place, ty: TypeId) -> Atom {
        if place.inside.is_none() {
            return place.object;
        }
        let product = self.product(ty);
        let members = self.members(place, &product);
        self.make_product(&product, &members)
    }

    /// Part of an object that is known to be this variant: its argument, or a list's head (0) or tail (1).
    pub(super) fn payload(&mut self, object: Atom, variant: &Variant, position: usize) -> Place {
        let inside = Place::inside(object, variant);
        match self.tuple_type(variant.argument) {
            Some(_) => inside,
            None => self.member(inside, variant.fields.members[position]).into(),
        }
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
