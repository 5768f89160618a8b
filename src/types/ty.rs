//! Types as they stand once inference is over.

use std::ops::Index;
use std::rc::Rc;

use index_vec::{IndexVec, define_index_type};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::syntax::tree::Container;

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
    /// Left open by inference. No value of it is ever made. In a type that is only for showing, it can also
    /// be an [`Abbreviation`].
    Open(u32),
    /// Only in a rejected program.
    Error,
}

#[derive(Clone, Debug)]
pub struct Datatype {
    pub name: Name,
    /// In the order written.
    pub constructors: Vec<ConstructorId>,
}

#[derive(Clone, Debug)]
pub struct Constructor {
    pub name: Name,
    pub datatype: DatatypeId,
    /// Its place among the constructors of its datatype.
    pub position: u32,
    pub argument: Option<TypeId>,
}

/// A name that `type` gave. The checker carries it along so that messages can use it, and the typed tree
/// has none.
#[derive(Clone, Debug)]
pub struct Abbreviation {
    pub name: Name,
    pub definition: TypeId,
    /// The definition, with no abbreviation at its top.
    unfolded: TypeId,
}

/// Every type and datatype of one program.
#[derive(Clone, Debug, Default)]
pub struct Types {
    interned: IndexSet<Type, FxBuildHasher>,
    measures: IndexVec<TypeId, Measure>,
    /// Every [`Type::Open`] here has a lower number than this.
    open_count: u32,
    abbreviations: FxHashMap<TypeId, Abbreviation>,
    pub datatypes: IndexVec<DatatypeId, Datatype>,
    pub constructors: IndexVec<ConstructorId, Constructor>,
}

#[derive(Clone, Copy, Debug)]
struct Measure {
    size: u32,
    closed: bool,
    has_abbreviation: bool,
}

impl Type {
    /// The types directly inside this one, in order.
    pub fn parts(&self) -> Vec<TypeId> {
        match self {
            Self::Ref(part) | Self::Array(part) | Self::List(part) | Self::Maybe(part) => vec![*part],
            Self::Function(left, right) | Self::Sum(left, right) => vec![*left, *right],
            Self::Tuple(components) => components.clone(),
            Self::Record(fields) => fields.iter().map(|&(_, field)| field).collect(),
            Self::Int
            | Self::Bool
            | Self::Unit
            | Self::String
            | Self::Proc
            | Self::Data(_)
            | Self::Open(_)
            | Self::Error => Vec::new(),
        }
    }

    pub(super) fn map_parts(self, mut change: impl FnMut(TypeId) -> TypeId) -> Type {
        match self {
            Self::Ref(part) => Self::Ref(change(part)),
            Self::Array(part) => Self::Array(change(part)),
            Self::List(part) => Self::List(change(part)),
            Self::Maybe(part) => Self::Maybe(change(part)),
            Self::Function(argument, result) => Self::Function(change(argument), change(result)),
            Self::Sum(left, right) => Self::Sum(change(left), change(right)),
            Self::Tuple(components) => Self::Tuple(components.into_iter().map(change).collect()),
            Self::Record(fields) => {
                Self::Record(fields.into_iter().map(|(label, it)| (label, change(it))).collect())
            }
            Self::Int
            | Self::Bool
            | Self::Unit
            | Self::String
            | Self::Proc
            | Self::Data(_)
            | Self::Open(_)
            | Self::Error => self,
        }
    }

    pub(super) fn container(container: Container, content: TypeId) -> Type {
        match container {
            Container::Ref => Self::Ref(content),
            Container::Array => Self::Array(content),
            Container::List => Self::List(content),
            Container::Maybe => Self::Maybe(content),
        }
    }

    pub(super) fn as_container(&self) -> Option<(Container, TypeId)> {
        match *self {
            Self::Ref(content) => Some((Container::Ref, content)),
            Self::Array(content) => Some((Container::Array, content)),
            Self::List(content) => Some((Container::List, content)),
            Self::Maybe(content) => Some((Container::Maybe, content)),
            _ => None,
        }
    }

    /// The type of a record's field.
    pub fn field(&self, label: &str) -> Option<TypeId> {
        let Self::Record(fields) = self else { return None };
        fields.binary_search_by(|(other, _)| (**other).cmp(label)).ok().map(|index| fields[index].1)
    }
}

impl Types {
    pub fn intern(&mut self, ty: Type) -> TypeId {
        let (index, is_new) = self.interned.insert_full(ty);
        if is_new {
            let ty = &self.interned[index];
            let mut measure = Measure { size: 1, closed: true, has_abbreviation: false };
            if let Type::Open(number) = ty {
                measure.closed = false;
                self.open_count = self.open_count.max(number + 1);
            }
            for part in ty.parts() {
                measure.size = measure.size.saturating_add(self.measures[part].size);
                measure.closed &= self.measures[part].closed;
                measure.has_abbreviation |= self.measures[part].has_abbreviation;
            }
            self.measures.push(measure);
        }
        TypeId::new(index)
    }

    /// A new type that stands for `definition`, and is shown as `name`.
    pub(super) fn abbreviate(&mut self, name: Name, definition: TypeId) -> TypeId {
        let id = self.intern(Type::Open(self.open_count));
        self.measures[id] = Measure { has_abbreviation: true, ..self.measures[definition] };
        self.abbreviations.insert(id, Abbreviation { name, definition, unfolded: self.unfold(definition) });
        id
    }

    pub fn abbreviation(&self, id: TypeId) -> Option<&Abbreviation> {
        self.measures[id].has_abbreviation.then(|| self.abbreviations.get(&id))?
    }

    /// Looks through the abbreviations at the top of a type.
    pub fn unfold(&self, id: TypeId) -> TypeId {
        self.abbreviation(id).map_or(id, |abbreviation| abbreviation.unfolded)
    }

    pub(super) fn has_abbreviation(&self, id: TypeId) -> bool {
        self.measures[id].has_abbreviation
    }

    /// How many parts the type has when written out, counting itself.
    pub fn size(&self, id: TypeId) -> usize {
        self.measures[id].size as usize
    }

    /// Whether nothing in it is left open.
    pub fn is_closed(&self, id: TypeId) -> bool {
        self.measures[id].closed
    }

    pub(super) fn open_count(&self) -> u32 {
        self.open_count
    }
}

impl Index<TypeId> for Types {
    type Output = Type;

    fn index(&self, id: TypeId) -> &Type {
        &self.interned[id.index()]
    }
}
