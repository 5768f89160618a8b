//! Which typing rule a term ends with.

use crate::semantics::rule::TypingRule;
use crate::semantics::term::{Form, Spelling, Term};
use crate::types::tree::Side;
use crate::types::{Type, Types};

impl TypingRule {
    /// The rule for the outermost form of a term that was built for typing, if there is one.
    #[deny(clippy::wildcard_enum_match_arm)]
    pub fn of(term: &Term, types: &Types) -> Option<Self> {
        Some(match &term.form {
            Form::Int(_) => Self::Int,
            Form::Bool(_) => Self::Bool,
            Form::String(_) => Self::String,
            Form::Skip => Self::Skip,
            Form::Variable(variable) if !variable.generics.is_empty() && variable.ty != term.origin.ty => {
                Self::Instance
            }
            Form::Variable(_) => Self::Variable,
            Form::Location(_) => Self::Location,
            Form::CellContents(_) => Self::CellContents,
            Form::Predefined(_) | Form::Library(_) => Self::Predefined,
            Form::Constructor(_) => Self::Constructor,
            Form::Negate => Self::Negate,
            Form::Not => Self::Not,
            Form::And => Self::And,
            Form::Or => Self::Or,
            Form::If if term.parts.len() == 2 => Self::IfThen,
            Form::If => Self::If,
            Form::Sequence if types[term.parts[0].origin.ty] == Type::Proc => Self::ProcessSequence,
            Form::Sequence => Self::Sequence,
            Form::While => Self::While,
            Form::For(_) => Self::For,
            Form::DoReturn => Self::DoReturn,
            Form::Ref => Self::Ref,
            Form::Deref => Self::Deref,
            Form::Assign => Self::Assign,
            Form::Element => Self::Element,
            Form::SetElement => Self::SetElement,
            Form::Function(_) => Self::Function,
            Form::Apply => Self::Apply,
            Form::Let(binder) if binder.pattern.is_polymorphic() => Self::PolymorphicLet,
            Form::LetRec(_) if !term.parts[0].function_names()[0].generics.is_empty() => {
                Self::PolymorphicLetRec
            }
            Form::Let(_) => Self::Let,
            Form::LetRec(_) => Self::LetRec,
            Form::Fix => Self::Fix,
            Form::Tuple => Self::Tuple,
            Form::Component(_) => Self::Component,
            Form::Record(_) => Self::Record,
            Form::Field(_) => Self::Field,
            Form::Inject(Side::Left) => Self::Left,
            Form::Inject(Side::Right) => Self::Right,
            Form::Nil(_) => Self::Nil,
            Form::Cons(Spelling::Constructors) => Self::Cons,
            Form::Cons(Spelling::Brackets) => Self::List,
            Form::Case(_) => Self::Case,
            Form::Datatypes(_) => Self::Datatypes,
            Form::Raise(_) => Self::Raise,
            Form::Exception(_) => Self::Exception,
            Form::RaiseValue => Self::RaiseValue,
            Form::Handle(_) => Self::Handle,
            Form::Try => Self::Try,
            Form::Ascribe(_) => Self::Ascribe,
            Form::Parallel(_) => Self::Parallel,
            Form::Choice(_) => Self::Choice,
            Form::Await => Self::Await,
            Form::Lock(_) => Self::Lock,
            Form::Unlock(_) => Self::Unlock,
            Form::Upcast => Self::Subsumption,
            Form::Arithmetic(operator) => Self::of_arithmetic(*operator),
            Form::Compare(operator, _) => Self::of_comparison(*operator),
            Form::Concatenate => Self::Concatenate,
            Form::Mismatch | Form::Unbound(_) | Form::Functions(_) | Form::Unfolded(_) | Form::Thread(_) => {
                return None;
            }
            Form::Guarded
            | Form::Declared
            | Form::Closure(_)
            | Form::Scope { .. }
            | Form::Blocked
            | Form::Spinning => {
                return None;
            }
        })
    }
}
