//! The forms that make a value of each type.

use super::{Generator, Rule};
use crate::generator::expr::{Expr, holes};
use crate::generator::ty::{Container, Type, joined};

pub const RULES: &[(u32, Rule)] = &[
    (8, |g, ty| Some(g.construct(ty))),
    (2, Generator::predefined),
    (2, Generator::partial_application),
    (1, Generator::fixed_point),
    (3, Generator::list_operation),
];

impl Generator {
    pub(super) fn construct(&mut self, ty: &Type) -> Expr {
        match ty {
            Type::Int => self.int_literal(),
            Type::Bool => Expr::atom(ty, self.rng.bool()),
            Type::Unit => Expr::atom(ty, self.pick(&["skip", "()"])),
            Type::Proc => self.statement().upcast(ty),
            Type::String => self.string_literal(),
            Type::Of(container, part) => self.container(ty, *container, part),
            Type::Function(parameter, result) => self.function(parameter, result),
            Type::Sum(left, right) => {
                let (side, part) = self.pick(&[("inl", left), ("inr", right)]);
                self.subsumed(part).wrap(ty, format!("({side} $ : {ty})"))
            }
            Type::Tuple(parts) => Expr::tuple(parts.iter().map(|part| self.expr(part)).collect()),
            Type::Record(fields) => {
                let mut fields = fields.clone();
                self.rng.shuffle(&mut fields);
                let template = joined(fields.iter().map(|(label, _)| format!("{label} = $")), ", ");
                let values: Vec<_> = fields.iter().map(|(_, field)| self.expr(field)).collect();
                Expr::new(ty, format!("{{{template}}}"), values)
            }
            Type::Data(..) => self.data(ty),
            Type::Variable(variable) => Expr::atom(ty, variable.witness()),
        }
    }

    fn container(&mut self, ty: &Type, container: Container, part: &Type) -> Expr {
        match container {
            Container::Ref => self.expr(part).wrap(ty, "(ref $)"),
            Container::Array if self.chance(3 * self.polymorphism) && !self.is_spent() => {
                self.tabulated(part)
            }
            Container::List if *part == Type::Int && self.chance(25) && !self.is_spent() => self.range(),
            // Every array has at least two elements, so that most indexing needs no guard.
            Container::Array => {
                let size = if self.dares() { "($ % 2 * 3 + 2)" } else { "($ % 2 + 3)" };
                Expr::new(ty, format!("(array ({size}, $))"), [self.int(), self.expr(part)])
            }
            Container::List | Container::Maybe if self.chance(20) => {
                Expr::atom(ty, ty.simplest(&self.datatypes))
            }
            Container::List if self.chance(25) => {
                let items = self.several(1..=3, |g| g.subsumed(part));
                Expr::new(ty, format!("([{}] : {ty})", holes(items.len(), ", ")), items)
            }
            Container::List => {
                let items = self.several(1..=3, |g| g.expr(part));
                Expr::new(ty, format!("[{}]", holes(items.len(), ", ")), items)
            }
            Container::Maybe => self.expr(part).wrap(ty, "(just $)"),
        }
    }

    pub(super) fn function(&mut self, parameter: &Type, result: &Type) -> Expr {
        let ty = parameter.to(result);
        self.nested(|g| {
            g.place.repeats *= 2;
            g.place.in_try |= g.catches && g.chance(10);
            let pattern = g.irrefutable(parameter);
            let body = match result {
                Type::Function(next, rest) if g.chance(60) => g.function(next, rest),
                _ => g.expr(result),
            };
            if g.chance(10) {
                return body.wrap(&ty, format!("((fn {pattern} => $) : {ty})"));
            }
            body.wrap(&ty, format!("(fn ({pattern} : {parameter}) => $)"))
        })
    }

    pub(super) fn constructor_of(&mut self, ty: &Type) -> (String, Option<Type>) {
        let mut constructors = ty.constructors(&self.datatypes);
        // The first is never recursive.
        if self.is_spent() {
            constructors.truncate(1);
        }
        self.pick(&constructors)
    }

    pub(super) fn data(&mut self, ty: &Type) -> Expr {
        let data = match self.constructor_of(ty) {
            (name, None) => Expr::atom(ty, name),
            (name, Some(Type::Tuple(fields))) if self.place.repeats > 1 => {
                self.fields_without_sharing(&fields).wrap(ty, format!("({name} $)"))
            }
            (name, Some(argument)) => self.subsumed(&argument).wrap(ty, format!("({name} $)")),
        };
        if ty.operands().is_empty() { data } else { data.wrap(ty, format!("($ : {ty})")) }
    }

    /// `t := Node (!t, !t)` in a loop would make a tree too large to print, so only one field may be old.
    fn fields_without_sharing(&mut self, fields: &[Type]) -> Expr {
        let free = self.rng.usize(..fields.len());
        let values = fields.iter().enumerate().map(|(position, field)| {
            if position == free || !field.has(&|part| matches!(part, Type::Data(..))) {
                self.expr(field)
            } else {
                Expr::atom(field, field.simplest(&self.datatypes))
            }
        });
        Expr::tuple(values.collect())
    }

    /// A predefined function or a constructor, as a value.
    fn predefined(&mut self, ty: &Type) -> Option<Expr> {
        let Type::Function(parameter, result) = ty else { return None };
        let name = match (&**parameter, &**result) {
            (_, Type::Unit) => "print".into(),
            (Type::Int | Type::Bool, Type::String) => "show".into(),
            (Type::Bool, Type::Bool) => "not".into(),
            (Type::String, Type::Int) => "size".into(),
            (Type::Tuple(pair), Type::Int) if *pair == [Type::Int, Type::Int] && self.chance(50) => {
                "bitxor".into()
            }
            (Type::Unit, Type::Int) if self.reads => "read".into(),
            (Type::Of(Container::Array, _), Type::Int) => "length".into(),
            (Type::Of(Container::List, _), Type::Bool) => "isempty".into(),
            (Type::Of(Container::List, item), result) if **item == *result && self.dares() => "hd".into(),
            (Type::Tuple(pair), result) if pair.len() == 2 && pair[0] == *result => "fst".into(),
            (Type::Tuple(pair), result) if pair.len() == 2 && pair[1] == *result => "snd".into(),
            (parameter, Type::Of(Container::Maybe, part)) if *parameter == **part => "just".into(),
            (parameter, Type::Data(..)) => {
                let mut constructors = result.constructors(&self.datatypes).into_iter();
                constructors.find(|(_, argument)| argument.as_ref() == Some(parameter))?.0
            }
            _ => return None,
        };
        Some(Expr::atom(ty, format!("({name} : {ty})")))
    }

    fn partial_application(&mut self, ty: &Type) -> Option<Expr> {
        let Type::Function(..) = ty else { return None };
        let first = self.some_type();
        Some(Expr::new(ty, "($ $)", [self.function(&first, ty), self.subsumed(&first)]))
    }

    fn list_operation(&mut self, ty: &Type) -> Option<Expr> {
        let Type::Of(Container::List, item) = ty else { return None };
        Some(match self.rng.u32(..4) {
            _ if self.dares() => self.expr(ty).wrap(ty, "(tl $)"),
            0 => Expr::new(ty, "(tl ($ :: $))", [self.expr(item), self.expr(ty)]),
            _ => Expr::new(ty, "($ :: $)", [self.expr(item), self.expr(ty)]),
        })
    }
}
