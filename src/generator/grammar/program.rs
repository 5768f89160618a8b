//! A whole sequential program: declarations and statements, then a look at everything that they made.

use super::control::Binding;
use super::{Generator, Variable};
use crate::dialect::{Dialect, Ints, Variants};
use crate::generator::expr::Expr;
use crate::generator::sample::Sample;
use crate::generator::ty::{Container, Type};

/// Ways to run code among threads that cannot change what it does: beside one that keeps allocating,
/// and as a guard that is undone until the other thread lets it through.
const COMPANY: [&str; 2] = [
    "let (stop, junk) = (ref false, ref [0]) in
((print (\n$\n); stop := true; skip) || while not !stop do (junk := [1, hd !junk]; skip))",
    "let (go, junk) = (ref false, ref [0]) in
(await (print (\n$\n); !go) protect skip end || (junk := 1 :: !junk; go := true; skip))",
];

impl Generator {
    pub fn sequential_program(self) -> Sample {
        self.program(None)
    }

    /// A program with threads that has only one outcome, and so can be as large as a sequential one.
    pub fn accompanied_program(mut self) -> Sample {
        let company = self.pick(&COMPANY);
        self.reads = !company.contains("await");
        self.program(Some(company))
    }

    /// From some line on, the program stands in the hole of `frame`, if there is one.
    fn program(mut self, frame: Option<&str>) -> Sample {
        self.choose_dialect();
        self.choose_types();
        let store = self.declare_store();
        let most = self.longest.div_ceil(if self.dialect.variants.call_by_name { 2 } else { 1 });
        let mut lines: Vec<_> = self.several(most.min(2)..=most, Self::lines).into_iter().flatten().collect();
        for variable in self.visible().map(Variable::expr).collect::<Vec<_>>() {
            if self.chance(75) {
                lines.push(self.line(6, |g| g.observe(variable)));
            }
        }
        match self.rng.u32(..100) {
            0..20 => lines.push(self.line(4, Self::brink)),
            20..32 => lines.push(self.line(4, Self::risky_sum)),
            _ => {}
        }
        self.budget = 10;
        let result = self.anything();
        let stack = |lines: Vec<Binding>, last| lines.into_iter().rfold(last, |rest, line| line.above(rest));
        let framed = stack(lines.split_off(self.rng.usize(..=lines.len() / 2)), result);
        let body = match frame {
            Some(frame) => stack(lines, framed.wrap(&Type::Proc, frame)),
            None => stack(lines, framed),
        };
        let words = self
            .several(30..=30, |g| format!("{}{}", g.int_value(), g.pick(&[" ", " ", " ", "\n", " \n\n"])));
        let input = words.concat() + "é⇒\n";
        Sample { dialect: self.dialect, input, store, datatypes: self.datatypes, body }
    }

    pub(super) fn choose_dialect(&mut self) {
        let variants = Variants {
            call_by_name: self.chance(12),
            right_to_left: self.chance(15),
            any_order: false,
            assign_value: self.chance(12),
            implicit_deref: self.chance(12),
        };
        self.dialect = Dialect { ints: if self.chance(20) { Ints::Big } else { Ints::Checked }, variants };
    }

    fn choose_types(&mut self) {
        self.declare_types();
        if self.chance(50) {
            self.favour_nested_aggregates();
        }
        for _ in 0..self.rng.u32(1..=5) {
            let ty = self.new_type(2);
            if self.chance(30) {
                let wider = self.supertype(&ty);
                self.favourites.push(wider);
            }
            self.favourites.push(ty);
        }
    }

    fn declare_store(&mut self) -> Vec<String> {
        let most = if self.dialect.variants.implicit_deref || self.chance(30) { 3 } else { 0 };
        self.several(0..=most, |g| {
            let (ty, initial) = if g.chance(75) {
                (Type::Int, g.int_value().to_string())
            } else {
                (Type::Bool, g.rng.bool().to_string())
            };
            let name = g.fresh("l");
            if !g.dialect.variants.implicit_deref {
                g.declare(&name, &ty.inside(Container::Ref));
            }
            g.cells.push(Variable::new(&name, &ty));
            format!("{name} = {initial}")
        })
    }

    /// A statement or a declaration. A new function is often tried out at once.
    fn lines(&mut self) -> Vec<Binding> {
        self.budget = self.rng.u32(6..40);
        let declaration = match self.rng.u32(..20 + 2 * self.polymorphism) {
            20.. => {
                let declaration = self.polymorphic_binding();
                let newest = self.scope[self.scope.len() - 1].clone();
                let trials = self.several(2..=3, |g| g.line(4, |g| g.trial(&newest)));
                return std::iter::once(declaration).chain(trials).collect();
            }
            0..=5 => return vec![self.value_binding()],
            6..=8 => self.function_binding(&[]),
            9..=12 => self.recursive_binding(&[]),
            13..=14 => {
                return vec![
                    self.line(20, |g| g.repeat(|g| g.update(&Type::Unit).unwrap_or_else(|| g.statement()))),
                ];
            }
            _ => return vec![self.line(25, Self::statement)],
        };
        let trials = self.several(0..=2, |g| g.line(8, |g| g.using_newest(&Type::Unit)));
        std::iter::once(declaration).chain(trials).collect()
    }

    /// A statement along the spine. Where the program catches at all, an exception seldom gets past one.
    fn line(&mut self, budget: u32, statement: impl FnOnce(&mut Self) -> Expr) -> Binding {
        self.budget = budget;
        let statement = self.nested(|g| {
            if !g.catches || g.chance(10) {
                return statement(g);
            }
            g.place.in_try = g.chance(35);
            let handler = if g.has_exceptions() { "failure => print failure" } else { "print \"caught\"" };
            statement(g).wrap(&Type::Unit, format!("(try $ with {handler})"))
        });
        Binding { template: "$;".into(), children: vec![statement] }
    }
}
