//! A generated program, with all that it takes to run it, and how to make it smaller.

use std::fmt::{self, Display};

use super::expr::Expr;
use super::ty::{Datatype, EXN, Type, joined};
use crate::dialect::{Dialect, Ints};

#[derive(Clone, Debug)]
pub struct Sample {
    pub dialect: Dialect,
    /// Standard input.
    pub input: String,
    /// Each cell as it is declared, such as `l0 = 3`.
    pub store: Vec<String>,
    pub datatypes: Vec<Datatype>,
    pub body: Expr,
}

impl Sample {
    pub fn text(&self) -> String {
        let store = (!self.store.is_empty()).then(|| format!("store {{{}}}", self.store.join(", ")));
        joined(store.into_iter().chain(self.declarations()).chain([self.body.to_string()]), "\n")
    }

    /// The datatypes with parameters are a group of their own, so that the others can have instances of them.
    fn declarations(&self) -> Vec<String> {
        let (mut generic, mut plain, mut exceptions) = (Vec::new(), Vec::new(), Vec::new());
        for (number, Datatype { parameters, .. }) in self.datatypes.iter().enumerate() {
            let ty = Type::Data(number, parameters.iter().copied().map(Type::Variable).collect());
            let constructors =
                ty.constructors(&self.datatypes).into_iter().map(|constructor| match constructor {
                    (name, Some(argument)) => format!("{name} of {argument}"),
                    (name, None) => name,
                });
            if ty == EXN {
                exceptions.extend(constructors.map(|constructor| format!("exception {constructor};")));
            } else {
                let group = if parameters.is_empty() { &mut plain } else { &mut generic };
                group.push(format!("datatype {ty} = {};", joined(constructors, " | ")));
            }
        }
        let gap = Vec::from_iter((!generic.is_empty() && !plain.is_empty()).then(|| "skip;".to_owned()));
        [generic, gap, plain, exceptions].concat()
    }

    /// Shortens the program for as long as some shorter one `still_fails`. A candidate may use a name
    /// outside its scope, so `still_fails` must say no to a program that is rejected.
    pub fn shrink(mut self, mut still_fails: impl FnMut(&Self) -> bool) -> Self {
        loop {
            let length = self.text().len();
            let mut position = 0;
            while position < self.body.descendants().len() {
                let smaller = self.candidates(position).find(&mut still_fails);
                match smaller {
                    Some(smaller) => self = smaller,
                    None => position += 1,
                }
            }
            if self.text().len() == length {
                return self;
            }
        }
    }

    /// The programs in which one expression has become a constant, or a part of itself of the same type.
    fn candidates(&self, position: usize) -> impl Iterator<Item = Self> {
        let old = self.body.descendants()[position];
        let length = old.to_string().len();
        let constant = Expr::atom(&old.ty, old.ty.simplest(&self.datatypes));
        let parts = old.children.iter().flat_map(|child| nearest_of_type(child, &old.ty)).cloned();
        std::iter::once(constant)
            .chain(parts)
            .filter(move |new| new.to_string().len() < length)
            .map(move |new| Self { body: self.body.replacing(old, &new), ..self.clone() })
    }

    fn flags(&self) -> String {
        let variants = self.dialect.variants;
        let flags = [
            (self.dialect.ints == Ints::Big, "--int big"),
            (variants.call_by_name, "--variant call-by-name"),
            (variants.right_to_left, "--variant right-to-left"),
            (variants.any_order, "--variant any-order"),
            (variants.assign_value, "--variant assign-value"),
            (variants.implicit_deref, "--variant implicit-deref"),
        ];
        joined(flags.iter().filter(|(chosen, _)| *chosen).map(|(_, flag)| flag), " ")
    }
}

/// The form of a case file, ready to be kept as a test.
impl Display for Sample {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{}\n@flags {}\n@stdin {}",
            self.text(),
            self.flags(),
            self.input.replace('\n', "\n@stdin ")
        )
    }
}

fn nearest_of_type<'a>(expr: &'a Expr, ty: &Type) -> Vec<&'a Expr> {
    if expr.ty == *ty {
        return vec![expr];
    }
    expr.children.iter().flat_map(|child| nearest_of_type(child, ty)).collect()
}
