//! Types a configuration from nothing but its term and its store typing, to show that a step preserved its type.
//!
//! Substitution loses what inference knew, so binders, branches, `ref`s, constructors and predefined names
//! keep their checked types as annotations. Every other type is worked out again here.

use rustc_hash::FxHashMap;

use super::small::relation::Configuration;
use super::term::{Form, Pattern, Term};
use super::world::Store;
use crate::stack::with_room;
use crate::types::tree::{Comparison, Kind, Program, Side};
use crate::types::{Type, TypeId, Types};

pub struct Retyper {
    /// The program's types, and those that only its configurations have.
    pub types: Types,
    drops_any_value: bool,
    /// The type of the program.
    expected: TypeId,
    is_ill_typed: bool,
    known: Known,
}

/// The terms typed so far, by address: a step leaves most of a term as it was, and substitution shares its parts.
/// Keeping the term keeps its address from being used again.
type Known = FxHashMap<usize, (Term, TypeId)>;

const MOST_KNOWN: usize = 500_000;

/// The least type of a term, or the subterm that no rule types.
type Typed = Result<TypeId, Term>;

impl Retyper {
    pub fn new(program: &Program) -> Self {
        let drops_any_value = program.dialect.variants.assign_value;
        Self {
            types: program.types.clone(),
            drops_any_value,
            expected: program.nodes[program.body].ty,
            is_ill_typed: program
                .nodes
                .iter()
                .any(|node| matches!(node.kind, Kind::Mismatch(_) | Kind::Unbound(_))),
            known: Known::default(),
        }
    }

    /// The program's type, if the term has it and each value in the store has its location's. An ill-typed
    /// program can step to a term that has some other type, which is then given.
    pub fn configuration(&mut self, configuration: &Configuration) -> Typed {
        if self.known.len() > MOST_KNOWN {
            self.known.clear();
        }
        let store = &configuration.world.store;
        let mut typing = Typing {
            types: &mut self.types,
            store,
            known: &mut self.known,
            drops_any_value: self.drops_any_value,
        };
        for (_, slot) in store.slots() {
            for value in slot.values.iter() {
                let (Type::Ref(contents) | Type::Array(contents)) = typing.types[slot.ty] else {
                    return Err(value.clone());
                };
                typing.fits(value, contents)?;
            }
        }
        let fitting = typing.fits(&configuration.term, self.expected).map(|_| self.expected);
        if self.is_ill_typed { fitting.or_else(|_| typing.least(&configuration.term)) } else { fitting }
    }
}

struct Typing<'a> {
    types: &'a mut Types,
    store: &'a Store,
    known: &'a mut Known,
    drops_any_value: bool,
}

