//! Types as they stand once inference is over.

use std::cell::{Cell, RefCell};
use std::fmt;
use std::ops::Index;
use std::rc::Rc;

use elsa::FrozenVec;
use index_vec::{IndexVec, define_index_type};
use rustc_hash::FxHashMap;

use crate::runtime::cause::Cause;
use crate::syntax::tree::Container;

pub type Name = Rc<str>;

define_index_type! {
    /// Types are interned, so two types are equal exactly when their ids are.
    pub struct TypeId = u32;
}
define_index_type! { pub struct DatatypeId = u32; }
define_index_type! { pub struct ConstructorId = u32; }
define_index_type! { pub struct TypeVariableId = u32; }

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
    /// A datatype, with an argument for each of its parameters.
    Data(DatatypeId, Vec<TypeId>),
    /// Stands for any type: a generic of a polymorphic binding, or a parameter of a declared type.
    Variable(TypeVariableId),
    /// Left open by inference. No value of it is ever made. In a type that is only for showing, it can also
    /// be an [`Abbreviation`].
    Open(u32),
    /// Only in a rejected program.
    Error,
}

#[derive(Clone, Debug)]
pub struct TypeVariable {
    /// As written, with its quotes. One that inference made has none.
    pub name: Option<Name>,
    /// It stands only for types that have equality.
    pub has_equality: bool,
}

/// The type variables that a binding is polymorphic in, or that a declared type takes.
pub type Generics = Rc<[TypeVariableId]>;

#[derive(Clone, Debug)]
pub struct Datatype {
    pub name: Name,
    pub parameters: Generics,
    /// In the order written.
    pub constructors: Vec<ConstructorId>,
}

#[derive(Clone, Debug)]
pub struct Constructor {
    pub name: Name,
    pub datatype: DatatypeId,
    /// Its place among the constructors of its datatype.
    pub position: u32,
    /// In terms of its datatype's parameters.
    pub argument: Option<TypeId>,
}

/// `exn` is a datatype that stays open: each `exception` adds a constructor to it.
pub const EXN: DatatypeId = DatatypeId::from_raw_unchecked(0);

/// What `try` catches apart from declared exceptions. They are the first constructors of `exn`, with names that
/// no pattern can spell.
pub const FAILURES: [Cause; 6] = [
    Cause::UncaughtRaise,
    Cause::DivisionByZero,
    Cause::IndexOutOfRange,
    Cause::NegativeArraySize,
    Cause::EmptyList,
    Cause::NoIntegerToRead,
];

impl ConstructorId {
    pub fn of_failure(cause: Cause) -> Option<Self> {
        FAILURES.iter().position(|&failure| failure == cause).map(Self::new)
    }

    pub fn as_failure(self) -> Option<Cause> {
        FAILURES.get(self.index()).copied()
    }
}

/// A name that `type` gave. The checker carries it along so that messages can use it, and the typed tree
/// has none.
#[derive(Clone, Debug)]
pub struct Abbreviation {
    pub name: Name,
    pub arguments: Vec<TypeId>,
    pub definition: TypeId,
    /// The definition, with no abbreviation at its top.
    unfolded: TypeId,
}

/// Every type and datatype of one program. Interning only appends, so it needs no exclusive access: the
/// rules make the instances of polymorphic types as they run.
#[derive(Clone)]
pub struct Types {
    interned: FrozenVec<Box<(Type, Measure)>>,
    ids: RefCell<FxHashMap<Type, TypeId>>,
    /// Every [`Type::Open`] here has a lower number than this.
    open_count: Cell<u32>,
    abbreviations: FxHashMap<TypeId, Abbreviation>,
    pub variables: IndexVec<TypeVariableId, TypeVariable>,
    pub datatypes: IndexVec<DatatypeId, Datatype>,
    pub constructors: IndexVec<ConstructorId, Constructor>,
}

#[derive(Clone, Copy)]
struct Measure {
    size: u32,
    closed: bool,
    has_variable: bool,
    has_abbreviation: bool,
}

impl Type {
    /// The types directly inside this one, in order.
    pub fn parts(&self) -> Vec<TypeId> {
        match self {
            Self::Ref(part) | Self::Array(part) | Self::List(part) | Self::Maybe(part) => vec![*part],
            Self::Function(left, right) | Self::Sum(left, right) => vec![*left, *right],
            Self::Tuple(parts) | Self::Data(_, parts) => parts.clone(),
            Self::Record(fields) => fields.iter().map(|&(_, field)| field).collect(),
            Self::Int
            | Self::Bool
            | Self::Unit
            | Self::String
            | Self::Proc
            | Self::Variable(_)
            | Self::Open(_)
            | Self::Error => Vec::new(),
        }
    }

