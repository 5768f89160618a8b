//! Types as they stand once inference is over.

use std::ops::Index;
use std::rc::Rc;

use index_vec::{IndexVec, define_index_type};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::source::Span;

pub type Name = Rc<str>;

define_index_type! {
    /// Types are interned, so two types are equal exactly when their ids are.
    pub struct TypeId = u32;
}
define_index_type! { pub struct DatatypeId = u32; }
define_index_type! { pub struct ConstructorId = u32; }

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    Int,
    Bool,
    Unit,
    String,
    Proc,
    Ref(TypeId),
    Array(TypeId),
    List(TypeId),
    Maybe(TypeId),
    Function(TypeId, TypeId),
    Sum(TypeId, TypeId),
    /// Two or more components.
    Tuple(Vec<TypeId>),
    /// Sorted by label.
    Record(Vec<(Name, TypeId)>),
    Data(DatatypeId),
    /// Left open by inference. No value of it is ever made.
    Open(u32),
    /// Only in a rejected program.
    Error,
}

#[derive(Clone, Debug)]
pub struct Datatype {
    pub name: Name,
    pub span: Span,
    /// In the order written.
    pub constructors: Vec<ConstructorId>,
}

#[derive(Clone, Debug)]
pub struct Constructor {
    pub name: Name,
    pub span: Span,
    pub datatype: DatatypeId,
    /// Its place among the constructors of its datatype.
    pub position: u32,
    pub argument: Option<TypeId>,
}

/// Every type and datatype of one program.
#[derive(Clone, Debug, Default)]
pub struct Types {
    interned: IndexSet<Type, FxBuildHasher>,
    pub datatypes: IndexVec<DatatypeId, Datatype>,
    pub constructors: IndexVec<ConstructorId, Constructor>,
}

impl Types {
    pub fn intern(&mut self, ty: Type) -> TypeId {
        TypeId::new(self.interned.insert_full(ty).0)
    }
}

impl Index<TypeId> for Types {
    type Output = Type;

    fn index(&self, id: TypeId) -> &Type {
        &self.interned[id.index()]
    }
}
