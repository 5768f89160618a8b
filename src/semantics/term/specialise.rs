//! Type substitution: a polymorphic value at the type of one use.
//!
//! `print` and `=` go by static types, and a typed trace checks them, so the rules cannot erase types. When a name
//! is replaced by its value, the value's types become those of the use, as in System F's `(Λ'a. v) T → v{T/'a}`:
//!
//! ```text
//! let p = fn x => print x in p 1       →       (fn x => print x) 1       with  print : int -> unit
//! ```

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Binder, Form, Origin, Pattern, Term, Variable};
use crate::stack::with_room;
use crate::types::{Generics, Substitution, TypeId, Types};

impl Term {
    /// This value of a variable of type `∀generics. scheme`, for a use of type `instance`.
    pub fn specialised(&self, generics: &Generics, scheme: TypeId, instance: TypeId, types: &Types) -> Term {
        let is_needed = self.summary.is_generic && !generics.is_empty() && scheme != instance;
        match is_needed.then(|| Substitution::matching(types, generics, scheme, instance)).flatten() {
            Some(substitution) => Specialiser::new(types, substitution).term(self),
            None => self.clone(),
        }
    }
}

struct Specialiser<'a> {
    types: &'a Types,
    substitution: Substitution,
    /// The copies so far, by the address of the original, so that what was shared stays shared.
    terms: FxHashMap<usize, Term>,
    variables: FxHashMap<*const Variable, Rc<Variable>>,
}

impl<'a> Specialiser<'a> {
    fn new(types: &'a Types, substitution: Substitution) -> Self {
        Self { types, substitution, terms: FxHashMap::default(), variables: FxHashMap::default() }
    }

    fn term(&mut self, term: &Term) -> Term {
        if !term.summary.is_generic || self.is_rebound_by(term) {
            return term.clone();
        }
        if let Some(copy) = self.terms.get(&term.address()) {
            return copy.clone();
        }
        let mut parts = term.parts.to_vec();
        // An environment holds only values that are specialised already, apart from a closure's own `let rec`.
        let open_parts =
            if let Form::Closure(None) | Form::Scope { .. } = term.form { 1 } else { parts.len() };
        parts[..open_parts].iter_mut().for_each(|part| *part = with_room(|| self.term(part)));
        let (form, ty) = (self.form(&term.form), self.ty(term.origin.ty));
        let depends_on = if let Form::Compare(_, compared) = form { compared } else { ty };
        let is_generic = term.origin.is_generic && self.types.has_variable(depends_on);
        let copy = Term::new(form, parts, Origin { ty, is_generic, ..term.origin });
        self.terms.insert(term.address(), copy.clone());
        copy
    }

    /// Whether it is the very binding that the value comes from. Recursion can substitute that into the value,
    /// inside a closed function.
    fn is_rebound_by(&self, term: &Term) -> bool {
        let bound = match &term.form {
            Form::Let(binder) => binder.pattern.variables().first().copied(),
            Form::LetRec(_) => term.parts[0].function_names().first(),
            _ => None,
        };
        bound.is_some_and(|variable| variable.generics.iter().any(|&it| self.substitution.get(it).is_some()))
    }

    fn ty(&self, ty: TypeId) -> TypeId {
        self.substitution.apply(self.types, ty)
    }

    fn form(&mut self, form: &Form) -> Form {
        match form {
            Form::Variable(variable) => Form::Variable(self.variable(variable)),
            Form::Functions(names) => Form::Functions(names.iter().map(|name| self.variable(name)).collect()),
            Form::Function(binder) => Form::Function(self.binder(binder).into()),
            Form::Let(binder) => Form::Let(self.binder(binder).into()),
            Form::Case(arms) => Form::Case(arms.iter().map(|arm| self.binder(arm)).collect()),
            Form::Compare(operator, ty) => Form::Compare(*operator, self.ty(*ty)),
            Form::Ascribe(written) => Form::Ascribe(self.ty(*written)),
            _ => form.clone(),
        }
    }

    fn variable(&mut self, variable: &Rc<Variable>) -> Rc<Variable> {
        let ty = self.ty(variable.ty);
        if ty == variable.ty {
            return Rc::clone(variable);
        }
        let copy = || Rc::new(Variable { ty, ..(**variable).clone() });
        Rc::clone(self.variables.entry(Rc::as_ptr(variable)).or_insert_with(copy))
    }

    fn binder(&mut self, binder: &Binder) -> Binder {
        Binder { level: binder.level, pattern: self.pattern(&binder.pattern) }
    }

    fn pattern(&mut self, pattern: &Pattern) -> Pattern {
        let mut each =
            |parts: &[Pattern]| parts.iter().map(|part| with_room(|| self.pattern(part))).collect::<Vec<_>>();
        let mut one = |inner: &Pattern| Box::new(each(std::slice::from_ref(inner)).remove(0));
        match pattern {
            Pattern::Bind(variable) => Pattern::Bind(self.variable(variable)),
            Pattern::Tuple(parts) => Pattern::Tuple(each(parts)),
            Pattern::List(items) => Pattern::List(each(items)),
            Pattern::Cons(items) => Pattern::Cons(each(items)),
            Pattern::Or(sides) => Pattern::Or(each(sides)),
            Pattern::Record(labels, fields) => Pattern::Record(Rc::clone(labels), each(fields)),
            Pattern::As(both) => Pattern::As(Box::new(both.each_ref().map(|part| *one(part)))),
            Pattern::Inject(side, inner) => Pattern::Inject(*side, one(inner)),
            Pattern::Constructor(tag, inner) => Pattern::Constructor(*tag, inner.as_deref().map(one)),
            Pattern::Annotated { inner, ty, written } => {
                Pattern::Annotated { inner: one(inner), ty: self.ty(*ty), written: self.ty(*written) }
            }
            Pattern::Wildcard | Pattern::Int(_) | Pattern::Bool(_) | Pattern::String(_) | Pattern::Skip => {
                pattern.clone()
            }
        }
    }
}
