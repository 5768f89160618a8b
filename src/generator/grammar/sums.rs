//! Sums and products over arrays of integers, which an optimiser may reorder, vectorise or check only once.

use super::Generator;
use super::scalars::literal;
use crate::generator::expr::{Expr, fill_in};
use crate::generator::ty::Type;

/// Loops that leave their results in the ref `S` and the array `C`. The arrays are matrices of `W` by `W`,
/// so they have `N` elements. `END` is `N`, and `SIDE` is `W`, when all is well.
const LOOPS: [&str; 12] = [
    "for I = 0 to END - 1 do S := !S + TERM",
    "for I = 0 to length A - 1 do S := !S - TERM",
    "for I = 0 to END - 1 do if A.(I) > 0 then (S := !S + TERM; skip)",
    "let (J, _) = (ref 0, skip) in while !J < END do (let (I, _) = (!J, skip) in S := !S + TERM; J := I + 1)",
    "let (J, _) = (ref 0, skip) in (for I = 0 to END - 1 do J := !J + TERM); S := !J",
    "let rec J (I : int, K : int) : int = if I < END then J (I + 1, K + TERM) else K in S := J (0, !S)",
    "let rec J (I : int, _ : unit) : int = if I >= END then 0 else TERM + J (I + 1, skip) in S := J (0, skip)",
    "for I = 0 to END - 1 do C.(I) := C.(I) + TERM",
    "for I = 1 to END - 1 do C.(I) := C.(I - 1) + TERM",
    "for I = 0 to END - 1 do C.(0) := C.(0) + TERM",
    "for I = 0 to W - 1 do for J = 0 to W - 1 do (let (S, _) = (ref 0, skip) in \
        (for K = 0 to SIDE - 1 do S := !S + A.(I * W + K) * B.(K * W + J)); C.(I * W + J) := !S)",
    "for I = 0 to W - 1 do for K = 0 to W - 1 do for J = 0 to SIDE - 1 do \
        C.(I * W + J) := C.(I * W + J) + A.(I * W + K) * B.(K * W + J)",
];

const TERMS: [&str; 6] =
    ["A.(I)", "A.(I)", "A.(I) * B.(I)", "A.(I) * B.(N - 1 - I)", "A.(I) * A.(I)", "3 * A.(I)"];

/// Elements on which a product or a partial sum may overflow, even where the whole sum would not.
const SPIKES: [i128; 6] = [1 << 31, 1 << 32, 3_037_000_499, 1 << 61, 1 << 62, (1 << 63) - 1];

impl Generator {
    pub(super) fn sum(&mut self, _: &Type) -> Option<Expr> {
        (self.place.repeats == 1).then(|| self.sum_with(Vec::new()))
    }

    /// A sum that may overflow, and so end the program.
    pub(super) fn risky_sum(&mut self) -> Expr {
        let spike = self.pick(&SPIKES);
        let spikes = self.several(1..=4, |g| {
            let (array, index) = (g.pick(&["A", "A", "B"]), g.rng.u32(..50));
            format!("{array}.({index} % N) := {}; ", literal(g.pick(&[spike, spike, -spike, -spike - 1])))
        });
        self.sum_with(spikes)
    }

    fn sum_with(&mut self, spikes: Vec<String>) -> Expr {
        let width = if self.chance(30) { "(do $ return 4)" } else { "$ % 3 + 4" };
        let [first, second] = ["I * 7 % 11 - 3", self.pick(&["I + 1", "I % 2", "5 - I * I % 13"])];
        let results = self.pick(&["array (N, 1)", "array (N, 1)", "B"]);
        let (mut work, spikes) = (format!("(({}); skip)", self.pick(&LOOPS)), spikes.concat());
        // What was added before an index went out of range must be there afterwards.
        let is_caught = self.catches && self.chance(30);
        if is_caught {
            work = format!("(try {work} with print \"stopped\")");
        }
        let excess = if is_caught || self.dares() { " + 1" } else { "" };
        let template = format!(
            "(let (W, S) = ({width}, ref ($ % 9)) in let (N, _) = (W * W, skip) in \
            let (A, B) = (array (N, 0), array (N, 0)) in let (C, _) = ({results}, skip) in \
            (for I = 0 to N - 1 do (A.(I) := {first}; B.(I) := {second})); {spikes}{work}; print (!S, C))"
        );
        let phrases = [
            ("TERM", self.pick(&TERMS).to_owned()),
            ("END", format!("N{excess}")),
            ("SIDE", format!("W{excess}")),
        ];
        let names = ["A", "B", "C", "I", "J", "K", "N", "S", "W"]
            .map(|name| (name, self.fresh(&name.to_lowercase())));
        Expr::new(&Type::Unit, fill_in(&fill_in(&template, &phrases), &names), [self.int(), self.int()])
    }
}
