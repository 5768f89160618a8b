//! How values are represented, and the constants among them.

use std::rc::Rc;

use index_vec::define_index_type;
use indexmap::IndexSet;
use num_bigint::BigInt;
use num_traits::ToPrimitive;
use rustc_hash::FxBuildHasher;

/// All that is left of a type after lowering.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Rep {
    /// Carries nothing. It is never stored, and Flat has no register for it.
    Unit,
    Bool,
    /// A plain 64-bit integer.
    Int,
    /// An integer under `--int big`: an immediate if it fits 63 bits, and otherwise an object.
    Big,
    /// An object, or an immediate constructor.
    Pointer,
}

impl Rep {
    /// Whether the collector must know where such values are.
    pub fn is_traced(self) -> bool {
        matches!(self, Self::Big | Self::Pointer)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Constant {
    Unit,
    Bool(bool),
    Int(i64),
    /// A [`Rep::Big`] that fits 63 bits.
    SmallBig(i64),
    /// A [`Rep::Big`] that does not.
    LargeBig(StaticId),
    /// The constructor with this tag, which has no fields.
    Immediate(u32),
    Object(StaticId),
}

impl Constant {
    /// Something of this rep, for a place whose value does not matter.
    pub fn zero(rep: Rep) -> Self {
        match rep {
            Rep::Unit => Self::Unit,
            Rep::Bool => Self::Bool(false),
            Rep::Int => Self::Int(0),
            Rep::Big => Self::SmallBig(0),
            Rep::Pointer => Self::Immediate(0),
        }
    }

    pub fn rep(self) -> Rep {
        match self {
            Self::Unit => Rep::Unit,
            Self::Bool(_) => Rep::Bool,
            Self::Int(_) => Rep::Int,
            Self::SmallBig(_) | Self::LargeBig(_) => Rep::Big,
            Self::Immediate(_) | Self::Object(_) => Rep::Pointer,
        }
    }

    /// The number, if it is one that needs no object. A bool counts as 0 or 1.
    pub fn as_int(self) -> Option<i64> {
        match self {
            Self::Bool(truth) => Some(truth.into()),
            Self::Int(number) | Self::SmallBig(number) => Some(number),
            _ => None,
        }
    }

    /// The word that stands for it, or the static object that the word points at.
    pub fn word(self) -> Result<i64, StaticId> {
        match self {
            Self::Unit => Ok(0),
            Self::Bool(truth) => Ok(truth.into()),
            Self::Int(number) => Ok(number),
            Self::SmallBig(number) => Ok(number << 1),
            Self::Immediate(tag) => Ok(i64::from(tag) << 1),
            Self::LargeBig(object) | Self::Object(object) => Err(object),
        }
    }
}

define_index_type! {
    pub struct StaticId = u32;
    DISPLAY_FORMAT = "static{}";
}

/// An object that is made at compile time and never changes.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Static {
    /// Traced fields come first.
    Fields {
        tag: u32,
        fields: Vec<Constant>,
    },
    String(Rc<str>),
    Big(BigInt),
}

impl Static {
    /// The tag and the fields, unless it is a string or an integer.
    pub fn fields(&self) -> Option<(u32, &[Constant])> {
        if let Self::Fields { tag, fields } = self { Some((*tag, fields)) } else { None }
    }

    pub fn as_string(&self) -> Option<&str> {
        if let Self::String(text) = self { Some(text) } else { None }
    }
}

/// A program's static objects, each after those that it points at.
#[derive(Clone, Debug, Default)]
pub struct Statics(IndexSet<Static, FxBuildHasher>);

impl Statics {
    pub fn intern(&mut self, object: Static) -> StaticId {
        StaticId::new(self.0.insert_full(object).0)
    }

    pub fn big(&mut self, number: &BigInt) -> Constant {
        match number.to_i64().filter(|small| small.checked_mul(2).is_some()) {
            Some(small) => Constant::SmallBig(small),
            None => Constant::LargeBig(self.intern(Static::Big(number.clone()))),
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = (StaticId, &Static)> {
        self.0.iter().enumerate().map(|(index, object)| (StaticId::new(index), object))
    }
}

impl std::ops::Index<StaticId> for Statics {
    type Output = Static;

    fn index(&self, id: StaticId) -> &Static {
        &self.0[id.index()]
    }
}
