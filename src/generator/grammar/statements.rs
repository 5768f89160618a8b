//! Expressions of type `unit`: output, assignment and loops.

use super::{Generator, Rule, Variable};
use crate::generator::expr::Expr;
use crate::generator::ty::{Container, Type};

pub const RULES: &[(u32, Rule)] = &[
    (3, |g, _| Some(g.anything().printed())),
    (1, |g, ty| Some(g.anything().wrap(ty, "(print (show $ ^ \"!\"))"))),
    (5, |g, _| g.variable(|_| true).map(|variable| g.observe(variable))),
    (3, |g, _| g.trace()),
    (2, |g, _| Some(g.equality().printed())),
    (9, Generator::update),
    (3, Generator::update_cell),
    (3, |g, _| Some(g.repeat(Generator::statement))),
    (3, Generator::sweep),
    (3, Generator::kernel),
    (2, Generator::small_numbers),
    (2, Generator::sum),
    (2, |g, ty| Some(Expr::new(ty, "(if $ then $)", [g.condition(), g.statement()]))),
    (1, |g, _| (g.place.repeats <= 4).then(|| g.sparse_table())),
    (2, |g, _| Some(g.empty_branches(Generator::statement))),
    (3, Generator::call_then_skip),
    (1, |g, ty| Some(g.anything().wrap(ty, "(print (array (0, $)))"))),
];

impl Generator {
    /// Prints the nearest variables, which keeps them all alive until here.
    pub(super) fn trace(&mut self) -> Option<Expr> {
        let count = self.rng.usize(2..=12);
        let variables: Vec<_> = self.visible().take(count).map(Variable::expr).collect();
        (variables.len() > 1).then(|| Expr::tuple(variables).printed())
    }

    /// Last in a function, this is the nearest that a call comes to being a tail call without being one.
    fn call_then_skip(&mut self, ty: &Type) -> Option<Expr> {
        let function = self.variable(|own| matches!(own, Type::Function(..)))?;
        let Type::Function(parameter, result) = function.ty.clone() else { return None };
        let template = if *result == Type::Unit { "($ $; skip)" } else { "(do $ $ return skip)" };
        Some(Expr::new(ty, template, [function, self.subsumed(&parameter)]))
    }

    /// A branch of which some arms or all do nothing, and so leave empty blocks for the compiler to remove.
    pub(super) fn empty_branches(&mut self, mut other: impl FnMut(&mut Self) -> Expr) -> Expr {
        let unit = &Type::Unit;
        let mut arm = |g: &mut Self| if g.chance(65) { Expr::atom(unit, "skip") } else { other(g) };
        match self.rng.u32(..7) {
            0..=1 => Expr::new(unit, "(if $ then $ else $)", [self.condition(), arm(self), arm(self)]),
            2 => Expr::new(unit, "(if $ then $)", [self.condition(), arm(self)]),
            3..=4 => self.case(unit, &mut arm),
            5 if self.catches => Expr::new(unit, "(try $ with $)", [arm(self), arm(self)]),
            _ => self.repeat(|_| Expr::atom(unit, "skip")),
        }
    }

    /// Writes to a ref or an array that some variable leads to.
    pub(super) fn update(&mut self, _: &Type) -> Option<Expr> {
        let is_mutable = |ty: &Type| matches!(ty, Type::Of(Container::Ref | Container::Array, _));
        let variable = self.variable(|ty| ty.has(&is_mutable))?;
        let mut ty = variable.ty.clone();
        while !is_mutable(&ty) || (ty.parts()[0].has(&is_mutable) && self.chance(50)) {
            let ways: Vec<_> = ty.parts().into_iter().filter(|part| part.has(&is_mutable)).collect();
            ty = self.pick(&ways).clone();
        }
        let target = self.extract(variable, &ty);
        Some(self.assign(target, ty.parts()[0]))
    }

    fn update_cell(&mut self, _: &Type) -> Option<Expr> {
        let cell = self.rng.choice(&self.cells)?.clone();
        let template = self.as_unit(&format!("{} := $", cell.name));
        Some(self.expr(&cell.ty).wrap(&Type::Unit, template))
    }

    /// Writes a `content` to `target`, which is a ref or an array.
    pub(super) fn assign(&mut self, target: Expr, content: &Type) -> Expr {
        if let Type::Of(Container::Array, _) = target.ty {
            return Expr::new(
                &Type::Unit,
                self.as_unit("$.($) := $"),
                [target, self.index(), self.subsumed(content)],
            );
        }
        Expr::new(&Type::Unit, self.as_unit("$ := $"), [target, self.subsumed(content)])
    }

    pub(super) fn as_unit(&self, assignment: &str) -> String {
        if self.dialect.variants.assign_value {
            format!("({assignment}; skip)")
        } else {
            format!("({assignment})")
        }
    }

    /// A loop that goes round a few times.
    pub(super) fn repeat(&mut self, body: impl FnOnce(&mut Self) -> Expr) -> Expr {
        let counter = self.fresh("i");
        let start = self.int();
        self.nested(|g| {
            let rounds = g.rounds();
            if g.chance(55) {
                g.declare(&counter, &Type::Int);
                let bounds = g.pick(&[format!("$ % 2 to {rounds}"), format!("0 to $ % 2 + {rounds} - 1")]);
                return Expr::new(&Type::Unit, format!("(for {counter} = {bounds} do $)"), [start, body(g)]);
            }
            // The counter is in scope only through its value, so that the body cannot reset it.
            g.declare(&format!("(!{counter})"), &Type::Int);
            let (test, step) = g.pick(&[(format!("< {rounds}"), "+ 1"), (format!(">= -{rounds}"), "- 2")]);
            let also = if g.chance(25) { g.condition() } else { Expr::atom(&Type::Bool, true) };
            let head = g.strict_let(&counter).replace('$', "ref ($ % 2)");
            let template = format!(
                "({head} while !{counter} {test} and $ do ($; {}))",
                g.as_unit(&format!("{counter} := !{counter} {step}"))
            );
            Expr::new(&Type::Unit, template, [start, also, body(g)])
        })
    }
}
