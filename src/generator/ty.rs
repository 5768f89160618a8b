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
    /// The program's datatype with this number, and its arguments.
    Data(usize, Vec<Type>),
    Variable(TypeVariable),
}

/// `exn` is treated as one more datatype, whose constructors are the declared exceptions.
pub const EXN: Type = Type::Data(0, Vec::new());

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TypeVariable {
    pub number: u32,
    pub has_equality: bool,
    /// If not, it is left to inference, and no annotation may mention it.
    pub is_written: bool,
}

/// Type variables, each with the type that it stands for.
pub type Substitution = Vec<(TypeVariable, Type)>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Container {
    Ref,
    Array,
    List,
    Maybe,
}

#[derive(Clone, Debug, Default)]
pub struct Datatype {
    pub parameters: Vec<TypeVariable>,
    /// The argument of each. The first is never recursive.
    pub constructors: Vec<Option<Type>>,
}

impl TypeVariable {
    /// A polymorphic function has a parameter of this name and type, so that its body has a value to start from.
    pub fn witness(self) -> String {
        format!("w{}", self.number)
    }
}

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

    /// All the types directly inside this one, as it is written.
    pub fn operands(&self) -> Vec<&Self> {
        match self {
            Self::Function(parameter, result) => vec![parameter, result],
            Self::Data(_, arguments) => arguments.iter().collect(),
            _ => self.parts(),
        }
    }

    /// Whether this type, or any that is written inside it, passes `test`.
    pub fn mentions(&self, test: &impl Fn(&Self) -> bool) -> bool {
        test(self) || self.operands().iter().any(|operand| operand.mentions(test))
    }

    pub fn mentions_variable(&self, test: impl Fn(TypeVariable) -> bool) -> bool {
        self.mentions(&|ty| matches!(ty, Self::Variable(variable) if test(*variable)))
    }

    /// Whether an annotation can say it.
    pub fn can_be_written(&self) -> bool {
        !self.mentions_variable(|variable| !variable.is_written)
    }

    /// This type with `change` made to each of its [`Self::operands`].
    pub fn map(&self, mut change: impl FnMut(&Self) -> Self) -> Self {
        match self {
            Self::Of(container, part) => change(part).inside(*container),
            Self::Function(parameter, result) => change(parameter).to(&change(result)),
            Self::Sum(left, right) => Self::Sum(Rc::new(change(left)), Rc::new(change(right))),
            Self::Tuple(parts) => Self::Tuple(parts.iter().map(change).collect()),
            Self::Record(fields) => {
                Self::Record(fields.iter().map(|(label, ty)| (*label, change(ty))).collect())
            }
            Self::Data(number, arguments) => Self::Data(*number, arguments.iter().map(change).collect()),
            _ => self.clone(),
        }
    }

    pub fn substitute(&self, substitution: &Substitution) -> Self {
        match substitution.iter().find(|(variable, _)| *self == Self::Variable(*variable)) {
            Some((_, ty)) => ty.clone(),
            None => self.map(|operand| operand.substitute(substitution)),
        }
    }

    /// What the `generics` that this type mentions must stand for, to make it `wanted`.
    pub fn matching(&self, generics: &[TypeVariable], wanted: &Self) -> Option<Substitution> {
        let (mut substitution, mut pending) = (Substitution::new(), vec![(self, wanted)]);
        while let Some((own, other)) = pending.pop() {
            match own {
                Self::Variable(variable) if generics.contains(variable) => {
                    substitution.push((*variable, other.clone()));
                }
                _ => pending.extend(own.operands().into_iter().zip(other.operands())),
            }
        }
        (self.substitute(&substitution) == *wanted).then_some(substitution)
    }

    /// The name and argument of each constructor, if this is a datatype.
    pub fn constructors(&self, datatypes: &[Datatype]) -> Vec<(String, Option<Self>)> {
        let Self::Data(number, arguments) = self else { return Vec::new() };
        let Datatype { parameters, constructors } = &datatypes[*number];
        let substitution = parameters.iter().copied().zip(arguments.iter().cloned()).collect();
        let instance = |(position, argument): (usize, &Option<Self>)| {
            (constructor_name(*number, position), argument.as_ref().map(|ty| ty.substitute(&substitution)))
        };
        constructors.iter().enumerate().map(instance).collect()
    }

    pub fn has_equality(&self, datatypes: &[Datatype]) -> bool {
        let (mut pending, mut opened) = (vec![self.clone()], Vec::new());
        while let Some(ty) = pending.pop() {
            match &ty {
                Self::Function(..) | Self::Variable(TypeVariable { has_equality: false, .. }) => {
                    return false;
                }
                _ if ty == EXN => return false,
                Self::Of(Container::Ref | Container::Array, _) => {}
                Self::Data(..) if !opened.contains(&ty) => {
                    pending
                        .extend(ty.constructors(datatypes).into_iter().filter_map(|(_, argument)| argument));
                    opened.push(ty);
                }
                _ => pending.extend(ty.parts().into_iter().cloned()),
            }
        }
        true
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
            Self::Data(..) => match &self.constructors(datatypes)[0] {
                (name, Some(argument)) => format!("({name} {} : {self})", of(argument)),
                (name, None) => format!("({name} : {self})"),
            },
            Self::Variable(variable) => variable.witness(),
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
            _ if *self == EXN => f.write_str("exn"),
            Self::Data(number, arguments) if arguments.is_empty() => write!(f, "t{number}"),
            Self::Data(number, arguments) => write!(f, "({}) t{number}", joined(arguments, ", ")),
            Self::Variable(TypeVariable { number, has_equality, .. }) => {
                write!(f, "{}a{number}", if *has_equality { "''" } else { "'" })
            }
        }
    }
}

pub fn joined(items: impl IntoIterator<Item = impl ToString>, separator: &str) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(separator)
}
