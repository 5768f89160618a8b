//! Builds an expression of a wanted type by running the typing rules backwards, with random choices.
//!
//! Loops and recursion count down, so nearly every program ends; one that ties a knot through the store
//! is dropped later, at a step limit. No value may double in size in one step, or that limit would not
//! bound the work: hence the care around `*`, `^` and constructors.

mod aggregates;
mod arrays;
mod control;
mod datatypes;
mod equality;
mod exceptions;
mod inferred;
mod library;
mod patterns;
mod polymorphism;
mod primitives;
mod program;
mod ranges;
mod recursion;
mod relays;
mod scalars;
mod statements;
mod sums;
mod threads;
mod types;
mod uses;
mod values;

use fastrand::Rng;

use super::expr::Expr;
use super::ty::{Container, Datatype, Type, TypeVariable};
use crate::dialect::Dialect;

/// One way to make an expression of a type, if it applies to that type here.
type Rule = fn(&mut Generator, &Type) -> Option<Expr>;

pub struct Generator {
    rng: Rng,
    dialect: Dialect,
    /// Decides which rules this program favours and which it leaves out. Programs that differ in
    /// kind reach more of an optimiser than programs that each have a little of everything.
    taste: u64,
    /// The weight of polymorphic code, which some programs have none of.
    polymorphism: u32,
    /// Whether the program may use `try`.
    catches: bool,
    /// Whether it takes no care to avoid run-time errors.
    reckless: bool,
    /// Whether `--int big` brings literals of over 64 bits, which keep native code from trying plain ints first.
    wide_literals: bool,
    /// Whether it may use `read`.
    reads: bool,
    /// The first is `exn`.
    datatypes: Vec<Datatype>,
    /// The types that the program keeps coming back to, so that its parts fit together.
    favourites: Vec<Type>,
    /// The store's cells, with the types of their contents.
    cells: Vec<Variable>,
    scope: Vec<Variable>,
    place: Place,
    /// How many more compound expressions the current declaration may have.
    budget: u32,
    /// The most declarations and statements along a sequential program's spine.
    pub longest: usize,
    names_made: u32,
}

#[derive(Clone, Debug)]
struct Variable {
    name: String,
    ty: Type,
    /// What it is polymorphic in.
    generics: Vec<TypeVariable>,
}

/// What is known of the spot where the next expression goes.
#[derive(Clone, Copy, Debug)]
struct Place {
    /// How much deeper expressions may nest.
    depth: u32,
    /// An estimate of how often it runs.
    repeats: u32,
    in_try: bool,
}

impl Variable {
    fn new(name: &str, ty: &Type) -> Self {
        Self { name: name.to_owned(), ty: ty.clone(), generics: Vec::new() }
    }

    fn expr(&self) -> Expr {
        Expr::atom(&self.ty, &self.name)
    }
}

impl Generator {
    pub fn new(seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        Self {
            dialect: Dialect::default(),
            taste: rng.u64(..),
            polymorphism: rng.u32(..5),
            catches: rng.u32(..100) < 65,
            reckless: rng.u32(..100) < 8,
            wide_literals: rng.bool(),
            reads: true,
            datatypes: vec![Datatype::default()],
            favourites: vec![Type::Int],
            cells: Vec::new(),
            scope: Vec::new(),
            place: Place { depth: 4, repeats: 1, in_try: false },
            budget: 0,
            longest: 14,
            names_made: 0,
            rng,
        }
    }

    fn expr(&mut self, ty: &Type) -> Expr {
        if self.is_spent() {
            return self.leaf(ty);
        }
        self.budget -= 1;
        self.nested(|g| {
            g.place.depth -= 1;
            let family = g.weighted(&[
                (15, uses::RULES),
                (9, control::RULES),
                (18, Self::rules_for(ty)),
                (g.polymorphism, polymorphism::RULES),
            ]);
            g.apply_one(family, ty).unwrap_or_else(|| g.construct(ty))
        })
    }

