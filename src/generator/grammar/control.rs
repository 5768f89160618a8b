//! The forms that can have any type: bindings, branches, exceptions and subsumption.

use super::{Generator, Rule};
use crate::generator::expr::Expr;
use crate::generator::ty::{Container, Type};

pub const RULES: &[(u32, Rule)] = &[
    (8, |g, ty| Some(g.value_binding().around(g.expr(ty)))),
    (2, |g, ty| Some(g.function_binding(&[]).around(g.expr(ty)))),
    (2, |g, ty| (g.place.repeats < 8).then(|| g.recursive_binding(&[]).around(g.using_newest(ty)))),
    (5, |g, ty| Some(g.statement().then(g.expr(ty)))),
    (5, |g, ty| Some(Expr::new(ty, "(if $ then $ else $)", [g.condition(), g.expr(ty), g.subsumed(ty)]))),
    (5, |g, ty| Some(g.case(ty, &mut |g| g.expr(ty)))),
    (2, |g, ty| Some(g.subsumed(ty).wrap(ty, format!("($ : {ty})")))),
    (3, |g, ty| g.catches.then(|| g.handled(|g| g.expr(ty)))),
    (4, Generator::raise),
    (3, Generator::accumulate),
    (1, Generator::large_array),
    (2, Generator::mutable_record),
    (1, Generator::abbreviated),
    (1, |g, ty| Some(Expr::new(ty, "(do $ return $)", [g.anything(), g.expr(ty)]))),
    (1, |g, ty| Some(Expr::new(ty, "(($ : proc); $)", [g.statement(), g.expr(ty)]))),
    (2, Generator::valued_assignment),
];

/// The part of a `let` or a run of `func`s that comes before the body. Its names are already in scope.
pub struct Binding {
    pub template: String,
    pub children: Vec<Expr>,
}

impl Binding {
    pub fn around(self, body: Expr) -> Expr {
        self.join(body, |head| format!("({head} $)"))
    }

    /// On a line of its own, along the program's spine.
    pub fn above(self, rest: Expr) -> Expr {
        self.join(rest, |head| format!("{head}\n$"))
    }

    fn join(mut self, body: Expr, layout: fn(&str) -> String) -> Expr {
        let ty = body.ty.clone();
        self.children.push(body);
        Expr::new(&ty, layout(&self.template), self.children)
    }
}

impl Generator {
    pub(super) fn anything(&mut self) -> Expr {
        let ty = self.some_type();
        self.expr(&ty)
    }

    /// An expression that uses the variable bound last.
    pub(super) fn using_newest(&mut self, ty: &Type) -> Expr {
        let newest = self.scope[self.scope.len() - 1].expr();
        if newest.ty.has(&|part| part.is_subtype(ty)) {
            return self.extract(newest, ty);
        }
        self.observe(newest).then(self.expr(ty))
    }

    pub(super) fn value_binding(&mut self) -> Binding {
        let mut ty = self.some_type();
        if self.chance(25) {
            ty = ty.inside(Container::Ref);
        }
        let (value, template) = match self.rng.u32(..10) {
            0..=1 => (self.subsumed(&ty), format!("let {} : {ty} = $ in", self.irrefutable(&ty))),
            2..=3 => (self.expr(&ty), format!("let {} = $ in", self.irrefutable(&ty))),
            4 => (self.expr(&ty), format!("func {} = $;", self.bind(&ty))),
            5 => (self.expr(&ty), format!("let {} = $ in", self.shadow(&ty))),
            _ => {
                let (value, name) = (self.expr(&ty), self.bind(&ty));
                (value, self.strict_let(&name))
            }
        };
        Binding { template, children: vec![value] }
    }

    /// Binds a name that is in use, if there is one.
    fn shadow(&mut self, ty: &Type) -> String {
        let old = self.rng.choice(&self.scope).map(|variable| variable.name.clone());
        let name = old.filter(|name| name.starts_with('x')).unwrap_or_else(|| self.fresh("x"));
        self.declare(&name, ty);
        name
    }

    /// A local ref that a loop updates: it can live in a register unless the loop lets it escape.
    fn accumulate(&mut self, ty: &Type) -> Option<Expr> {
        let reference = ty.inside(Container::Ref);
        let start = self.expr(ty).wrap(&reference, "(ref $)");
        let name = self.fresh("r");
        self.declare(&name, &reference);
        let updates = self.repeat(|g| {
            let update = g.assign(Expr::atom(&reference, &name), ty);
            if g.chance(50) { update.then(g.statement()) } else { update }
        });
        let updates = if self.catches && self.chance(20) {
            self.handled(|g| updates.then(g.statement()))
        } else {
            updates
        };
        Some(Expr::new(ty, format!("({} $; !{name})", self.strict_let(&name)), [start, updates]))
    }

    /// An array large enough for a collector to treat specially, which comes to hold a young value.
    fn large_array(&mut self, ty: &Type) -> Option<Expr> {
        (self.place.repeats == 1).then(|| {
            let (name, last) = (self.fresh("a"), self.pick(&[300, 5000, 40_000]));
            let array = self.expr(ty).wrap(&ty.inside(Container::Array), format!("(array ({last} + 1, $))"));
            let (head, read) = (self.strict_let(&name), self.pick(&[0, last, last]));
            let template = format!("({head} {name}.({last}) := $; $; {name}.({read}))");
            Expr::new(ty, template, [array, self.expr(ty), self.statement()])
        })
    }

    fn valued_assignment(&mut self, ty: &Type) -> Option<Expr> {
        self.dialect.variants.assign_value.then(|| match self.rng.u32(..3) {
            0 => Expr::new(ty, "($; $)", [self.anything(), self.expr(ty)]),
            1 => Expr::new(
                ty,
                "($.($) := $)",
                [self.expr(&ty.inside(Container::Array)), self.index(), self.expr(ty)],
            ),
            _ => Expr::new(ty, "($ := $)", [self.expr(&ty.inside(Container::Ref)), self.expr(ty)]),
        })
    }
}
