//! Substitution. Only closed terms are put for variables, so none is ever captured.

use std::ops::Range;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Binder, Form, Pattern, Term, Variable};
use crate::stack::with_room;
use crate::types::{TypeId, Types};

impl Term {
    /// `self{value/pattern}`, if the value matches.
    pub fn substitute(&self, binder: &Binder, value: &Term, types: &Types) -> Option<Term> {
        let bindings = binder.pattern.bindings(value)?;
        let levels = binder.level..binder.level + bindings.len() as u32;
        Some(self.replace_at_instances(&levels, types, |position| bindings[position as usize].1.clone()))
    }

    /// The body of this `let rec`, with the unfolding of each function for its name.
    pub fn unfold(&self, level: u32, types: &Types) -> Term {
        let functions = &self.parts[0];
        let levels = level..level + functions.parts.len() as u32;
        self.parts[1].replace_at_instances(&levels, types, |position| {
            Term::new(
                Form::Unfolded(position),
                [functions.clone()],
                functions.parts[position as usize].origin,
            )
        })
    }

    /// Uses of one name at one type share their term.
    fn replace_at_instances(
        &self,
        levels: &Range<u32>,
        types: &Types,
        term_for: impl Fn(u32) -> Term,
    ) -> Term {
        let mut instances = FxHashMap::default();
        self.replace(levels, &mut |variable, instance| {
            let term = term_for(variable.level - levels.start);
            if variable.generics.is_empty() {
                return term;
            }
            let specialised = || term.specialised(&variable.generics, variable.ty, instance, types);
            instances.entry((variable.level, instance)).or_insert_with(specialised).clone()
        })
    }

    /// The parameter of a function, unfolded or not, and the body that it was written with.
    pub fn as_function(&self) -> Option<(&Rc<Binder>, &Term)> {
        match &self.form {
            Form::Function(parameter) => Some((parameter, &self.parts[0])),
            Form::Unfolded(position) => self.parts[0].parts[*position as usize].as_function(),
            Form::Ascribe(_) | Form::Upcast | Form::Mismatch | Form::Closure(_) | Form::Library(_) => {
                self.parts[0].as_function()
            }
            _ => None,
        }
    }

    /// The body of this function with `argument` for its parameter.
    pub fn applied_to(&self, argument: &Term, types: &Types) -> Option<Term> {
        let (parameter, body) = self.as_function()?;
        let body = body.substitute(parameter, argument, types)?;
        let Form::Unfolded(_) = self.form else { return Some(body) };
        let (functions, origin) = (&self.parts[0], body.origin);
        Some(Term::new(Form::LetRec(functions.form.first_bound_level()?), [functions.clone(), body], origin))
    }

    /// `fn x : T => self x`, for a closed term of a function type.
    pub fn delayed(&self, types: &Types) -> Term {
        let (domain, result) = self.origin.signature(types);
        let variable = Rc::new(Variable { name: "x".into(), level: 0, ty: domain, generics: <_>::default() });
        let mut pattern = Pattern::Bind(Rc::clone(&variable));
        if types.is_closed(domain) && !types.has_variable(domain) {
            pattern = Pattern::Annotated { inner: Box::new(pattern), ty: domain, written: domain };
        }
        let call =
            Term::new(Form::Apply, [self.clone(), Term::leaf(Form::Variable(variable), self.origin)], result);
        Term::new(Form::Function(Rc::new(Binder { level: 0, pattern })), [call], self.origin)
    }

    /// Parts in which none of the variables can be free are shared, not copied.
    fn replace(&self, levels: &Range<u32>, term_for: &mut impl FnMut(&Variable, TypeId) -> Term) -> Term {
        if levels.is_empty() || self.summary.outermost_free >= levels.end {
            return self.clone();
        }
        match &self.form {
            Form::Variable(variable) if levels.contains(&variable.level) => {
                term_for(variable, self.origin.ty)
            }
            Form::Variable(_) => self.clone(),
            _ => with_room(|| {
                self.with_parts(
                    self.parts.iter().map(|part| part.replace(levels, term_for)).collect::<Box<_>>(),
                )
            }),
        }
    }
}
