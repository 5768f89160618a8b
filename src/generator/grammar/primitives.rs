//! The predefined functions on bits, characters and lines.

use super::Generator;
use super::scalars::literal;
use crate::dialect::Ints;
use crate::generator::expr::Expr;
use crate::generator::ty::{Container, Type};

/// Where the encodings of characters change length, and where the surrogates and Unicode end.
const CODES: [i128; 10] = [1, 97, 0x7f, 0x80, 0x7ff, 0x800, 0xd7ff, 0xe000, 0x1_0000, 0x10_ffff];
const NO_CODES: [i128; 5] = [-1, 0xd800, 0xdfff, 0x11_0000, (1 << 32) + 97];

impl Generator {
    pub(super) fn bits(&mut self, ty: &Type) -> Option<Expr> {
        let template = self.pick(&["(bitand ($, $))", "(bitor ($, $))", "(bitxor ($, $))"]);
        Some(Expr::new(ty, template, [self.int(), self.int()]))
    }

    pub(super) fn shifted_bits(&mut self, ty: &Type) -> Option<Expr> {
        let count = match self.rng.bool() {
            _ if self.dares() => self.int().wrap(ty, "($ % 70)"),
            true => self.int().wrap(ty, "(bitand ($, 127))"),
            false => literal(self.pick(&[0, 1, 5, 31, 61, 62, 63, 64, 65, 128])),
        };
        let template = match self.rng.bool() {
            true => "(shiftr ($, $))",
            false if self.dialect.ints == Ints::Big || self.reckless => "(shiftl ($, $) % 36893488147419103)",
            false => "(shiftl ($ % 2048, $ % 53) % 1000003)",
        };
        Some(Expr::new(ty, template, [self.int(), count]))
    }

    pub(super) fn measure_of_string(&mut self, ty: &Type) -> Option<Expr> {
        let template = if self.dares() { "(ord $)" } else { self.pick(&["(size $)", "(ord ($ ^ \"λ\"))"]) };
        Some(self.expr(&Type::String).wrap(ty, template))
    }

    pub(super) fn character(&mut self, ty: &Type) -> Option<Expr> {
        let code = match self.rng.bool() {
            _ if self.dares() => literal(self.pick(&NO_CODES)),
            true => literal(self.pick(&CODES)),
            false => self.int().wrap(&Type::Int, "(bitand ($, 4095) + 32)"),
        };
        Some(code.wrap(ty, "(chr $)"))
    }

    pub(super) fn line_of_input(&mut self, ty: &Type) -> Option<Expr> {
        self.reads.then(|| Expr::atom(ty, "(case readline () of just line => line | nothing => \"end\")"))
    }

    /// Only one part may be old, or a loop could double the string each time.
    pub(super) fn imploded(&mut self, ty: &Type) -> Option<Expr> {
        let characters = self.expr(ty).wrap(&Type::String.inside(Container::List), "(explode $)");
        let template = self.pick(&["(implode ($ :: $))", "(implode (tl ($ :: $)))"]);
        Some(Expr::new(ty, template, [self.string_literal(), characters]))
    }
}
