//! Patterns and `case`. Making a pattern brings its names into scope.

use super::Generator;
use super::scalars::literal;
use crate::generator::expr::Expr;
use crate::generator::ty::{Container, Type, constructor_name, joined};

const NESTING: u32 = 4;

/// One form that the values of a type can take: a pattern with a `@` for each of its parts.
type Shape = (String, Vec<Type>);

impl Generator {
    pub(super) fn irrefutable(&mut self, ty: &Type) -> String {
        match ty {
            Type::Tuple(parts) if self.chance(65) => {
                format!("({})", joined(parts.iter().map(|part| self.irrefutable(part)), ", "))
            }
            Type::Unit if self.chance(50) => "()".into(),
            _ if self.chance(5) => "_".into(),
            _ if self.chance(8) => {
                let wider = self.supertype(ty);
                format!("({} : {wider})", self.bind(&wider))
            }
            _ => self.bind(ty),
        }
    }

    fn refutable(&mut self, ty: &Type, depth: u32) -> String {
        let shapes = match ty {
            _ if depth == 0 || (depth < NESTING && self.chance(20)) => Vec::new(),
            Type::Int => vec![(literal(self.int_value()).to_string(), Vec::new())],
            Type::Tuple(parts) => {
                vec![(format!("({})", joined(vec!["@"; parts.len()], ", ")), parts.clone())]
            }
            Type::Of(Container::List, item) if self.chance(40) => {
                let length = self.rng.usize(1..=3);
                vec![(format!("[{}]", joined(vec!["@"; length], ", ")), vec![(**item).clone(); length])]
            }
            _ => self.shapes(ty),
        };
        match self.rng.choice(shapes) {
            Some(shape) => self.fill(&shape, |g, part| g.refutable(part, depth - 1)),
            None if self.chance(30) => "_".into(),
            None => self.bind(ty),
        }
    }

    /// Shapes that together cover the type, or none if it has no such few.
    pub(super) fn shapes(&self, ty: &Type) -> Vec<Shape> {
        let shape =
            |pattern: &str, parts: &[&Type]| (pattern.to_owned(), parts.iter().copied().cloned().collect());
        match ty {
            Type::Bool => vec![shape("true", &[]), shape("false", &[])],
            Type::Unit => vec![shape("skip", &[])],
            Type::Sum(left, right) => vec![shape("(inl @)", &[left]), shape("(inr @)", &[right])],
            Type::Of(Container::List, item) => vec![shape("[]", &[]), shape("(@ :: @)", &[item, ty])],
            Type::Of(Container::Maybe, part) => vec![shape("nothing", &[]), shape("(just @)", &[part])],
            Type::Data(number) => {
                let constructors = self.datatypes[*number].iter().enumerate();
                let shapes = constructors.map(|(position, argument)| {
                    match (constructor_name(*number, position), argument) {
                        (name, None) => shape(&name, &[]),
                        (name, Some(argument)) => shape(&format!("({name} @)"), &[argument]),
                    }
                });
                shapes.collect()
            }
            _ => Vec::new(),
        }
    }

    pub(super) fn fill(&mut self, shape: &Shape, mut part: impl FnMut(&mut Self, &Type) -> String) -> String {
        shape.1.iter().fold(shape.0.clone(), |pattern, ty| pattern.replacen('@', &part(self, ty), 1))
    }

    /// A `case` with some nested patterns, and then enough plain ones to miss no value.
    pub(super) fn case(&mut self, ty: &Type, body: &mut dyn FnMut(&mut Self) -> Expr) -> Expr {
        let subject =
            if self.chance(30) { Expr::tuple(self.several(2..=3, Self::subject)) } else { self.subject() };
        let mut arm =
            |g: &mut Self, pattern: &dyn Fn(&mut Self) -> String| g.nested(|g| (pattern(g), body(g)));
        let is_testable =
            matches!(subject.ty, Type::Int | Type::Tuple(_)) || self.shapes(&subject.ty).len() > 1;
        let most = if is_testable { 3 } else { 0 };
        let mut arms = self.several(0..=most, |g| arm(g, &|g| g.refutable(&subject.ty, NESTING)));
        let mut shapes = self.shapes(&subject.ty);
        self.rng.shuffle(&mut shapes);
        if shapes.is_empty() || (!arms.is_empty() && self.chance(50)) {
            shapes = vec![("@".into(), vec![subject.ty.clone()])];
        }
        arms.extend(shapes.iter().map(|shape| arm(self, &|g| g.fill(shape, Self::irrefutable))));
        self.arms(ty, subject, arms)
    }

    /// Prints which arm matches a wide tuple, of which each arm tests only a few columns. Most such tables
    /// are too large for one decision tree.
    pub(super) fn sparse_table(&mut self) -> Expr {
        // It is as large as all the rest of its line.
        self.budget = 0;
        let columns = self.several(8..=20, |g| {
            let (ty, template) = g.pick(&[(Type::Int, "($ % 3)"), (Type::Bool, "($ % 2 = 0)")]);
            g.int().wrap(&ty, template)
        });
        let arm = |g: &mut Self, number: usize| {
            let tested = g.several(2..=3, |g| g.rng.usize(..columns.len()));
            let patterns = columns.iter().enumerate().map(|(index, column)| match column.ty {
                Type::Int if tested.contains(&index) => literal(g.rng.i128(-1..3)).to_string(),
                _ if tested.contains(&index) => g.rng.bool().to_string(),
                _ if g.chance(5) => g.bind(&column.ty),
                _ => "_".into(),
            });
            let pattern = format!("({})", joined(patterns, ", "));
            (pattern, Expr::tuple(vec![literal(number as i128), g.leaf(&Type::Int)]))
        };
        let count = self.rng.usize(6..=20);
        let mut arms: Vec<_> = (1..=count).map(|number| self.nested(|g| arm(g, number))).collect();
        let default = Expr::tuple(vec![literal(0), literal(0)]);
        arms.push(("_".into(), default.clone()));
        self.arms(&default.ty, Expr::tuple(columns), arms).printed()
    }

    pub(super) fn arms(&mut self, ty: &Type, subject: Expr, arms: Vec<(String, Expr)>) -> Expr {
        let (head, arrow) = self.pick(&[("case $ of", "=>"), ("match $ with", "->")]);
        let patterns = joined(arms.iter().map(|(pattern, _)| format!("{pattern} {arrow} $")), " | ");
        let children: Vec<_> =
            std::iter::once(subject).chain(arms.into_iter().map(|(_, body)| body)).collect();
        Expr::new(ty, format!("({head} {patterns})"), children)
    }

    fn subject(&mut self) -> Expr {
        let has_cases = |ty: &Type| {
            matches!(ty, Type::Sum(..) | Type::Data(_) | Type::Of(Container::List | Container::Maybe, _))
        };
        match self.variable(has_cases) {
            Some(variable) if self.chance(60) => variable,
            _ if self.chance(35) => self.int().wrap(&Type::Int, "($ % 4)"),
            _ => self.anything(),
        }
    }
}
