//! Patterns and `case`. Making a pattern brings its names into scope.

use super::scalars::literal;
use super::{Generator, Variable};
use crate::generator::expr::Expr;
use crate::generator::ty::{Container, EXN, Type, joined};

const NESTING: u32 = 4;

/// One form that the values of a type can take: a pattern with a `@` for each of its parts.
type Shape = (String, Vec<Type>);

pub struct Arm {
    pattern: String,
    guard: Option<Expr>,
    body: Expr,
}

impl Arm {
    pub fn new(pattern: &str, body: Expr) -> Self {
        Self { pattern: pattern.to_owned(), guard: None, body }
    }
}

/// `head` has a hole for the `subject`.
pub fn arms_after(ty: &Type, (head, arrow): (&str, &str), subject: Expr, arms: Vec<Arm>) -> Expr {
    let layout =
        |arm: &Arm| format!("{}{} {arrow} $", arm.pattern, if arm.guard.is_some() { " when $" } else { "" });
    let template = format!("({head} {})", joined(arms.iter().map(layout), " | "));
    let parts = arms.into_iter().flat_map(|arm| arm.guard.into_iter().chain([arm.body]));
    Expr::new(ty, template, Vec::from_iter(std::iter::once(subject).chain(parts)))
}

impl Generator {
    pub(super) fn irrefutable(&mut self, ty: &Type) -> String {
        match ty {
            Type::Tuple(parts) if self.chance(65) => {
                format!("({})", joined(parts.iter().map(|part| self.irrefutable(part)), ", "))
            }
            Type::Record(fields) if !fields.is_empty() && self.chance(30) => {
                // `{a}` binds `a`, which one pattern may not do twice.
                let (label, field) = self.pick(fields);
                if self.chance(50) && self.scope.iter().all(|variable| variable.name != label.to_string()) {
                    self.declare(&label.to_string(), &field);
                    return format!("({{{label}}})");
                }
                let shape = self.record_shape(fields);
                self.fill(&shape, Self::irrefutable)
            }
            Type::Unit if self.chance(50) => "()".into(),
            _ if self.chance(4) => match self.irrefutable(ty) {
                // In a `let` or a parameter, the name would have the annotation's wider type too.
                inner if inner.contains(" : ") => inner,
                inner => format!("({inner} as {})", self.bind(ty)),
            },
            _ if self.chance(5) => "_".into(),
            _ if self.chance(8) => {
                let wider = self.supertype(ty);
                format!("({} : {wider})", self.bind(&wider))
            }
            _ => self.bind(ty),
        }
    }

    fn refutable(&mut self, ty: &Type, depth: u32) -> String {
        let is_leaf = depth == 0 || (depth < NESTING && self.chance(20));
        match (!is_leaf).then(|| self.some_shape(ty)).flatten() {
            Some(_) if self.chance(10) => format!("({})", self.alternatives(ty, depth)),
            Some(_) if self.chance(8) => format!("({} as {})", self.refutable(ty, depth), self.bind(ty)),
            Some(shape) => self.fill(&shape, |g, part| g.refutable(part, depth - 1)),
            None if self.chance(30) => "_".into(),
            None => self.bind(ty),
        }
    }

    /// `p | q`, where `q` binds what `p` does, in other places if it can.
    fn alternatives(&mut self, ty: &Type, depth: u32) -> String {
        let outer = self.scope.len();
        let first = self.refutable(ty, depth.min(2));
        let names = self.scope[outer..].to_vec();
        let mut sides = self
            .several(1..=2, |g| (0..20).find_map(|_| g.binding_only(&names, ty, 3)).unwrap_or(first.clone()));
        sides.push(first);
        self.rng.shuffle(&mut sides);
        sides.join(" | ")
    }

    /// A pattern that binds just these names, unless its random choices leave no place for one.
    fn binding_only(&mut self, names: &[Variable], ty: &Type, depth: u32) -> Option<String> {
        let shape = self.some_shape(ty).filter(|_| depth > 0 && self.chance(85));
        match (names, shape) {
            ([], None) => Some("_".into()),
            ([only], None) if only.ty == *ty => Some(only.name.clone()),
            ([others @ .., last], shape) if last.ty == *ty && (shape.is_none() || self.chance(50)) => {
                Some(format!("({} as {})", self.binding_only(others, ty, depth)?, last.name))
            }
            (_, shape) => {
                let (mut pattern, parts) = shape?;
                let mut shares = vec![Vec::new(); parts.len()];
                for name in names {
                    let may_hold =
                        |part: &Type| part.has(&|own| *own == name.ty || matches!(own, Type::Data(..)));
                    let places: Vec<_> = (0..parts.len()).filter(|&place| may_hold(&parts[place])).collect();
                    shares[self.rng.choice(places)?].push(name.clone());
                }
                for (part, share) in parts.iter().zip(shares) {
                    pattern = pattern.replacen('@', &self.binding_only(&share, part, depth - 1)?, 1);
                }
                Some(pattern)
            }
        }
    }

