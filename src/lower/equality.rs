//! Structural equality, as one generated function for each type that is too large to compare where it stands.
//!
//! ```text
//! fn equal(xs, ys) = if xs and ys are one word then true
//!                    else if xs or ys is nil then false
//!                    else if head(xs) <> head(ys) then false else tail equal(tail(xs), tail(ys))
//! ```
//!
//! The fields that need no call go first, and the last call is a tail call, so a list's length takes no stack.

use rustc_hash::FxHashMap;

use super::layout::{Member, Product};
use super::place::Place;
use super::{Destination, Lowering, jump};
use crate::core::{Atom, Builder, Constant, End, Label, Primitive, Rep, Statement, Variable};
use crate::source::Span;
use crate::stack::with_room;
use crate::types::tree::Comparison;
use crate::types::{Type, TypeId};

/// A tuple or record whose type has no more parts than this is compared field by field where it stands.
const LARGEST_INLINE: usize = 12;

#[derive(Default)]
pub struct Comparers {
    names: FxHashMap<TypeId, Variable>,
    undefined: Vec<TypeId>,
}

/// Two values that a comparer is to be called on.
type Call = ([Atom; 2], TypeId);

/// How two values are compared.
enum Method {
    /// As numbers, bools, strings or units.
    Operator,
    /// They are equal only if they are the same word.
    Identity,
    Fields,
    Call,
}

impl Lowering<'_> {
    /// A comparison that the program makes, of two values of type `ty`.
    pub(super) fn compare_values(&mut self, operator: Comparison, values: [Atom; 2], ty: TypeId) -> Atom {
        if let Method::Operator = self.method(values, ty) {
            return self.compare(operator, values[0], values[1]);
        }
        let equal = self.equal(values, ty);
        if operator == Comparison::Equal { equal } else { self.not(equal) }
    }

    fn method(&mut self, values: [Atom; 2], ty: TypeId) -> Method {
        let is_immediate = |value: &Atom| matches!(value, Atom::Constant(Constant::Immediate(_)));
        match self.source.types[ty] {
            Type::Int | Type::Bool | Type::String | Type::Unit | Type::Proc => Method::Operator,
            Type::Ref(_) | Type::Array(_) => Method::Identity,
            Type::Tuple(_) | Type::Record(_) if self.rep(ty) == Rep::Unit => Method::Operator,
            Type::Tuple(_) | Type::Record(_) if self.source.types.size(ty) <= LARGEST_INLINE => {
                Method::Fields
            }
            Type::Tuple(_) | Type::Record(_) => Method::Call,
            Type::Sum(..) | Type::List(_) | Type::Maybe(_) | Type::Data(..) => {
                let is_word = values.iter().any(is_immediate) || self.sum(ty).shape.objects == 0;
                if is_word { Method::Identity } else { Method::Call }
            }
            Type::Function(..) => unreachable!("a function has no equality"),
            Type::Variable(_) | Type::Open(_) | Type::Error => unreachable!("monomorphisation missed a type"),
        }
    }

    fn equal(&mut self, values: [Atom; 2], ty: TypeId) -> Atom {
        match self.method(values, ty) {
            Method::Operator => self.compare(Comparison::Equal, values[0], values[1]),
            Method::Identity if matches!(self.source.types[ty], Type::Array(_)) => {
                let columns = values.map(|array| self.first_column(array, ty));
                self.identical(columns)
            }
            Method::Identity => self.identical(values),
            Method::Fields => self.join_value(Rep::Bool, |this, done| {
                let product = this.product(ty);
                this.equal_fields(values.map(Place::from), &product, Destination::Jump(done))
            }),
            Method::Call => {
                let comparer = self.comparer(ty);
                self.call(Rep::Bool, comparer, values)
            }
        }
    }

    fn identical(&mut self, values: [Atom; 2]) -> Atom {
        self.primitive(Rep::Bool, Primitive::Compare(Comparison::Equal), values)
    }

    fn equal_fields(&mut self, places: [Place; 2], product: &Product, destination: Destination) -> End {
        self.join(|this, differ| {
            let mut calls = Vec::new();
            this.compare_simple_fields(places, product, differ, &mut calls);
            let Some((last, last_type)) = calls.pop() else { return destination.deliver(Atom::bool(true)) };
            calls.into_iter().for_each(|(values, ty)| this.unless_equal(values, ty, differ));
            match destination {
                Destination::Return => End::tail_call(this.comparer(last_type), last),
                Destination::Jump(_) => destination.deliver(this.equal(last, last_type)),
            }
        });
        destination.deliver(Atom::bool(false))
    }

    /// Leaves the other fields in `calls`.
    fn compare_simple_fields(
        &mut self,
        places: [Place; 2],
        product: &Product,
        differ: Label,
        calls: &mut Vec<Call>,
    ) {
        for (position, &Member { ty, .. }) in product.members.iter().enumerate() {
            let members = places.map(|place| self.member(place, product, position));
            let [Place::Value(left), Place::Value(right)] = members else {
                self.compare_product(members, ty, differ, calls);
                continue;
            };
            match self.method([left, right], ty) {
                Method::Operator | Method::Identity => self.unless_equal([left, right], ty, differ),
                Method::Fields => self.compare_product(members, ty, differ, calls),
                Method::Call => calls.push(([left, right], ty)),
            }
        }
    }

    fn compare_product(&mut self, places: [Place; 2], ty: TypeId, differ: Label, calls: &mut Vec<Call>) {
        let product = self.product(ty);
        with_room(|| self.compare_simple_fields(places, &product, differ, calls));
    }

    fn unless_equal(&mut self, values: [Atom; 2], ty: TypeId, differ: Label) {
        let equal = self.equal(values, ty);
        self.join(|this, next| this.branch(equal, |_| jump(next), |_| jump(differ)));
    }

    fn comparer(&mut self, ty: TypeId) -> Variable {
        *self.comparers.names.entry(ty).or_insert_with(|| {
            self.comparers.undefined.push(ty);
            self.code.tables.named(Rep::Pointer, "equal".into())
        })
    }

    pub(super) fn define_comparers(&mut self) {
        self.code.span = Span::default();
        let mut functions = Vec::new();
        while let Some(ty) = self.comparers.undefined.pop() {
            let parameters = [(); 2].map(|()| self.code.tables.variable(Rep::Pointer));
            let (name, values) = (self.comparers.names[&ty], parameters.map(Atom::from));
            functions.push(self.function(name, parameters.into(), Rep::Bool, |this| {
                if matches!(this.source.types[ty], Type::Tuple(_) | Type::Record(_)) {
                    let product = this.product(ty);
                    return this.equal_fields(values.map(Place::from), &product, Destination::Return);
                }
                let identical = this.identical(values);
                this.branch(
                    identical,
                    |_| End::Return(Atom::bool(true)),
                    |this| this.equal_variants(values, ty),
                )
            }));
        }
        if !functions.is_empty() {
            self.push(Statement::Functions { functions, recursive: true });
        }
    }

    /// The values are known not to be the same word.
    fn equal_variants(&mut self, values: [Atom; 2], ty: TypeId) -> End {
        let (sum, differ) = (self.sum(ty), |_: &mut Self| End::Return(Atom::bool(false)));
        self.each_variant(values[0], &sum, |this, position| {
            let variant = &sum.variants[position];
            if !variant.has_fields() {
                return differ(this);
            }
            let (is_same_variant, places) =
                (this.is_variant(values[1], ty, position), values.map(|value| Place::inside(value, variant)));
            this.branch(
                is_same_variant,
                |this| this.equal_fields(places, &variant.fields, Destination::Return),
                differ,
            )
        })
    }
}
