//! Environments ρ, as chains of terms, so that the store's collector sees into closures.

use std::rc::Rc;

use crate::semantics::term::{Form, Origin, Term, Variable};
use crate::types::Types;

/// A link's parts are what it binds, the link before, and a shortcut to an earlier one.
/// The shortcuts are those of a skew-binary list, so a look-up takes logarithmic time.
#[derive(Clone, Debug)]
pub struct Environment(Term);

impl Environment {
    pub fn empty() -> Self {
        Self(Term::leaf(Form::Scope { variable: None, level: 0, height: 0 }, Origin::NONE))
    }

    pub fn of_closure(closure: &Term) -> Self {
        Self(closure.parts[1].clone())
    }

    pub fn as_term(&self) -> &Term {
        &self.0
    }

    pub fn close(&self, term: &Term) -> Term {
        Term::new(Form::Closure(None), [term.clone(), self.0.clone()], term.origin)
    }

    /// The closure for a function that substitution has made, as a session's are.
    pub fn closure_of(function: &Term) -> Term {
        let group = function
            .parts
            .first()
            .and_then(|functions| Some((functions, functions.function_names().first()?)));
        match (&function.form, group) {
            (Form::Unfolded(position), Some((functions, first))) => {
                Self::empty().with_functions(first.level, functions).look_up(first.level + position)
            }
            (Form::Function(_), _) => Self::empty().close(function),
            _ => function.clone(),
        }
    }

    pub fn with(&self, variable: &Rc<Variable>, value: &Term) -> Self {
        self.extended(Some(Rc::clone(variable)), variable.level, value)
    }

    /// Binds all the functions of a `let rec` at once. Their closures are made when they are looked up.
    pub fn with_functions(&self, level: u32, functions: &Term) -> Self {
        self.extended(None, level, functions)
    }

    /// What a variable stands for, at the type of its `occurrence`.
    pub fn meaning(&self, variable: &Variable, occurrence: &Term, types: &Types) -> Term {
        self.look_up(variable.level).specialised(&variable.generics, variable.ty, occurrence.origin.ty, types)
    }

    pub fn look_up(&self, wanted: u32) -> Term {
        let mut link = &self.0;
        while level(link) > wanted {
            let shortcut = &link.parts[2];
            link = if level(shortcut) > wanted { shortcut } else { &link.parts[1] };
        }
        let bound = &link.parts[0];
        let Form::Functions(names) = &bound.form else { return bound.clone() };
        let position = (wanted - level(link)) as usize;
        let function = &bound.parts[position];
        Term::new(
            Form::Closure(Some(Rc::clone(&names[position]))),
            [function.clone(), link.clone()],
            function.origin,
        )
    }

    /// The variables of the latest link, and the environment before it.
    pub fn split_last(&self) -> Option<(Vec<Rc<Variable>>, Environment)> {
        let variables = match (&self.0.form, &self.0.parts.first()?.form) {
            (_, Form::Functions(names)) => names.to_vec(),
            (Form::Scope { variable, .. }, _) => variable.iter().cloned().collect(),
            _ => Vec::new(),
        };
        Some((variables, Self(self.0.parts[1].clone())))
    }

    fn extended(&self, variable: Option<Rc<Variable>>, level: u32, bound: &Term) -> Self {
        let mut last = &self.0;
        // A closed term from an earlier input numbers its variables afresh, and needs none of those that it hides.
        while height(last) > 0 && self::level(last) >= level {
            last = &last.parts[1];
        }
        let shortcut = last.parts.get(2).and_then(|near| {
            near.parts.get(2).filter(|far| height(last) - height(near) == height(near) - height(far))
        });
        let parts = [bound.clone(), last.clone(), shortcut.unwrap_or(last).clone()];
        Self(Term::new(Form::Scope { variable, level, height: height(last) + 1 }, parts, Origin::NONE))
    }
}

fn level(link: &Term) -> u32 {
    if let Form::Scope { level, .. } = link.form { level } else { 0 }
}

fn height(link: &Term) -> u32 {
    if let Form::Scope { height, .. } = link.form { height } else { 0 }
}