    fn some_shape(&mut self, ty: &Type) -> Option<Shape> {
        Some(match ty {
            Type::Int => (literal(self.int_value()).to_string(), Vec::new()),
            Type::String => (self.string_literal().to_string(), Vec::new()),
            Type::Tuple(parts) => (format!("({})", joined(vec!["@"; parts.len()], ", ")), parts.clone()),
            Type::Record(fields) if !fields.is_empty() => self.record_shape(fields),
            Type::Of(Container::List, item) if self.chance(40) => {
                let length = self.rng.usize(1..=3);
                (format!("[{}]", joined(vec!["@"; length], ", ")), vec![(**item).clone(); length])
            }
            _ => self.rng.choice(self.shapes(ty))?,
        })
    }

    /// Some of the fields, in any order.
    fn record_shape(&mut self, fields: &[(char, Type)]) -> Shape {
        let mut fields = fields.to_vec();
        self.rng.shuffle(&mut fields);
        fields.truncate(self.rng.usize(1..=fields.len()));
        let pattern = joined(fields.iter().map(|(label, _)| format!("{label} = @")), ", ");
        (format!("({{{pattern}}})"), fields.into_iter().map(|(_, ty)| ty).collect())
    }

    /// An arm that not every `subject` need take.
    pub(super) fn arm(&mut self, subject: &Type, body: &mut dyn FnMut(&mut Self) -> Expr) -> Arm {
        self.nested(|g| {
            let pattern =
                if g.chance(15) { g.alternatives(subject, NESTING) } else { g.refutable(subject, NESTING) };
            Arm { pattern, guard: g.chance(30).then(|| g.arm_guard()), body: body(g) }
        })
    }

    /// Most show that they have run, and with what.
    fn arm_guard(&mut self) -> Expr {
        match self.rng.u32(..4) {
            0 => self.condition(),
            1 => self.statement().then(self.condition()),
            _ => self.variable(|_| true).unwrap_or(literal(0)).printed().then(self.condition()),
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
            Type::Data(..) => {
                let shapes =
                    ty.constructors(&self.datatypes).into_iter().map(|constructor| match constructor {
                        (name, None) => shape(&name, &[]),
                        (name, Some(argument)) => shape(&format!("({name} @)"), &[&argument]),
                    });
                shapes.chain((*ty == EXN).then(|| shape("_", &[]))).collect()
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
        let most = if self.some_shape(&subject.ty).is_some() { 3 } else { 1 };
        let mut arms = self.several(0..=most, |g| g.arm(&subject.ty, body));
        let mut shapes = self.shapes(&subject.ty);
        self.rng.shuffle(&mut shapes);
        if shapes.is_empty() || (!arms.is_empty() && self.chance(50)) {
            shapes = vec![("@".into(), vec![subject.ty.clone()])];
        }
        let mut arm = |g: &mut Self, shape| Arm::new(&g.fill(shape, Self::irrefutable), body(g));
        arms.extend(shapes.iter().map(|shape| self.nested(|g| arm(g, shape))));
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
            let guard = g.chance(8).then(|| g.arm_guard());
            Arm { pattern, guard, body: Expr::tuple(vec![literal(number as i128), g.leaf(&Type::Int)]) }
        };
        let count = self.rng.usize(6..=20);
        let mut arms: Vec<_> = (1..=count).map(|number| self.nested(|g| arm(g, number))).collect();
        let default = Expr::tuple(vec![literal(0), literal(0)]);
        arms.push(Arm::new("_", default.clone()));
        self.arms(&default.ty, Expr::tuple(columns), arms).printed()
    }

    pub(super) fn arms(&mut self, ty: &Type, subject: Expr, arms: Vec<Arm>) -> Expr {
        arms_after(ty, self.pick(&[("case $ of", "=>"), ("match $ with", "->")]), subject, arms)
    }

    fn subject(&mut self) -> Expr {
        let has_cases = |ty: &Type| {
            matches!(ty, Type::Sum(..) | Type::Data(..) | Type::Of(Container::List | Container::Maybe, _))
        };
        match self.variable(has_cases) {
            Some(variable) if self.chance(60) => variable,
            _ if self.chance(35) => self.int().wrap(&Type::Int, "($ % 4)"),
            _ if self.chance(15) => self.expr(&Type::String),
            _ => self.anything(),
        }
    }
}