    fn rules_for(ty: &Type) -> &'static [(u32, Rule)] {
        match ty {
            Type::Int => scalars::INT_RULES,
            Type::Bool => scalars::BOOL_RULES,
            Type::String => scalars::STRING_RULES,
            Type::Unit => statements::RULES,
            _ => values::RULES,
        }
    }

    fn is_spent(&self) -> bool {
        self.place.depth == 0 || self.budget == 0
    }

    /// A variable or the contents of one, where there is one that fits.
    fn leaf(&mut self, ty: &Type) -> Expr {
        let reference = ty.inside(Container::Ref);
        match self.variable(|own| own.is_subtype(ty) || *own == reference).filter(|_| self.chance(85)) {
            Some(variable) if variable.ty == reference => variable.wrap(ty, "(!$)"),
            Some(variable) => variable.upcast(ty),
            None => self.construct(ty),
        }
    }

    fn int(&mut self) -> Expr {
        self.expr(&Type::Int)
    }

    fn condition(&mut self) -> Expr {
        self.expr(&Type::Bool)
    }

    fn statement(&mut self) -> Expr {
        self.expr(&Type::Unit)
    }

    /// An expression for a place where subsumption applies.
    fn subsumed(&mut self, ty: &Type) -> Expr {
        let own = if self.chance(30) { self.subtype(ty) } else { ty.clone() };
        self.expr(&own)
    }

    /// Tries rules at random until one applies.
    fn apply_one(&mut self, rules: &[(u32, Rule)], ty: &Type) -> Option<Expr> {
        let mut taste = Rng::with_seed(self.taste ^ rules.len() as u64);
        let liked: Vec<_> =
            rules.iter().map(|&(weight, rule)| (1 + 8 * weight * taste.u32(..4), rule)).collect();
        (0..4).find_map(|_| self.weighted(&liked)(self, ty))
    }

    /// Runs `make`, then forgets the names that it bound and what it changed of the place.
    fn nested<T>(&mut self, make: impl FnOnce(&mut Self) -> T) -> T {
        let (bound, place) = (self.scope.len(), self.place);
        let made = make(self);
        self.scope.truncate(bound);
        self.place = place;
        made
    }

    /// How many times a loop here may go round, which its body is then taken to do.
    fn rounds(&mut self) -> u32 {
        let most = if self.place.repeats == 1 && self.chance(25) { 24 } else { 4 };
        let rounds = self.rng.u32(2..=most).min((60 / self.place.repeats).max(1));
        self.place.repeats *= rounds;
        rounds
    }

    /// Whether to leave out the guard on an operation that can raise.
    fn dares(&mut self) -> bool {
        self.chance(if self.place.in_try { 60 } else { 10 * u32::from(self.reckless) })
    }

    fn fresh(&mut self, prefix: &str) -> String {
        self.names_made += 1;
        format!("{prefix}{}", self.names_made)
    }

    fn declare(&mut self, name: &str, ty: &Type) {
        self.scope.push(Variable::new(name, ty));
    }

    fn bind(&mut self, ty: &Type) -> String {
        let name = self.fresh("x");
        self.declare(&name, ty);
        name
    }

    /// The start of a `let` that evaluates its hole once, even under call by name.
    fn strict_let(&self, name: &str) -> String {
        if self.dialect.variants.call_by_name {
            format!("let ({name}, _) = ($, skip) in")
        } else {
            format!("let {name} = $ in")
        }
    }

    /// The variables that are not shadowed, innermost first.
    fn in_scope(&self) -> impl Iterator<Item = &Variable> {
        let is_shadowed =
            |index: usize| self.scope[index + 1..].iter().any(|v| v.name == self.scope[index].name);
        (0..self.scope.len()).rev().filter(move |&index| !is_shadowed(index)).map(|index| &self.scope[index])
    }

    /// Those that have one type, which annotations can mention.
    fn visible(&self) -> impl Iterator<Item = &Variable> {
        self.in_scope().filter(|variable| variable.generics.is_empty() && variable.ty.can_be_written())
    }

    /// A variable whose type `fits`, more often a recent one.
    fn variable(&mut self, fits: impl Fn(&Type) -> bool) -> Option<Expr> {
        let mut found: Vec<_> =
            self.visible().filter(|variable| fits(&variable.ty)).map(Variable::expr).collect();
        if self.chance(50) {
            found.truncate(3);
        }
        self.rng.choice(found)
    }

    fn chance(&mut self, percent: u32) -> bool {
        self.rng.u32(..100) < percent
    }

    fn pick<T: Clone>(&mut self, options: &[T]) -> T {
        options[self.rng.usize(..options.len())].clone()
    }

    fn weighted<T: Copy>(&mut self, options: &[(u32, T)]) -> T {
        let mut ticket = self.rng.u32(..options.iter().map(|(weight, _)| weight).sum::<u32>());
        for &(weight, option) in options {
            if ticket < weight {
                return option;
            }
            ticket -= weight;
        }
        unreachable!("the ticket is below the sum of the weights")
    }

    fn several<T>(
        &mut self,
        count: std::ops::RangeInclusive<usize>,
        mut make: impl FnMut(&mut Self) -> T,
    ) -> Vec<T> {
        (0..self.rng.usize(count)).map(|_| make(self)).collect()
    }
}
