//! The typing rule of each form.

use std::slice;

use super::{Subsumption, Typed, Validator, Violation};
use crate::semantics::term::{Binder, Form, Pattern, Term, data_forms, value_forms};
use crate::stack::with_room;
use crate::types::tree::{Comparison, Side, Tag};
use crate::types::{Type, TypeId};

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
            Form::Compare(test, operand) => {
                given_if(match test {
                    Comparison::Equal | Comparison::NotEqual => self.has_equality(*operand),
                    Comparison::Less
                    | Comparison::LessOrEqual
                    | Comparison::Greater
                    | Comparison::GreaterOrEqual => matches!(self.types[*operand], Type::Int | Type::String),
                })?;
                self.all_fit(parts, *operand).map(|_| self.types.intern(Type::Bool))
            }

            Form::Raise(_) | Form::RaiseValue => self.all_fit(parts, self.types.exn()).map(|_| given),
            Form::Variable(variable) if variable.generics.is_empty() => Ok(variable.ty),
            Form::Variable(variable) => given_if(self.is_instance(variable, given)),
            Form::Library(_) => self.all_fit(parts, given),
            Form::Location(location) => Ok(self.store.slot(*location).ty),
            Form::CellContents(cell) => Ok(self.types[self.store.slot(*cell).ty].parts()[0]),
            Form::Predefined(function) => given_if(self.is_type_of_predefined(*function, given)),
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
                // The value restriction. A run only ever puts values for the names in a value.
                given_if(
                    !binder.pattern.is_polymorphic()
                        || self.subsumption == Subsumption::Anywhere
                        || is_written_as_value(&parts[0]),
                )?;
                self.scrutinee(slice::from_ref(&**binder), &parts[0])?;
                self.least(&parts[1])
            }
            Form::LetRec(_) => self.functions(&parts[0]).and_then(|()| self.least(&parts[1])),
            Form::Unfolded(_) => self.functions(&parts[0]).map(|()| given),
            Form::Datatypes(_) | Form::Exception(_) => self.least(&parts[0]),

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
            Form::Handle(arms) => {
                given_if(arms.iter().all(|arm| self.accepts(&arm.pattern, self.types.exn())))?;
                self.all_fit(parts, given)
            }
            Form::Guarded => {
                self.all_are(&parts[..1], Type::Bool).and_then(|_| self.all_fit(&parts[1..], given))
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
            return self.least(term).map(drop);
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

fn is_written_as_value(term: &Term) -> bool {
    let is_constructed = match term.form {
        Form::Variable(_) | value_forms!() => return true,
        Form::Apply => matches!(term.parts[0].form, Form::Constructor(_)),
        _ => matches!(term.form, data_forms!() | Form::Ascribe(_) | Form::Upcast),
    };
    is_constructed && term.parts.iter().all(|part| with_room(|| is_written_as_value(part)))
}
