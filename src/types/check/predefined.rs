//! The names that every program starts with, and their types.

use super::Checker;
use super::expected::Expected;
use crate::source::Span;
use crate::syntax::tree::Container;
use crate::types::symbols::Symbol;
use crate::types::tree::{Bitwise, Predefined, Tag};
use crate::types::{EXN, Type, TypeId, library};

const VALUES: [(&str, Symbol); 29] = [
    ("print", Symbol::Predefined(Predefined::Print)),
    ("show", Symbol::Predefined(Predefined::Show)),
    ("read", Symbol::Predefined(Predefined::Read)),
    ("not", Symbol::Predefined(Predefined::Not)),
    ("fst", Symbol::Predefined(Predefined::Fst)),
    ("snd", Symbol::Predefined(Predefined::Snd)),
    ("hd", Symbol::Predefined(Predefined::Hd)),
    ("tl", Symbol::Predefined(Predefined::Tl)),
    ("isempty", Symbol::Predefined(Predefined::IsEmpty)),
    ("array", Symbol::Predefined(Predefined::Array)),
    ("length", Symbol::Predefined(Predefined::Length)),
    ("bitand", Symbol::Predefined(Predefined::Bitwise(Bitwise::And))),
    ("bitor", Symbol::Predefined(Predefined::Bitwise(Bitwise::Or))),
    ("bitxor", Symbol::Predefined(Predefined::Bitwise(Bitwise::Xor))),
    ("shiftl", Symbol::Predefined(Predefined::Bitwise(Bitwise::ShiftLeft))),
    ("shiftr", Symbol::Predefined(Predefined::Bitwise(Bitwise::ShiftRight))),
    ("size", Symbol::Predefined(Predefined::Size)),
    ("explode", Symbol::Predefined(Predefined::Explode)),
    ("implode", Symbol::Predefined(Predefined::Implode)),
    ("ord", Symbol::Predefined(Predefined::Ord)),
    ("chr", Symbol::Predefined(Predefined::Chr)),
    ("readline", Symbol::Predefined(Predefined::ReadLine)),
    ("nil", Symbol::Constructor(Tag::Nil)),
    ("Nothing", Symbol::Constructor(Tag::Nothing)),
    ("nothing", Symbol::Constructor(Tag::Nothing)),
    ("Just", Symbol::Constructor(Tag::Just)),
    ("just", Symbol::Constructor(Tag::Just)),
    ("lock", Symbol::Lock),
    ("unlock", Symbol::Unlock),
];

/// The names in scope before a program or the library binds any.
pub fn predefined_names() -> impl Iterator<Item = &'static str> {
    VALUES.into_iter().map(|(name, _)| name).chain(["emptyarray"])
}

/// The container that a predefined function makes.
pub(super) fn container_made_by(symbol: Symbol) -> Option<Container> {
    match symbol {
        Symbol::Constructor(Tag::Just) => Some(Container::Maybe),
        Symbol::Predefined(Predefined::Array) => Some(Container::Array),
        Symbol::Predefined(Predefined::Tl) => Some(Container::List),
        _ => None,
    }
}

impl Checker<'_> {
    pub(super) fn enter_predefined(&mut self) {
        for (name, symbol) in VALUES {
            self.scope.define(name.into(), symbol, None);
        }
        for (name, _) in library::PARSED.functions() {
            self.scope.define(name.into(), Symbol::Library, None);
        }
        let int = self.intern(Type::Int);
        let types = [
            ("exn", Type::Data(EXN, Vec::new())),
            ("intref", Type::Ref(int)),
            ("proc", Type::Proc),
            ("string", Type::String),
            ("unit", Type::Unit),
            ("bool", Type::Bool),
            ("int", Type::Int),
        ];
        for (name, ty) in types {
            let ty = self.intern(ty);
            self.scope.define(name.into(), Symbol::Type(ty, None), None);
        }
    }

    /// The `T` for one use of a predefined function, which is taken from the result expected if it can be.
    pub(super) fn type_argument(&mut self, symbol: Symbol, result: Option<Expected>) -> TypeId {
        let inner = container_made_by(symbol).and_then(|container| self.expected_content(result, container));
        inner.map_or_else(|| self.solver.fresh(), |inner| inner.ty)
    }

    /// A predefined function's type, with `item` for its `T`.
    pub(super) fn predefined_type(&mut self, predefined: Predefined, item: TypeId) -> TypeId {
        let [int, bool, unit, string, list, array] =
            [Type::Int, Type::Bool, Type::Unit, Type::String, Type::List(item), Type::Array(item)]
                .map(|ty| self.intern(ty));
        let (argument, result) = match predefined {
            Predefined::Print => (item, unit),
            Predefined::Show => (item, string),
            Predefined::Read => (unit, int),
            Predefined::Not => (bool, bool),
            Predefined::Fst | Predefined::Snd => {
                let other = self.solver.fresh();
                let pair = if predefined == Predefined::Fst { vec![item, other] } else { vec![other, item] };
                (self.intern(Type::Tuple(pair)), item)
            }
            Predefined::Hd => (list, item),
            Predefined::Tl => (list, list),
            Predefined::IsEmpty => (list, bool),
            Predefined::Array => (self.intern(Type::Tuple(vec![int, item])), array),
            Predefined::Length => (array, int),
            Predefined::EmptyArray => (unit, array),
            Predefined::Bitwise(_) => (self.intern(Type::Tuple(vec![int, int])), int),
            Predefined::Size | Predefined::Ord => (string, int),
            Predefined::Explode => (string, self.intern(Type::List(string))),
            Predefined::Implode => (self.intern(Type::List(string)), string),
            Predefined::Chr => (int, string),
            Predefined::ReadLine => (unit, self.intern(Type::Maybe(string))),
        };
        self.intern(Type::Function(argument, result))
    }

    /// The type of a constructor's argument, if it takes one, and of its result, with `item` for its `T`.
    pub(super) fn constructor_types(
        &mut self,
        tag: Tag,
        item: TypeId,
        span: Span,
    ) -> (Option<TypeId>, TypeId) {
        let (argument, result) = match tag {
            Tag::Nil => (None, Type::List(item)),
            Tag::Nothing => (None, Type::Maybe(item)),
            Tag::Just => (Some(item), Type::Maybe(item)),
            Tag::Declared(id) => {
                let datatype = self.solver.types.constructors[id].datatype;
                let arguments =
                    self.type_arguments(&self.solver.types.datatypes[datatype].parameters.clone(), span);
                (self.solver.types.argument_of(id, &arguments), Type::Data(datatype, arguments))
            }
        };
        (argument, self.intern(result))
    }
}
