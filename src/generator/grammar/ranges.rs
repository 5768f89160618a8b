//! Arithmetic at the edge of `int`, with checks that an optimiser may or may not drop.

use super::Generator;
use super::scalars::{COMPARISONS, literal};
use crate::generator::expr::{Expr, fill_in};
use crate::generator::ty::Type;

/// Ways to bring `B` to `EDGE` and then do the `RISK`. `NEAR` is just short of the edge.
const APPROACHES: [&str; 7] = [
    "for B = EDGE - 2 + $ % 2 to EDGE do RISK",
    "let B = NEAR + $ % 2 in print (- B); RISK",
    "let B = NEAR + $ % 2 in if B TEST EDGE then RISK else RISK",
    "let B = NEAR + $ % 2 in if EDGE TEST B and B <> 0 then RISK",
    "let B = (NEAR + $ % 2) % EDGE in RISK",
    "let B = (NEAR + $ % 2) / (-1) in RISK",
    "let (J, _) = (ref (NEAR / 8 + $ % 2), skip) in for _k = 1 to 4 do (let B = !J in RISK; J := B + B; skip)",
];

impl Generator {
    /// Arithmetic that may just overflow.
    pub(super) fn brink(&mut self) -> Expr {
        let (name, cell, edge) = (self.fresh("b"), self.fresh("j"), self.boundary());
        let [near, edge] =
            [edge - edge.signum() * self.rng.i128(0..3), edge].map(|value| literal(value).to_string());
        let operand = literal(if self.chance(60) { self.pick(&[-2, -1, 1, 2, 3]) } else { self.boundary() });
        let mut operands = [name.clone(), if self.chance(15) { name.clone() } else { operand.to_string() }];
        self.rng.shuffle(&mut operands);
        let result = operands.join(self.pick(&[" + ", " + ", " - ", " - ", " * ", " / ", " % "]));
        // A result that is not used must still be checked.
        let risk =
            if self.chance(25) { format!("(do {result} return skip)") } else { format!("print ({result})") };
        let test = self.pick(&COMPARISONS).to_owned();
        let words =
            [("RISK", &risk), ("NEAR", &near), ("EDGE", &edge), ("TEST", &test), ("B", &name), ("J", &cell)];
        let approach = fill_in(self.pick(&APPROACHES), &words);
        self.int().wrap(&Type::Unit, format!("({approach})"))
    }
}