    pub fn map_parts(self, mut change: impl FnMut(TypeId) -> TypeId) -> Type {
        match self {
            Self::Ref(part) => Self::Ref(change(part)),
            Self::Array(part) => Self::Array(change(part)),
            Self::List(part) => Self::List(change(part)),
            Self::Maybe(part) => Self::Maybe(change(part)),
            Self::Function(argument, result) => Self::Function(change(argument), change(result)),
            Self::Sum(left, right) => Self::Sum(change(left), change(right)),
            Self::Tuple(components) => Self::Tuple(components.into_iter().map(change).collect()),
            Self::Data(id, arguments) => Self::Data(id, arguments.into_iter().map(change).collect()),
            Self::Record(fields) => {
                Self::Record(fields.into_iter().map(|(label, it)| (label, change(it))).collect())
            }
            Self::Int
            | Self::Bool
            | Self::Unit
            | Self::String
            | Self::Proc
            | Self::Variable(_)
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

    pub fn as_container(&self) -> Option<(Container, TypeId)> {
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
    pub fn intern(&self, ty: Type) -> TypeId {
        if let Some(&known) = self.ids.borrow().get(&ty) {
            return known;
        }
        let (closed, has_variable) = (!matches!(ty, Type::Open(_)), matches!(ty, Type::Variable(_)));
        let mut measure = Measure { size: 1, closed, has_variable, has_abbreviation: false };
        for part in ty.parts().into_iter().map(|part| self.measure(part)) {
            measure.size = measure.size.saturating_add(part.size);
            measure.closed &= part.closed;
            measure.has_variable |= part.has_variable;
            measure.has_abbreviation |= part.has_abbreviation;
        }
        self.add(ty, measure)
    }

    fn add(&self, ty: Type, measure: Measure) -> TypeId {
        if let Type::Open(number) = ty {
            self.open_count.set(self.open_count.get().max(number + 1));
        }
        let id = TypeId::new(self.interned.len());
        self.ids.borrow_mut().insert(ty.clone(), id);
        self.interned.push(Box::new((ty, measure)));
        id
    }

    fn measure(&self, id: TypeId) -> Measure {
        self.interned[id.index()].1
    }

    pub fn exn(&self) -> TypeId {
        self.intern(Type::Data(EXN, Vec::new()))
    }

    pub fn add_constructor(
        &mut self,
        datatype: DatatypeId,
        name: Name,
        argument: Option<TypeId>,
    ) -> ConstructorId {
        let position = self.datatypes[datatype].constructors.len() as u32;
        let id = self.constructors.push(Constructor { name, datatype, position, argument });
        self.datatypes[datatype].constructors.push(id);
        id
    }

    /// A new type that stands for `definition`, and is shown as `name` after its `arguments`.
    pub(super) fn abbreviate(&mut self, name: Name, arguments: Vec<TypeId>, definition: TypeId) -> TypeId {
        let measure = Measure { has_abbreviation: true, ..self.measure(definition) };
        let id = self.add(Type::Open(self.open_count.get()), measure);
        let unfolded = self.unfold(definition);
        self.abbreviations.insert(id, Abbreviation { name, arguments, definition, unfolded });
        id
    }

    pub fn abbreviation(&self, id: TypeId) -> Option<&Abbreviation> {
        self.has_abbreviation(id).then(|| self.abbreviations.get(&id))?
    }

    /// Looks through the abbreviations at the top of a type.
    pub fn unfold(&self, id: TypeId) -> TypeId {
        self.abbreviation(id).map_or(id, |abbreviation| abbreviation.unfolded)
    }

    pub(super) fn has_abbreviation(&self, id: TypeId) -> bool {
        self.measure(id).has_abbreviation
    }

    /// How many parts the type has when written out, counting itself.
    pub fn size(&self, id: TypeId) -> usize {
        self.measure(id).size as usize
    }

    /// Whether nothing in it is left open.
    pub fn is_closed(&self, id: TypeId) -> bool {
        self.measure(id).closed
    }

    /// Whether there is a [`Type::Variable`] in it.
    pub fn has_variable(&self, id: TypeId) -> bool {
        self.measure(id).has_variable
    }

    pub(super) fn open_count(&self) -> u32 {
        self.open_count.get()
    }
}

impl Default for Types {
    fn default() -> Self {
        let exn = Datatype { name: "exn".into(), parameters: Generics::default(), constructors: Vec::new() };
        let mut types = Self {
            interned: FrozenVec::new(),
            ids: RefCell::default(),
            open_count: Cell::new(0),
            abbreviations: FxHashMap::default(),
            variables: IndexVec::new(),
            datatypes: [exn].into_iter().collect(),
            constructors: IndexVec::new(),
        };
        for cause in FAILURES {
            let name = if cause == Cause::UncaughtRaise { "raise" } else { cause.text() };
            types.add_constructor(EXN, format!("<{name}>").into(), None);
        }
        types
    }
}

impl fmt::Debug for Types {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_list().entries(self.interned.iter().map(|(ty, _)| ty)).finish()
    }
}

impl Index<TypeId> for Types {
    type Output = Type;

    fn index(&self, id: TypeId) -> &Type {
        &self.interned[id.index()].0
    }
}
