//! The forms that a term can take. Unless a comment says otherwise, its parts are its subexpressions as written.

use std::rc::Rc;

use index_vec::define_index_type;

use super::integer::Integer;
use super::pattern::{Binder, Variable};
use crate::execution::Cause;
use crate::types::tree::{Arithmetic, Comparison, Predefined, Side, Tag};
use crate::types::{ConstructorId, DatatypeId, Name, TypeId};

define_index_type! {
    /// A ref or an array in the store.
    pub struct Location = u32;
}

#[derive(Clone, Debug, Hash)]
pub enum Form {
    Int(Integer),
    Bool(bool),
    String(Rc<str>),
    Skip,
    /// `raise`, or what an operation that fails in a way that `try` catches has become.
    Raise(Cause),
    /// `raise e`. Once `e` is a value it takes no step, like [`Form::Raise`].
    RaiseValue,
    Variable(Rc<Variable>),
    Location(Location),
    /// A store cell's bare name under `implicit-deref`.
    CellContents(Location),
    Predefined(Predefined),
    /// A function of the library. Its part is its definition, which is not shown until it is applied.
    Library(Name),
    /// Any constructor but `nil`. Applied to a value, it is a value.
    Constructor(Tag),

    Negate,
    Not,
    Arithmetic(Arithmetic),
    /// With the type at which it compares, which says what fields count.
    Compare(Comparison, TypeId),
    And,
    Or,
    Concatenate,

    Tuple,
    Record(Rc<[Name]>),
    Component(u32),
    Field(Name),
    Inject(Side),
    Nil(Spelling),
    Cons(Spelling),

    Ref,
    Deref,
    Assign,
    Element,
    SetElement,

    Function(Rc<Binder>),
    Apply,
    Fix,
    Let(Rc<Binder>),
    /// A [`Form::Functions`], whose first name has this level, and the body.
    LetRec(u32),
    /// The functions that one `let rec` binds to these names.
    Functions(Rc<[Rc<Variable>]>),
    /// `fn y => let rec f = fn y => a in a`, for this one of the [`Form::Functions`] that are its part.
    Unfolded(u32),

    Sequence,
    DoReturn,
    If,
    While,
    For(Rc<Binder>),
    /// The subject, then the body of each arm.
    Case(Rc<[Binder]>),
    Try,
    /// What is tried, then the body of each arm.
    Handle(Rc<[Binder]>),
    /// In place of the body of an arm: its guard, and its body.
    Guarded,
    /// With the type as written, whose labels may be in any order.
    Ascribe(TypeId),

    /// With the number of each side in its chain of `||`s, or 0 for a side that continues the chain.
    Parallel([u32; 2]),
    /// The side of a `||` that end-L or end-R has left. It is not written, but no exception passes it.
    Thread(u32),
    Choice([Opening; 2]),
    Await,
    Lock(Name),
    Unlock(Name),

    /// Only in typing derivations.
    Datatypes(Rc<[DatatypeId]>),
    /// Only in typing derivations.
    Exception(ConstructorId),
    /// Only in typing derivations: subsumption, which is not written.
    Upcast,
    /// Only in typing derivations: its part does not have the type that is needed.
    Mismatch,
    /// Only in a rejected program.
    Unbound(Name),

    /// Only in a session: the body of a declaration, with a part for each variable that it binds.
    Declared,
    /// Only in big steps: an expression and its environment. A function's is a value, and any other
    /// is an argument passed by name. A recursive closure knows its own name.
    Closure(Option<Rc<Variable>>),
    /// Only in big steps: a link of an environment, which binds one variable or some [`Form::Functions`].
    Scope {
        variable: Option<Rc<Variable>>,
        level: u32,
        height: u32,
    },
    /// In big steps, the result of an expression that must wait. In small steps, the hole in a frame.
    Blocked,
    /// Only in the search for outcomes: a thread that is known to loop without touching anything shared.
    Spinning,
}

/// As a pattern: the forms that are values whatever their parts are.
macro_rules! value_forms {
    () => {
        Form::Int(_)
            | Form::Bool(_)
            | Form::String(_)
            | Form::Skip
            | Form::Location(_)
            | Form::Predefined(_)
            | Form::Library(_)
            | Form::Constructor(_)
            | Form::Nil(_)
            | Form::Function(_)
            | Form::Unfolded(_)
            | Form::Declared
            | Form::Closure(_)
    };
}

/// As a pattern: the forms that are values if their parts are.
macro_rules! data_forms {
    () => {
        Form::Tuple | Form::Record(_) | Form::Inject(_) | Form::Cons(_)
    };
}

/// As a pattern: the forms that no rule evaluates.
///
/// With these three, a `match` on a form can name every case in a few lines. None needs a `_`, so the compiler
/// points out each one that a new form must be added to.
macro_rules! inert_forms {
    () => {
        Form::Functions(_)
            | Form::Guarded
            | Form::Datatypes(_)
            | Form::Exception(_)
            | Form::Upcast
            | Form::Mismatch
            | Form::Unbound(_)
            | Form::Scope { .. }
            | Form::Blocked
            | Form::Spinning
    };
}

pub(crate) use {data_forms, inert_forms, value_forms};

/// How a list was written: `[1]` or `1 :: nil`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Spelling {
    Brackets,
    Constructors,
}

/// What a side of `(+)` starts with in the source.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Opening {
    /// `await` or `lock`: the side cannot be chosen while that is blocked.
    Guard,
    /// Another choice, with this many alternatives.
    Choice(u32),
    Other,
}

impl Opening {
    pub fn alternatives(self) -> u32 {
        if let Self::Choice(count) = self { count } else { 1 }
    }
}

impl Form {
    /// The level of the first variable that it binds. It binds every deeper one that is free in its parts.
    pub(super) fn first_bound_level(&self) -> Option<u32> {
        match self {
            Self::Function(binder) | Self::Let(binder) | Self::For(binder) => Some(binder.level),
            Self::Case(arms) | Self::Handle(arms) => arms.first().map(|arm| arm.level),
            Self::Functions(names) => names.first().map(|name| name.level),
            Self::LetRec(level) => Some(*level),
            _ => None,
        }
    }

    /// The pattern whose variables are in scope in this part, if there is one.
    pub fn binder_of(&self, part: usize) -> Option<&Binder> {
        match (self, part) {
            (Self::Function(binder), 0) | (Self::Let(binder), 1) | (Self::For(binder), 2) => Some(binder),
            (Self::Case(arms) | Self::Handle(arms), 1..) => arms.get(part - 1),
            _ => None,
        }
    }

    /// Whether `right-to-left` and `any-order` apply to its operands.
    pub fn is_operator(&self) -> bool {
        matches!(self, Self::Arithmetic(_) | Self::Compare(..))
    }
}
