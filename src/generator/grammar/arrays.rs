//! Loops over arrays, from which an optimiser learns the ranges of indices and of elements.

use super::Generator;
use super::scalars::literal;
use crate::generator::expr::{Expr, fill_in};
use crate::generator::ty::{Container, Type};

/// Ways to visit indices of the array `A` with the integer `I`. `LOW` and `HIGH` are 0 when all is well.
/// A `let` of a pair is strict even under call by name.
const WALKS: [&str; 23] = [
    // In order.
    "for I = LOW to SIZE - 1 + HIGH do BODY",
    "for J = 1 + LOW to SIZE + HIGH do (let I = J - 1 in BODY)",
    "for J = LOW to SIZE - 1 + HIGH do (let I = SIZE - 1 - J in BODY)",
    "for I = -2 to SIZE + 1 do if I >= LOW and not (I >= SIZE + HIGH) then BODY",
    "let (J, _) = (ref LOW, skip) in while !J < SIZE + HIGH do ((let (I, _) = (!J, skip) in BODY); J := !J + 1; skip)",
    "let (J, _) = (ref (SIZE + HIGH), skip) in while !J > LOW do (J := !J - 1; let (I, _) = (!J, skip) in BODY)",
    "let rec J (I : int, _ : unit) : unit = if I < SIZE + HIGH then (BODY; J (I + 1, skip)) in J (LOW, skip)",
    "let rec J (I : int, _ : unit) : unit = if I <> LOW - 1 then (J (I - 1, skip); BODY) in J (SIZE - 1 + HIGH, skip)",
    // With a neighbour, or from both ends.
    "let (J, _) = (ref LOW, skip) in while !J + 1 < SIZE + HIGH do \
        (let (I, _) = (!J, skip) in BODY; A.(I) := A.(I + 1); J := I + 1; skip)",
    "let (J, _) = (ref (SIZE - 1 + HIGH), skip) in while !J > LOW and (do A.(!J - 1) return true) do \
        (let (I, _) = (!J, skip) in BODY; J := I - 1; skip)",
    "let (J, K) = (ref LOW, ref (SIZE - 1 + HIGH)) in while !J < !K do \
        (let (I, _) = (!J, skip) in A.(!K) := A.(I); BODY; J := I + 1; K := !K - 1; skip)",
    // As a matrix.
    "for J = 0 to ROWS - 1 do for K = LOW to COLUMNS - 1 + HIGH do (let I = J * COLUMNS + K in BODY)",
    "let (J, K) = (ref LOW, ref 0) in while !J < ROWS + HIGH do (K := 0; while !K < COLUMNS do \
        ((let (I, _) = (!J * COLUMNS + !K, skip) in BODY); K := !K + 1; skip); J := !J + 1; skip)",
    "let rec J (K : int, K' : int) : unit = if K' >= COLUMNS + HIGH then J (K + 1, 0) else \
        if K < ROWS then (let I = K * COLUMNS + K' in BODY; J (K, K' + 1)) in if COLUMNS > 1 then J (0, LOW)",
    // By halves.
    "let (J, K) = (ref LOW, ref (SIZE - 1 + HIGH)) in while !J <= !K do \
        (let (I, _) = ((!J + !K) / 2, skip) in BODY; if TURN then (J := I + 1; skip) else (K := I - 1; skip))",
    "let rec J (K : int, K' : int) : unit = if K <= K' then \
        (let I = (K + K') / 2 in BODY; J (K, I - 1); J (I + 1, K')) in J (LOW, SIZE - 1 + HIGH)",
    "let rec J (K : int, K' : int) : unit = if K < K' then \
        (let I = K + (K' - K) / 2 in BODY; if TURN then J (I + 1, K') else J (K, I)) in J (LOW, SIZE + HIGH)",
    // By remainders.
    "for J = LOW to SIZE do (let I = J % (SIZE + HIGH) in BODY)",
    "let (J, K) = (ref 0, ref 6) in while !K > 0 do \
        (J := (!J * 5 + 3 + LOW * 9) % (SIZE + HIGH); K := !K - 1; let (I, _) = (!J, skip) in BODY)",
    // With a step that may overflow, an index that moves after its test, and the length of another array.
    "let (J, _) = (ref 1, skip) in while !J < SIZE do \
        (let (I, _) = (!J, skip) in BODY; J := I + (9223372036854775806 + HIGH); skip)",
    "let (J, _) = (ref 0, skip) in let K = fn () => (if !J = SIZE - 1 then (J := !J + HIGH * HIGH; skip)) in \
        while !J < SIZE do (K (); let (I, _) = (!J, skip) in BODY; J := I + 1; skip)",
    "let (K, _) = (array (SIZE + HIGH, 0), skip) in for I = LOW to length K - 1 do BODY",
    "let (K, _) = (ref A, skip) in for I = 0 to length (!K) - 1 do \
        (A.(I) := (!K).(I); BODY; K := array (SIZE + HIGH, A.(0)); skip)",
];

/// Where the integers of each width end.
const WIDTHS: [i128; 7] = [2, 1 << 7, 1 << 8, 1 << 15, 1 << 16, 1 << 31, 1 << 32];

