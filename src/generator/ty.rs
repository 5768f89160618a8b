//! The generator's own types and subtyping, which share nothing with the checker that they test.

use std::fmt::{self, Display};
use std::rc::Rc;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Type {
    Int,
    Bool,
    Unit,
    Proc,
    String,
    Of(Container, Rc<Type>),
    Function(Rc<Type>, Rc<Type>),
    Sum(Rc<Type>, Rc<Type>),
    Tuple(Vec<Type>),
    /// Sorted by label.
    Record(Vec<(char, Type)>),
    /// The program's datatype with this number.
    Data(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Container {
    Ref,
    Array,
    List,
    Maybe,
}

/// The argument of each constructor. The first is never recursive.
pub type Datatype = Vec<Option<Type>>;

pub fn constructor_name(datatype: usize, position: usize) -> String {
    format!("{}{datatype}", char::from(b'A' + position as u8))
}

impl Type {
    pub fn inside(&self, container: Container) -> Self {
        Self::Of(container, Rc::new(self.clone()))
    }

    pub fn to(&self, result: &Self) -> Self {
        Self::Function(Rc::new(self.clone()), Rc::new(result.clone()))
    }

    pub fn curried(parameters: &[Self], result: &Self) -> Self {
        parameters.iter().rfold(result.clone(), |rest, parameter| parameter.to(&rest))
    }

    pub fn is_subtype(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Unit, Self::Proc) => true,
            (Self::Function(a, b), Self::Function(c, d)) => c.is_subtype(a) && b.is_subtype(d),
            (Self::Sum(a, b), Self::Sum(c, d)) => a.is_subtype(c) && b.is_subtype(d),
            (Self::Tuple(own), Self::Tuple(wanted)) => {
                own.len() == wanted.len() && own.iter().zip(wanted).all(|(a, b)| a.is_subtype(b))
            }
            (Self::Record(own), Self::Record(wanted)) => {
                wanted.iter().all(|(label, b)| own.iter().any(|(name, a)| name == label && a.is_subtype(b)))
            }
            _ => self == other,
        }
    }

    /// The types of what can be taken out of a value of this type. Datatypes are not opened.
    pub fn parts(&self) -> Vec<&Self> {
        match self {
            Self::Of(_, part) | Self::Function(_, part) => vec![part],
            Self::Sum(left, right) => vec![left, right],
            Self::Tuple(parts) => parts.iter().collect(),
            Self::Record(fields) => fields.iter().map(|(_, ty)| ty).collect(),
            _ => Vec::new(),
        }
    }

    /// Whether this type, or a part of it at any depth, passes `test`.
    pub fn has(&self, test: &impl Fn(&Self) -> bool) -> bool {
        test(self) || self.parts().iter().any(|part| part.has(test))
    }

    /// The text of the simplest value of this type.
    pub fn simplest(&self, datatypes: &[Datatype]) -> String {
        let of = |ty: &Self| ty.simplest(datatypes);
        match self {
            Self::Int => "0".into(),
            Self::Bool => "false".into(),
            Self::Unit => "skip".into(),
            Self::Proc => "(skip : proc)".into(),
            Self::String => "\"\"".into(),
            Self::Of(Container::Ref, content) => format!("(ref {})", of(content)),
            Self::Of(Container::Array, element) => format!("(array (2, {}))", of(element)),
            Self::Of(Container::List, _) => format!("([] : {self})"),
            Self::Of(Container::Maybe, _) => format!("(nothing : {self})"),
            Self::Function(parameter, result) => format!("(fn (_ : {parameter}) => {})", of(result)),
            Self::Sum(left, _) => format!("(inl {} : {self})", of(left)),
            Self::Tuple(parts) => format!("({})", joined(parts.iter().map(of), ", ")),
            Self::Record(fields) => {
                format!(
                    "{{{}}}",
                    joined(fields.iter().map(|(label, ty)| format!("{label} = {}", of(ty))), ", ")
                )
            }
            Self::Data(number) => match &datatypes[*number][0] {
                Some(argument) => format!("({} {})", constructor_name(*number, 0), of(argument)),
                None => constructor_name(*number, 0),
            },
        }
    }
}

impl Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Int | Self::Bool | Self::Unit | Self::Proc | Self::String => {
                f.write_str(&format!("{self:?}").to_lowercase())
            }
            Self::Of(container, part) => write!(f, "{part} {}", format!("{container:?}").to_lowercase()),
            Self::Function(parameter, result) => write!(f, "({parameter} -> {result})"),
            Self::Sum(left, right) => write!(f, "({left} + {right})"),
            Self::Tuple(parts) => write!(f, "({})", joined(parts, " * ")),
            Self::Record(fields) => {
                write!(f, "{{{}}}", joined(fields.iter().map(|(label, ty)| format!("{label}: {ty}")), ", "))
            }
            Self::Data(number) => write!(f, "t{number}"),
        }
    }
}

pub fn joined(items: impl IntoIterator<Item = impl ToString>, separator: &str) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(separator)
}
