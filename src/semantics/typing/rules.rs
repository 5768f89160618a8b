//! The typing rule of each form.

use std::slice;

use super::{Typed, Validator, Violation};
use crate::semantics::rule::TypingRule;
use crate::semantics::term::{Binder, Form, Pattern, Spelling, Term};
use crate::types::tree::{Comparison, Side, Tag};
use crate::types::{Type, TypeId, Types};

impl Validator<'_> {
    #[deny(clippy::wildcard_enum_match_arm)]
    pub(super) fn by_rule(&mut self, term: &Term) -> Typed {
        let (parts, given) = (&*term.parts, term.origin.ty);
        let given_if = |holds: bool| if holds { Ok(given) } else { Err(Violation::at(term)) };
        match &term.form {
            Form::Int(_) | Form::Negate | Form::Arithmetic(_) => self.operator(parts, Type::Int, Type::Int),
            Form::Bool(_) | Form::Not | Form::And | Form::Or => self.operator(parts, Type::Bool, Type::Bool),
            Form::String(_) | Form::Concatenate => self.operator(parts, Type::String, Type::String),
            Form::Skip | Form::Lock(_) | Form::Unlock(_) | Form::Choice(_) => {
                self.operator(parts, Type::Unit, Type::Unit)
            }
            Form::Compare(Comparison::Equal | Comparison::NotEqual) => {
                let operand = self.least(&parts[usize::from(parts[0].is_raise())])?;
                given_if(matches!(self.types[operand], Type::Int | Type::Bool | Type::String | Type::Unit))?;
                self.operator(parts, self.types[operand].clone(), Type::Bool)
            }
            Form::Compare(_) => {
                let is_string = |part: &Term| !part.is_raise() && self.types[part.origin.ty] == Type::String;
                self.operator(
                    parts,
                    if parts.iter().any(is_string) { Type::String } else { Type::Int },
                    Type::Bool,
                )
            }

            Form::Raise(_) => Ok(given),
            Form::Variable(variable) => Ok(variable.ty),
            Form::Location(location) => Ok(self.store.slot(*location).ty),
            Form::CellContents(cell) => Ok(self.types[self.store.slot(*cell).ty].parts()[0]),
            Form::Predefined(function) => given_if(self.is_type_of_predefined(*function, given)),
            // The `just` that `readline` makes has only the type of its result to carry.
            Form::Constructor(Tag::Just) if matches!(self.types[given], Type::Maybe(_)) => {
                let item = self.types[given].parts()[0];
                Ok(self.types.intern(Type::Function(item, given)))
            }
            Form::Constructor(tag) => given_if(self.is_type_of_constructor(*tag, given)),
            Form::Nil(_) => given_if(self.is_type_of_constructor(Tag::Nil, given)),

            Form::Tuple => {
                let components = self.each(parts)?;
                Ok(self.types.intern(Type::Tuple(components)))
            }
            Form::Record(labels) => {
                let mut fields: Vec<_> = labels.iter().cloned().zip(self.each(parts)?).collect();
                fields.sort();
                Ok(self.types.intern(Type::Record(fields)))
            }
            Form::Inject(_) | Form::Cons(_) | Form::Ref | Form::Function(_) => self.introduction(term),
            Form::Component(_) | Form::Field(_) | Form::Apply | Form::Fix => self.elimination(term),
            Form::Deref | Form::Assign | Form::Element | Form::SetElement => self.elimination(term),

            Form::Let(binder) => {
                self.scrutinee(slice::from_ref(&**binder), &parts[0])?;
                self.least(&parts[1])
            }
            Form::LetRec(_) => self.functions(&parts[0]).and_then(|()| self.least(&parts[1])),
            Form::Unfolded(_) => self.functions(&parts[0]).map(|()| given),
            Form::Datatypes(_) => self.least(&parts[0]),

            Form::Sequence => self.statement(&parts[0]).and_then(|()| self.least(&parts[1])),
            Form::DoReturn => self.least(&parts[0]).and_then(|_| self.least(&parts[1])),
            Form::If => {
                self.all_are(&parts[..1], Type::Bool)?;
                given_if(parts.len() == 3 || self.is_command(given))?;
                self.all_fit(&parts[1..], given)
            }
            Form::While => {
                self.all_are(&parts[..1], Type::Bool).and_then(|_| self.loop_body(term, &parts[1]))
            }
            Form::For(_) => {
                self.all_are(&parts[..2], Type::Int).and_then(|_| self.loop_body(term, &parts[2]))
            }
            Form::Case(arms) => {
                self.scrutinee(arms, &parts[0]).and_then(|()| self.all_fit(&parts[1..], given))
            }
            Form::Try | Form::Ascribe(_) => self.all_fit(parts, given),
            Form::Upcast => {
                let operand = self.least(&parts[0])?;
                given_if(operand != given && self.is_subtype(operand, given))
            }

            Form::Parallel(_) | Form::Thread(_) => {
                parts.iter().try_for_each(|side| self.command(side))?;
                Ok(self.types.intern(Type::Proc))
            }
            Form::Await => {
                self.all_are(&parts[..1], Type::Bool).and_then(|_| self.all_are(&parts[1..], Type::Unit))
            }

            Form::Mismatch | Form::Unbound(_) | Form::Functions(_) | Form::Declared => given_if(false),
            Form::Closure(_) | Form::Scope { .. } | Form::Blocked | Form::Spinning => given_if(false),
        }
    }

    /// The forms that make a value of the type that they were given.
    fn introduction(&mut self, term: &Term) -> Typed {
        let given = term.origin.ty;
        let first = match (&term.form, &self.types[given]) {
            (Form::Inject(Side::Left), &Type::Sum(part, _))
            | (Form::Inject(Side::Right), &Type::Sum(_, part))
            | (Form::Cons(_), &Type::List(part))
            | (Form::Ref, &Type::Ref(part)) => part,
            (Form::Function(parameter), &Type::Function(domain, range))
                if self.accepts(&parameter.pattern, domain) =>
            {
                range
            }
            _ => return Err(Violation::at(term)),
        };
        self.fits(&term.parts[0], first)?;
        self.all_fit(&term.parts[1..], given)
    }

    /// The forms that take their first part apart.
    fn elimination(&mut self, term: &Term) -> Typed {
        let (parts, given) = (&*term.parts, term.origin.ty);
        let subject = self.least(&parts[0])?;
        let result = match (&term.form, self.types[subject].clone()) {
            (Form::Component(position), Type::Tuple(items)) => items.get(*position as usize).copied(),
            (Form::Field(label), record) => record.field(label),
            (Form::Apply, Type::Function(domain, range)) => {
                self.fits(&parts[1], domain).map(|_| Some(range))?
            }
            (Form::Fix, Type::Function(domain, range)) => {
                let is_function = matches!(self.types[given], Type::Function(..));
                (is_function && self.conforms(given, domain) && self.conforms(range, given)).then_some(given)
            }
            (Form::Deref | Form::Assign, Type::Ref(contents)) => Some(self.access(contents, parts.get(1))?),
            (Form::Element | Form::SetElement, Type::Array(contents)) => {
                self.all_are(&parts[1..2], Type::Int)?;
                Some(self.access(contents, parts.get(2))?)
            }
            _ => None,
        };
        result.ok_or_else(|| Violation::at(term))
    }

    /// The type of reading a cell, or of writing `new` in it.
    fn access(&mut self, contents: TypeId, new: Option<&Term>) -> Typed {
        let Some(new) = new else { return Ok(contents) };
        self.fits(new, contents)?;
        Ok(if self.assign_value { contents } else { self.types.intern(Type::Unit) })
    }

    /// Checks a value, and the patterns that it is matched against.
    fn scrutinee(&mut self, binders: &[Binder], value: &Term) -> Result<(), Violation> {
        let ty = self.least(value).map_err(|violation| {
            match binders.first().map(|binder| binder.pattern.without_annotation()) {
                Some(Pattern::Bind(name)) if value.as_function().is_some() => violation.inside(&name.name),
                _ => violation,
            }
        })?;
        if binders.iter().all(|binder| self.accepts(&binder.pattern, ty)) {
            Ok(())
        } else {
            Err(Violation::at(value))
        }
    }

    fn functions(&mut self, functions: &Term) -> Result<(), Violation> {
        for (name, function) in functions.function_names().iter().zip(&functions.parts) {
            let typed = if function.as_function().is_some() {
                self.fits(function, name.ty)
            } else {
                Err(Violation::at(function))
            };
            typed.map_err(|violation| violation.inside(&name.name))?;
        }
        Ok(())
    }

    /// A loop is a command, of its body's type unless `assign-value` lets it drop any value.
    fn loop_body(&mut self, whole: &Term, body: &Term) -> Typed {
        let given = whole.origin.ty;
        match self.assign_value {
            _ if !self.is_command(given) => Err(Violation::at(whole)),
            true => self.least(body).map(|_| given),
            false => self.fits(body, given),
        }
    }

    /// Checks a term whose value is dropped.
    fn statement(&mut self, term: &Term) -> Result<(), Violation> {
        if self.assign_value { self.least(term).map(drop) } else { self.command(term) }
    }

    fn command(&mut self, term: &Term) -> Result<(), Violation> {
        if self.has_every_type(term) {
            return Ok(());
        }
        let ty = self.least(term)?;
        if self.is_command(ty) {
            Ok(())
        } else {
            Err(Violation::mismatch(term, ty, self.types.intern(Type::Unit)))
        }
    }

    fn is_command(&self, ty: TypeId) -> bool {
        matches!(self.types[ty], Type::Unit | Type::Proc)
    }

    fn operator(&mut self, operands: &[Term], operand: Type, result: Type) -> Typed {
        self.all_are(operands, operand)?;
        Ok(self.types.intern(result))
    }

    fn all_are(&mut self, terms: &[Term], ty: Type) -> Typed {
        let ty = self.types.intern(ty);
        self.all_fit(terms, ty)
    }

    fn all_fit(&mut self, terms: &[Term], ty: TypeId) -> Typed {
        terms.iter().try_fold(ty, |ty, term| self.fits(term, ty))
    }

    fn each(&mut self, terms: &[Term]) -> Result<Vec<TypeId>, Violation> {
        terms.iter().map(|term| self.least(term)).collect()
    }
}