/// Numbers that reach `MOST`, and mostly go no further. `OLD` is the element that they replace.
const SMALL_NUMBERS: [&str; 8] = [
    "(if $ % 2 = 0 then MOST else 0)",
    "(if $ % 2 = 0 then 1 else -1 - MOST)",
    "(MOST - bitand ($, 1))",
    "(bitand ($, MOST))",
    "($ % (MOST + 1))",
    "((OLD + bitand ($, 3)) % (MOST + 1))",
    "(if OLD < MOST then OLD + 1 else $ % 2)",
    "(OLD + $ % 2)",
];

/// How a program says how large an array is.
struct Extent {
    size: String,
    rows: String,
    columns: String,
}

impl Extent {
    fn of_size(size: String) -> Self {
        Self { rows: "2".into(), columns: format!("({size} / 2)"), size }
    }
}

impl Generator {
    /// A loop that writes elements of an array, or that is off by one.
    pub(super) fn sweep(&mut self, ty: &Type) -> Option<Expr> {
        let array = self.variable(|own| matches!(own, Type::Of(Container::Array, _)))?;
        Some(self.walk(array, None, |g, old| g.expr(&old.ty)).wrap(ty, "(do $ return skip)"))
    }

    /// Fills an array that is long enough for a loop over it to be unrolled or vectorised.
    pub(super) fn kernel(&mut self, _: &Type) -> Option<Expr> {
        let element = self.pick(&[Type::Int, Type::Int, Type::Bool]);
        let initial = self.leaf(&element);
        self.filled_array(initial, |g, old| g.expr(&old.ty))
    }

    /// An array whose elements would fit a narrower integer, or would but for one.
    pub(super) fn small_numbers(&mut self, _: &Type) -> Option<Expr> {
        let most = self.pick(&WIDTHS) - self.pick(&[1, 1, 0]);
        let initial = literal(self.pick(&[0, 0, 1, -1, most - 1, most]));
        self.filled_array(initial, |g, old| {
            let words = [("MOST", most.to_string()), ("OLD", old.to_string())];
            g.int().wrap(&Type::Int, fill_in(g.pick(&SMALL_NUMBERS), &words))
        })
    }

    /// Prints a new array, after a walk or two.
    fn filled_array(&mut self, initial: Expr, element: impl Fn(&mut Self, Expr) -> Expr) -> Option<Expr> {
        (self.place.repeats <= 2).then(|| {
            let (name, length) = (self.fresh("n"), self.rng.u32(5..32));
            let count = self.int().wrap(&Type::Int, format!("($ % 4 + {length})"));
            let extent = match self.rng.u32(..4) {
                0 => Extent::of_size(length.to_string()),
                1 => {
                    let [rows, columns] = [format!("({name} % 2 + 2)"), format!("({name} % 4 + 2)")];
                    Extent { size: format!("({rows} * {columns})"), rows, columns }
                }
                _ => Extent::of_size(name.clone()),
            };
            let ty = initial.ty.inside(Container::Array);
            let mut array = initial.wrap(&ty, format!("(array ({}, $))", extent.size));
            self.place.repeats *= 8;
            self.place.depth = 2;
            for _ in 0..self.rng.u32(1..=2) {
                let known = self.chance(65).then_some(&extent);
                array = self.walk(array, known, &element);
            }
            Expr::new(&ty, format!("({} $)", self.strict_let(&name)), [count, array]).printed()
        })
    }

    /// Replaces elements of `array` with what `element` makes of them, and then has the array as its value.
    fn walk(
        &mut self,
        array: Expr,
        extent: Option<&Extent>,
        element: impl Fn(&mut Self, Expr) -> Expr,
    ) -> Expr {
        let (ty, item) = (array.ty.clone(), array.ty.parts()[0].clone());
        let [name, index, outer, inner] = ["a", "i", "j", "k"].map(|prefix| self.fresh(prefix));
        let measured = Extent::of_size(format!("length {name}"));
        let Extent { size, rows, columns } = extent.unwrap_or(&measured);
        let mut offsets = [0; 3];
        if self.dares() {
            offsets[self.pick(&[0, 1, 1, 2])] = self.pick(&[-1, 1]);
        }
        let [low, high, shift] = offsets.map(|offset| literal(offset).to_string());
        let value = self.nested(|g| {
            let old = format!("({name}.({index}))");
            g.place.repeats *= 4;
            g.declare(&index, &Type::Int);
            g.declare(&format!("({name}.(({index} + 1) % {size}))"), &item);
            g.declare(&old, &item);
            element(g, Expr::atom(&item, old))
        });
        let write = self.as_unit(&format!("{name}.({index} + {shift}) := $"));
        let turn = self.pick(&["I > -9", "I < -9", "I % 2 = 0"]).to_owned();
        let words = [
            ("BODY", &write),
            ("TURN", &turn),
            ("LOW", &low),
            ("HIGH", &high),
            ("SIZE", size),
            ("ROWS", rows),
            ("COLUMNS", columns),
            ("A", &name),
            ("I", &index),
            ("J", &outer),
            ("K", &inner),
        ];
        let walk = fill_in(self.pick(&WALKS), &words);
        Expr::new(&ty, format!("({} ({walk}); {name})", self.strict_let(&name)), [array, value])
    }
}
