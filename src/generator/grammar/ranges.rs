//! Code from which an optimiser learns the ranges of integers, with checks that it may or may not drop.

use super::Generator;
use super::scalars::{COMPARISONS, literal};
use crate::generator::expr::Expr;
use crate::generator::ty::{Container, Type};

/// Ways to visit the indices of the array `A` with the integer `I`. `LOW` and `HIGH` are 0 when all is well.
const WALKS: [&str; 8] = [
    "for I = LOW to length A - 1 + HIGH do BODY",
    "for J = 1 + LOW to length A + HIGH do (let I = J - 1 in BODY)",
    "for J = LOW to length A - 1 + HIGH do (let I = length A - 1 - J in BODY)",
    "for J = 0 to 1 do for K = LOW to length A / 2 - 1 + HIGH do (let I = J * (length A / 2) + K in BODY)",
    "let (J, _) = (ref LOW, skip) in while !J < length A + HIGH do ((let (I, _) = (!J, skip) in BODY); J := !J + 1; skip)",
    "let (J, _) = (ref (length A + HIGH), skip) in while !J > LOW do (J := !J - 1; let (I, _) = (!J, skip) in BODY)",
    "let rec J (I : int, _ : unit) : unit = if I < length A + HIGH then (BODY; J (I + 1, skip)) in J (LOW, skip)",
    "for I = -2 to length A + 1 do if I >= LOW and not (I >= length A + HIGH) then BODY",
];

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
    /// A loop that writes each element of an array, or that is off by one.
    pub(super) fn sweep(&mut self, ty: &Type) -> Option<Expr> {
        let array = self.variable(|own| matches!(own, Type::Of(Container::Array, _)))?;
        Some(self.walk(array).wrap(ty, "(do $ return skip)"))
    }

    /// Fills an array that is long enough for a loop over it to be unrolled or vectorised.
    pub(super) fn kernel(&mut self, _: &Type) -> Option<Expr> {
        (self.place.repeats <= 2).then(|| {
            let element = self.pick(&[Type::Int, Type::Int, Type::Bool]);
            let template = format!("(array ($ % 4 + {}, $))", self.rng.u32(5..40));
            let mut array =
                Expr::new(&element.inside(Container::Array), template, [self.int(), self.leaf(&element)]);
            self.place.repeats *= 8;
            self.place.depth = 2;
            for _ in 0..self.rng.u32(1..=2) {
                array = self.walk(array);
            }
            array.printed()
        })
    }

    /// Updates the elements of `array`, and then has it as its value.
    fn walk(&mut self, array: Expr) -> Expr {
        let (ty, element) = (array.ty.clone(), array.ty.parts()[0].clone());
        let [name, index, outer, inner] = ["a", "i", "j", "k"].map(|prefix| self.fresh(prefix));
        let mut offsets = [0; 3];
        if self.dares() {
            offsets[self.rng.usize(..3)] = self.pick(&[-1, 1]);
        }
        let [low, high, shift] = offsets.map(|offset| literal(offset).to_string());
        let value = self.nested(|g| {
            g.place.repeats *= 4;
            g.declare(&index, &Type::Int);
            g.declare(&format!("({name}.(({index} + 1) % length {name}))"), &element);
            g.declare(&format!("({name}.({index}))"), &element);
            g.expr(&element)
        });
        let write = self.as_unit(&format!("{name}.({index} + {shift}) := $"));
        let words = [
            ("BODY", &write),
            ("LOW", &low),
            ("HIGH", &high),
            ("A", &name),
            ("I", &index),
            ("J", &outer),
            ("K", &inner),
        ];
        let walk = fill_in(self.pick(&WALKS), &words);
        Expr::new(&ty, format!("({} ({walk}); {name})", self.strict_let(&name)), [array, value])
    }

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

fn fill_in(template: &str, words: &[(&str, &String)]) -> String {
    words.iter().fold(template.to_owned(), |text, (word, replacement)| text.replace(word, replacement))
}