impl TypingRule {
    /// The rule for the outermost form of a term that was built for typing, if there is one.
    #[deny(clippy::wildcard_enum_match_arm)]
    pub fn of(term: &Term, types: &Types) -> Option<Self> {
        Some(match &term.form {
            Form::Int(_) => Self::Int,
            Form::Bool(_) => Self::Bool,
            Form::String(_) => Self::String,
            Form::Skip => Self::Skip,
            Form::Variable(_) => Self::Variable,
            Form::Location(_) => Self::Location,
            Form::CellContents(_) => Self::CellContents,
            Form::Predefined(_) => Self::Predefined,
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
            Form::Try => Self::Try,
            Form::Ascribe(_) => Self::Ascribe,
            Form::Parallel(_) => Self::Parallel,
            Form::Choice(_) => Self::Choice,
            Form::Await => Self::Await,
            Form::Lock(_) => Self::Lock,
            Form::Unlock(_) => Self::Unlock,
            Form::Upcast => Self::Subsumption,
            Form::Arithmetic(operator) => Self::of_arithmetic(*operator),
            Form::Compare(operator) => Self::of_comparison(*operator),
            Form::Concatenate => Self::Concatenate,
            Form::Mismatch | Form::Unbound(_) | Form::Functions(_) | Form::Unfolded(_) | Form::Thread(_) => {
                return None;
            }
            Form::Declared | Form::Closure(_) | Form::Scope { .. } | Form::Blocked | Form::Spinning => {
                return None;
            }
        })
    }
}
