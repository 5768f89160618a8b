//! How each type is represented. Sums, lists, maybes and datatypes all become tagged objects.
//!
//! A small tuple or record lies flat in the object that holds it, and so does a constructor's argument:
//!
//! ```text
//! Node of {key: int, next: t}    ⟹    [Node | next, key]
//! (int * string) list            ⟹    [:: | string, tail, int]
//! ```
//!
//! Tuples and records have no identity, so no program can tell. The choice follows the type alone, where MLton's
//! deep-flatten follows the flow of values.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Lowering;
use crate::core::{Rep, Shape};
use crate::stack::with_room;
use crate::types::tree::{Side, Tag};
use crate::types::{ConstructorId, Name, Type, TypeId, Types};

/// A flat value is copied where a pointer would be shared, so only one with this many fields is flat anywhere.
const SMALL_PRODUCT: usize = 4;
/// A record that is a declared constructor's argument is seldom found anywhere else.
const SMALL_ARGUMENT: usize = 10;
/// Nothing is flat in a wider one, whose header might not be able to count the fields.
const WIDE_PRODUCT: usize = 1000;

#[derive(Default)]
pub struct Layouts {
    products: FxHashMap<TypeId, Rc<Product>>,
    sums: FxHashMap<TypeId, Rc<Sum>>,
}

/// Values laid out in one object.
pub struct Product {
    pub members: Vec<Member>,
    /// In memory order: traced ones first.
    pub fields: Vec<Rep>,
    pub traced_count: usize,
}

#[derive(Clone, Copy)]
pub struct Member {
    pub ty: TypeId,
    pub storage: Storage,
    /// How many fields the earlier members have.
    pub offset: Offset,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Storage {
    /// Its rep is unit.
    Nothing,
    Field(Rep),
    /// It is a product, whose fields are among those of the object.
    Flat,
}

/// A position among an object's traced fields, and one among the others.
#[derive(Clone, Copy, Default)]
pub struct Offset {
    pub traced: usize,
    pub plain: usize,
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
    /// Its members are the argument, or a list's head and tail.
    pub fields: Product,
}

impl Variant {
    pub fn has_fields(&self) -> bool {
        !self.fields.fields.is_empty()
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
            Type::Tuple(_) | Type::Record(_) if self.product(ty).fields.is_empty() => Rep::Unit,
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
        let product = Rc::new(with_room(|| self.arrange(&members, Self::is_small_product)));
        self.layouts.products.insert(ty, product.clone());
        product
    }

    /// One that holds a ref is not small: a copy would keep [`crate::passes`] from making that a mutable field.
    pub(super) fn is_small_product(&mut self, ty: TypeId) -> bool {
        let is_ref = |member: &Member| matches!(self.source.types[member.ty], Type::Ref(_));
        matches!(self.source.types[ty], Type::Tuple(_) | Type::Record(_)) && {
            let product = self.product(ty);
            (1..=SMALL_PRODUCT).contains(&product.fields.len()) && !product.members.iter().any(is_ref)
        }
    }

    fn is_flat_argument(&mut self, ty: TypeId) -> bool {
        match self.source.types[ty] {
            Type::Tuple(_) => true,
            Type::Record(_) => self.product(ty).fields.len() <= SMALL_ARGUMENT,
            _ => false,
        }
    }

    fn arrange(&mut self, types: &[TypeId], is_flat: fn(&mut Self, TypeId) -> bool) -> Product {
        let (mut members, mut traced, mut plain) = (Vec::new(), Vec::new(), Vec::new());
        for &ty in types {
            let (storage, reps) = match self.rep(ty) {
                Rep::Unit => (Storage::Nothing, Vec::new()),
                _ if types.len() <= WIDE_PRODUCT && is_flat(self, ty) => {
                    (Storage::Flat, self.product(ty).fields.clone())
                }
                rep => (Storage::Field(rep), vec![rep]),
            };
            members.push(Member { ty, storage, offset: Offset { traced: traced.len(), plain: plain.len() } });
            reps.into_iter().for_each(|rep| if rep.is_traced() { traced.push(rep) } else { plain.push(rep) });
        }
        Product { members, traced_count: traced.len(), fields: [traced, plain].concat() }
    }

    /// The layout of a sum, list, maybe or datatype.
    pub(super) fn sum(&mut self, ty: TypeId) -> Rc<Sum> {
        if let Some(known) = self.layouts.sums.get(&ty) {
            return known.clone();
        }
        let mut variants = self.variants(ty);
        let shape = Shape::of(variants.iter().map(Variant::has_fields));
        let mut in_tag_order: Vec<_> = variants.iter_mut().collect();
        in_tag_order.sort_by_key(|variant| variant.has_fields());
        for (tag, variant) in (0..).zip(in_tag_order) {
            variant.tag = tag;
        }
        let sum = Rc::new(Sum { variants, shape });
        self.layouts.sums.insert(ty, sum.clone());
        sum
    }

    fn variants(&mut self, ty: TypeId) -> Vec<Variant> {
        let types = &self.source.types;
        let mut built_in = |name: &str, argument, members: &[TypeId]| Variant {
            name: name.into(),
            tag: 0,
            argument,
            fields: self.arrange(members, Self::is_small_product),
        };
        match types[ty] {
            Type::Sum(left, right) => {
                vec![built_in("inl", Some(left), &[left]), built_in("inr", Some(right), &[right])]
            }
            Type::Maybe(item) => vec![built_in("nothing", None, &[]), built_in("just", Some(item), &[item])],
            Type::List(item) => vec![built_in("nil", None, &[]), built_in("::", None, &[item, ty])],
            Type::Data(datatype, _) => {
                let declared = |&id: &ConstructorId| {
                    let (name, argument) = (&types.constructors[id].name, types.constructors[id].argument);
                    let fields = self.arrange(argument.as_slice(), Self::is_flat_argument);
                    Variant { name: name.clone(), tag: 0, argument, fields }
                };
                types.datatypes[datatype].constructors.iter().map(declared).collect()
            }
            _ => unreachable!("only sums, maybes, lists and datatypes have variants"),
        }
    }
}
