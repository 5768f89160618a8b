//! `=` and `<>`. Two random values are seldom equal, so one operand is mostly a copy of the other.

use super::Generator;
use crate::generator::expr::Expr;
use crate::generator::ty::Type;

impl Generator {
    pub(super) fn equality(&mut self) -> Expr {
        let datatypes = self.favourites.iter().filter(|ty| matches!(ty, Type::Data(..)));
        let comparable: Vec<_> = datatypes.filter(|ty| ty.has_equality(&self.datatypes)).cloned().collect();
        let ty = self.rng.choice(comparable).filter(|_| self.chance(50));
        let ty = ty.unwrap_or_else(|| self.representative(true));
        let left = if self.chance(50) { self.construct(&ty) } else { self.expr(&ty) };
        let right = match self.rng.u32(..5) {
            0 => self.subsumed(&ty),
            1 => self.leaf(&ty),
            2 => left.clone(),
            _ => self.altered(&left),
        };
        Expr::new(&Type::Bool, self.pick(&["($ = $)", "($ <> $)"]), [left, right])
    }

    /// A copy in which some part has become a constant.
    fn altered(&mut self, original: &Expr) -> Expr {
        let mut parts = original.descendants();
        parts.retain(|part| part.ty.can_be_written());
        let part = self.pick(&parts);
        original.replacing(part, &Expr::atom(&part.ty, part.ty.simplest(&self.datatypes)))
    }
}
