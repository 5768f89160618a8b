//! Raising and handling.

use super::Generator;
use super::patterns::{Arm, arms_after};
use crate::generator::expr::Expr;
use crate::generator::ty::{EXN, Type};

impl Generator {
    pub(super) fn raise(&mut self, ty: &Type) -> Option<Expr> {
        self.dares().then(|| self.raising(|g| g.expr(ty), ty))
    }

    /// Mostly an expression that may be the one that `otherwise` makes.
    fn raising(&mut self, otherwise: impl FnOnce(&mut Self) -> Expr, ty: &Type) -> Expr {
        let raise = if self.has_exceptions() && self.chance(70) {
            if self.chance(60) { self.data(&EXN) } else { self.expr(&EXN) }.wrap(ty, "(raise $)")
        } else {
            Expr::atom(ty, "raise")
        };
        if self.chance(20) {
            return raise.wrap(ty, format!("($ : {ty})"));
        }
        Expr::new(ty, "(if $ then $ else $)", [self.condition(), otherwise(self), raise])
    }

    /// `try` around what `body` makes.
    pub(super) fn handled(&mut self, body: impl FnOnce(&mut Self) -> Expr) -> Expr {
        let body = self.nested(|g| {
            g.place.in_try = true;
            let body = body(g);
            let ty = body.ty.clone();
            if g.chance(30) { g.raising(|_| body, &ty) } else { body }
        });
        let ty = &body.ty.clone();
        if self.chance(if self.has_exceptions() { 20 } else { 85 }) {
            return Expr::new(ty, "(try $ with $)", [body, self.expr(ty)]);
        }
        let mut arms = self.several(1..=3, |g| g.arm(&EXN, &mut |g| g.expr(ty)));
        if !self.dares() {
            arms.push(Arm::new("_", self.leaf(ty)));
        } else if self.chance(50) {
            let name = self.fresh("e");
            arms.push(Arm::new(&name, Expr::atom(ty, format!("(print {name}; raise {name} : {ty})"))));
        }
        arms_after(ty, ("try $ with", "=>"), body, arms)
    }
}
