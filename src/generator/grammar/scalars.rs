//! Integers, booleans and strings.

use super::{Generator, Rule};
use crate::dialect::Ints;
use crate::generator::expr::{Expr, holes};
use crate::generator::ty::{Container, Type};

pub const INT_RULES: &[(u32, Rule)] = &[
    (2, |g, _| Some(g.int_literal())),
    (8, |g, ty| Some(Expr::new(ty, g.pick(&["($ + $)", "($ - $)"]), [g.int(), g.int()]))),
    (1, |g, ty| Some(g.int().wrap(ty, g.pick(&["(- $)", "(~ $)"])))),
    (3, Generator::product),
    (3, Generator::quotient),
    (2, Generator::near_a_boundary),
    (3, Generator::digest),
    (1, Generator::bits),
    (1, Generator::shifted_bits),
    (1, Generator::measure_of_string),
    (1, |g, ty| Some(g.some(Container::Array).wrap(ty, "(length $)"))),
    (1, |g, ty| {
        g.reads.then(|| Expr::atom(ty, if g.catches { "(try read () with 7)" } else { "(read ())" }))
    }),
];

pub const BOOL_RULES: &[(u32, Rule)] = &[
    (9, |g, ty| Some(Expr::new(ty, format!("($ {} $)", g.pick(&COMPARISONS)), [g.int(), g.int()]))),
    (1, |g, ty| {
        let template = format!("(($ : string) {} $)", g.pick(&COMPARISONS));
        Some(Expr::new(ty, template, [g.expr(&Type::String), g.expr(&Type::String)]))
    }),
    (2, |g, ty| Some(g.int().wrap(ty, "($ % 2 = 0)"))),
    (3, |g, ty| Some(Expr::new(ty, g.pick(&["($ and $)", "($ or $)"]), [g.condition(), g.condition()]))),
    (2, |g, ty| Some(g.condition().wrap(ty, g.pick(&["(not $)", "(¬$)"])))),
    (1, |g, ty| Some(g.some(Container::List).wrap(ty, "(isempty $)"))),
    (5, |g, _| Some(g.equality())),
];

pub const STRING_RULES: &[(u32, Rule)] = &[
    (1, |g, _| Some(g.short_string())),
    (1, Generator::character),
    (1, Generator::imploded),
    (1, Generator::line_of_input),
    (2, |g, ty| {
        let mut operands = [g.expr(ty), g.short_string()];
        g.rng.shuffle(&mut operands);
        Some(Expr::new(ty, "($ ^ $)", operands))
    }),
];

pub const COMPARISONS: [&str; 6] = ["=", "<>", "<", "<=", ">", ">="];

/// Where machine words, tagged words and their halves end.
const BOUNDARIES: [i128; 7] = [1 << 31, 1 << 32, 3_037_000_500, 1 << 61, 1 << 62, (1 << 63) - 1, 1 << 63];
const BIG_BOUNDARIES: [i128; 3] = [1 << 64, 10_i128.pow(30), 1 << 126];

/// An integer that a collector could mistake for an address.
const ADDRESS: i128 = 0x7f00_0000_1000;

pub fn literal(value: i128) -> Expr {
    Expr::atom(&Type::Int, if value < 0 { format!("({value})") } else { value.to_string() })
}

impl Generator {
    pub(super) fn int_literal(&mut self) -> Expr {
        literal(self.int_value())
    }

    pub(super) fn int_value(&mut self) -> i128 {
        match self.rng.u32(..40) {
            0..=7 if self.has_big_ints() => self.boundary(),
            0..=2 if self.reckless => self.boundary(),
            8 => ADDRESS,
            9..=15 => self.rng.i128(-300..1000),
            _ => self.rng.i128(-2..8),
        }
    }

    pub(super) fn boundary(&mut self) -> i128 {
        let is_big = self.has_big_ints() && self.wide_literals;
        let edge =
            if is_big && self.chance(30) { self.pick(&BIG_BOUNDARIES) } else { self.pick(&BOUNDARIES) };
        let value = edge * self.pick(&[1, -1]) + self.pick(&[-2, -1, 0, 0, 0, 1]);
        if is_big { value } else { value.clamp(i64::MIN.into(), i64::MAX.into()) }
    }

    fn has_big_ints(&self) -> bool {
        self.dialect.ints == Ints::Big
    }

    fn product(&mut self, ty: &Type) -> Option<Expr> {
        let template = match self.rng.u32(..3) {
            0 if self.has_big_ints() || self.reckless => "($ * ($ % 36893488147419103))",
            0 => "($ % 3037000499 * ($ % 3037000499) % 1000003)",
            1 => "($ % 100 * ($ % 100))",
            _ => "(($ * 31 + $) % 65536)",
        };
        Some(Expr::new(ty, template, [self.int(), self.int()]))
    }

    fn quotient(&mut self, ty: &Type) -> Option<Expr> {
        let divisor = match self.rng.u32(..4) {
            _ if self.dares() => self.int().wrap(ty, self.pick(&["$", "($ % 2)"])),
            0 => self.int().wrap(ty, self.pick(&["($ % 5 + 5)", "($ % 3 - 3)"])),
            1 => literal(self.boundary()),
            _ => literal(self.pick(&[1, -1, 2, 2, -2, 3, 4, 7, 8, 10, -16, 1024])),
        };
        Some(Expr::new(ty, self.pick(&["($ / $)", "($ % $)"]), [self.int(), divisor]))
    }

    /// Arithmetic that comes as close to overflow as it can, and brings the result back down.
    fn near_a_boundary(&mut self, ty: &Type) -> Option<Expr> {
        let template = self.pick(&[
            "((9223372036854775801 + $ % 7) % 1009)",
            "((-9223372036854775802 - $ % 7) / 4611686018427387904)",
            "($ % 2 * 9223372036854775807 % 1013)",
            "(($ % 2 - 1) * 4611686018427387904 % 1019)",
            "((4611686018427387903 + $ % 3) / 2305843009213693952)",
            "((4294967295 + $ % 3) / 65536)",
        ]);
        Some(self.int().wrap(ty, template))
    }

    /// Depends on each of the nearest integer variables, and on their order.
    fn digest(&mut self, ty: &Type) -> Option<Expr> {
        let variables = self.visible().filter(|variable| variable.ty == *ty).take(10).zip(1..);
        let terms: Vec<_> =
            variables.map(|(v, weight)| v.expr().wrap(ty, format!("($ % 997 * {weight})"))).collect();
        (terms.len() > 1).then(|| Expr::new(ty, format!("({})", holes(terms.len(), " + ")), terms))
    }

    /// A container of anything: a variable, if there is one.
    fn some(&mut self, container: Container) -> Expr {
        self.variable(|ty| matches!(ty, Type::Of(own, _) if *own == container)).unwrap_or_else(|| {
            let ty = self.some_type().inside(container);
            self.expr(&ty)
        })
    }

    /// A string that is not made from other strings.
    fn short_string(&mut self) -> Expr {
        let shown = self.some_type();
        if shown.has(&|part| matches!(part, Type::String | Type::Data(..) | Type::Variable(_))) {
            return self.string_literal();
        }
        self.expr(&shown).wrap(&Type::String, "(show $)")
    }

    pub(super) fn string_literal(&mut self) -> Expr {
        let text = self.pick(&["", "a", "a", "b", "1", "seven 7", "eight 88", r#"q\"\\"#, r"\n\t", "é⇒値"]);
        Expr::atom(&Type::String, format!("\"{text}\""))
    }
}