impl Typing<'_> {
    fn fits(&mut self, term: &Term, expected: TypeId) -> Typed {
        let ty = if term.is_raise() { expected } else { self.least(term)? };
        if is_subtype(self.types, ty, expected) { Ok(ty) } else { Err(term.clone()) }
    }

    fn least(&mut self, term: &Term) -> Typed {
        if let Some((_, ty)) = self.known.get(&term.address()) {
            return Ok(*ty);
        }
        let ty = with_room(|| self.by_rule(term))?.ok_or_else(|| term.clone())?;
        if !term.parts.is_empty() {
            self.known.insert(term.address(), (term.clone(), ty));
        }
        Ok(ty)
    }

    /// Checks that each of `operands` fits `operand`, and gives `result`.
    fn operator(&mut self, operands: &[Term], operand: Type, result: Type) -> Typed {
        let operand = self.types.intern(operand);
        operands.iter().try_for_each(|term| self.fits(term, operand).map(drop))?;
        Ok(self.types.intern(result))
    }

    /// Checks a term whose value is dropped.
    fn command(&mut self, term: &Term) -> Typed {
        let proc = self.types.intern(Type::Proc);
        if self.drops_any_value { self.least(term) } else { self.fits(term, proc) }
    }

    /// Checks that each of `branches` fits the type that the term was given.
    fn branches(&mut self, branches: &[Term], ty: TypeId) -> Typed {
        branches.iter().try_for_each(|branch| self.fits(branch, ty).map(drop)).map(|()| ty)
    }

    /// `None` if the types of its parts are of the wrong shape.
    fn by_rule(&mut self, term: &Term) -> Result<Option<TypeId>, Term> {
        let (parts, given) = (&*term.parts, term.origin.ty);
        Ok(Some(match &term.form {
            Form::Int(_) | Form::Negate | Form::Arithmetic(_) => {
                self.operator(parts, Type::Int, Type::Int)?
            }
            Form::Bool(_) | Form::Not | Form::And | Form::Or => {
                self.operator(parts, Type::Bool, Type::Bool)?
            }
            Form::String(_) | Form::Concatenate => self.operator(parts, Type::String, Type::String)?,
            Form::Skip | Form::Lock(_) | Form::Unlock(_) | Form::Choice(_) => {
                self.operator(parts, Type::Unit, Type::Unit)?
            }
            Form::Parallel(_) | Form::Thread(_) => self.operator(parts, Type::Proc, Type::Proc)?,
            Form::Compare(Comparison::Equal | Comparison::NotEqual) => {
                let operand = self.least(&parts[usize::from(parts[0].is_raise())])?;
                let operand @ (Type::Int | Type::Bool | Type::String | Type::Unit) =
                    self.types[operand].clone()
                else {
                    return Ok(None);
                };
                self.operator(parts, operand, Type::Bool)?
            }
            Form::Compare(_) => self.operator(parts, Type::Int, Type::Bool)?,
            Form::Raise(_) | Form::Predefined(_) | Form::Constructor(_) | Form::Nil(_) => given,
            Form::Variable(variable) => variable.ty,
            Form::Location(location) => self.store.slot(*location).ty,
            Form::CellContents(cell) => return Ok(contents(&self.types[self.store.slot(*cell).ty])),
            Form::Ascribe | Form::Try => self.branches(parts, given)?,
            Form::If => {
                self.operator(&parts[..1], Type::Bool, Type::Bool)?;
                self.branches(&parts[1..], given)?
            }
            Form::Await => {
                self.operator(&parts[..1], Type::Bool, Type::Bool)?;
                self.operator(&parts[1..], Type::Unit, Type::Unit)?
            }
            Form::While | Form::For(_) => {
                let (head, body) = parts.split_at(parts.len() - 1);
                self.operator(head, if head.len() == 1 { Type::Bool } else { Type::Int }, Type::Unit)?;
                if self.drops_any_value {
                    self.least(&body[0]).map(|_| given)?
                } else {
                    self.branches(body, given)?
                }
            }
            Form::Sequence => self.command(&parts[0]).and_then(|_| self.least(&parts[1]))?,
            Form::DoReturn => self.least(&parts[0]).and_then(|_| self.least(&parts[1]))?,
            Form::Tuple | Form::Record(_) | Form::Inject(_) | Form::Cons(_) | Form::Ref => {
                return self.construction(term);
            }
            Form::Function(_) | Form::Unfolded(_) | Form::Let(_) | Form::LetRec(_) | Form::Case(_) => {
                return self.binding(term);
            }
            _ if parts.is_empty() => return Ok(None),
            _ => return self.elimination(term),
        }))
    }

    fn construction(&mut self, term: &Term) -> Result<Option<TypeId>, Term> {
        let (parts, given) = (&*term.parts, term.origin.ty);
        let first = match (&term.form, &self.types[given]) {
            (Form::Inject(Side::Left), Type::Sum(part, _))
            | (Form::Inject(Side::Right), Type::Sum(_, part)) => *part,
            (Form::Cons(_), Type::List(part)) | (Form::Ref, Type::Ref(part)) => *part,
            (Form::Tuple | Form::Record(_), _) => {
                let found = parts.iter().map(|part| self.least(part)).collect::<Result<Vec<_>, _>>()?;
                let Form::Record(labels) = &term.form else {
                    return Ok(Some(self.types.intern(Type::Tuple(found))));
                };
                let mut fields: Vec<_> = labels.iter().cloned().zip(found).collect();
                fields.sort();
                return Ok(Some(self.types.intern(Type::Record(fields))));
            }
            _ => return Ok(None),
        };
        self.fits(&parts[0], first)?;
        self.branches(&parts[1..], given).map(Some)
    }

    /// The forms that take their first part apart.
    fn elimination(&mut self, term: &Term) -> Result<Option<TypeId>, Term> {
        let parts = &*term.parts;
        let subject = self.least(&parts[0])?;
        let (result, new) = match (&term.form, self.types[subject].clone()) {
            (Form::Component(position), Type::Tuple(items)) => {
                return Ok(items.get(*position as usize).copied());
            }
            (Form::Field(label), Type::Record(fields)) => {
                return Ok(fields.iter().find(|(name, _)| name == label).map(|(_, ty)| *ty));
            }
            (Form::Apply, Type::Function(domain, range)) => {
                return self.fits(&parts[1], domain).map(|_| Some(range));
            }
            (Form::Fix, Type::Function(domain, range)) => {
                let given = term.origin.ty;
                return Ok((is_subtype(self.types, given, domain) && is_subtype(self.types, range, given))
                    .then_some(given));
            }
            (Form::Deref | Form::Assign, Type::Ref(contents)) => (contents, parts.get(1)),
            (Form::Element | Form::SetElement, Type::Array(contents)) => {
                self.operator(&parts[1..2], Type::Int, Type::Int)?;
                (contents, parts.get(2))
            }
            _ => return Ok(None),
        };
        let Some(new) = new else { return Ok(Some(result)) };
        self.fits(new, result)?;
        Ok(Some(if self.drops_any_value { result } else { self.types.intern(Type::Unit) }))
    }

    fn binding(&mut self, term: &Term) -> Result<Option<TypeId>, Term> {
        let (parts, given) = (&*term.parts, term.origin.ty);
        let (arms, result) = match (&term.form, &self.types[given]) {
            (Form::Function(parameter), &Type::Function(domain, range)) => {
                self.fits(&parts[0], range)?;
                return Ok(self.accepts(&parameter.pattern, domain).then_some(given));
            }
            (Form::Unfolded(_) | Form::LetRec(_), _) => {
                for (name, function) in parts[0].function_names().iter().zip(&parts[0].parts) {
                    self.fits(function, name.ty)?;
                }
                return parts.get(1).map_or(Ok(given), |body| self.least(body)).map(Some);
            }
            (Form::Let(binder), _) => (std::slice::from_ref(&**binder), self.least(&parts[1])?),
            (Form::Case(arms), _) => (&**arms, self.branches(&parts[1..], given)?),
            _ => return Ok(None),
        };
        let subject = self.least(&parts[0])?;
        Ok(arms.iter().all(|arm| self.accepts(&arm.pattern, subject)).then_some(result))
    }

    /// Whether matching a value of type `ty` gives each variable a value of its own type.
    fn accepts(&self, pattern: &Pattern, ty: TypeId) -> bool {
        let inner = |pattern, ty| with_room(|| self.accepts(pattern, ty));
        match (pattern, &self.types[ty]) {
            (Pattern::Bind(variable), _) => is_subtype(self.types, ty, variable.ty),
            (Pattern::Annotated(pattern, written), _) => {
                is_subtype(self.types, ty, *written) && inner(pattern, *written)
            }
            (Pattern::Tuple(items), Type::Tuple(parts)) => {
                items.len() == parts.len() && items.iter().zip(parts).all(|(item, part)| inner(item, *part))
            }
            (Pattern::Inject(Side::Left, pattern), Type::Sum(part, _))
            | (Pattern::Inject(Side::Right, pattern), Type::Sum(_, part))
            | (Pattern::Constructor(_, Some(pattern)), Type::Maybe(part)) => inner(pattern, *part),
            (Pattern::List(items), Type::List(item)) => items.iter().all(|pattern| inner(pattern, *item)),
            (Pattern::Cons(items), Type::List(item)) => items
                .iter()
                .rev()
                .enumerate()
                .all(|(at, pattern)| inner(pattern, if at == 0 { ty } else { *item })),
            (Pattern::Wildcard, _)
            | (Pattern::Int(_), Type::Int)
            | (Pattern::Bool(_), Type::Bool)
            | (Pattern::Skip, Type::Unit | Type::Proc)
            | (Pattern::Constructor(..), Type::Data(_) | Type::List(_) | Type::Maybe(_)) => true,
            _ => false,
        }
    }
}

fn contents(ty: &Type) -> Option<TypeId> {
    if let Type::Ref(contents) = ty { Some(*contents) } else { None }
}

fn is_subtype(types: &Types, sub: TypeId, sup: TypeId) -> bool {
    let holds = |sub: &TypeId, sup: &TypeId| with_room(|| is_subtype(types, *sub, *sup));
    sub == sup
        || match (&types[sub], &types[sup]) {
            (Type::Unit, Type::Proc) => true,
            (Type::Function(from, to), Type::Function(other_from, other_to)) => {
                holds(other_from, from) && holds(to, other_to)
            }
            (Type::Sum(left, right), Type::Sum(other_left, other_right)) => {
                holds(left, other_left) && holds(right, other_right)
            }
            (Type::Tuple(parts), Type::Tuple(others)) => {
                parts.len() == others.len()
                    && parts.iter().zip(others).all(|(part, other)| holds(part, other))
            }
            (Type::Record(fields), Type::Record(needed)) => needed
                .iter()
                .all(|(label, other)| fields.iter().any(|(name, part)| name == label && holds(part, other))),
            _ => false,
        }
}
