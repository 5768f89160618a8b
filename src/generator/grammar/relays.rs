//! Threads that wait for each other on different cells. The rules seldom let them deadlock, so a lost wake-up shows.

use super::Generator;
use crate::generator::expr::Expr;
use crate::generator::ty::{Type, joined};

/// Ways to make a `GATE`, to test whether it is open, and to open it.
const GATES: [[&str; 3]; 10] = [
    ["ref false", "!GATE", "GATE := true"],
    ["array (3, 0)", "GATE.(2) = 1", "GATE.(2) := 1"],
    ["{a = ref 0, b = 1}", "!(#a GATE) = #b GATE", "#a GATE := 1"],
    ["ref (ref false)", "!(!GATE)", "GATE := ref true"],
    ["ref (ref false)", "!(!GATE)", "GATE := ref false; !GATE := true"],
    ["ref [0]", "not (isempty (tl (!GATE)))", "GATE := 1 :: !GATE"],
    ["ref (fn () => false)", "!GATE ()", "GATE := (fn () => true)"],
    ["(ref false, ref false)", "!(fst GATE) and !(snd GATE)", "fst GATE := true; snd GATE := true"],
    ["(ref false, ref false)", "!(fst GATE) or !(snd GATE)", "snd GATE := true"],
    ["skip", "!x > 0", "x := 5"],
];

/// Ways to wait until a gate is `OPEN`, and then act.
const WAITS: [&str; 6] = [
    "await OPEN protect $ end",
    "await OPEN protect skip end; $",
    "await (y := !y + 1; OPEN) protect $ end",
    "await true protect (await OPEN protect $ end) end",
    "await !y < -9 protect skip end (+) await OPEN protect $ end",
    "await (try (if OPEN then raise else false) with true) protect $ end",
];

impl Generator {
    /// Each thread but the first waits at a gate that an earlier one opens.
    pub(super) fn relay(&mut self) -> Expr {
        let gates = self.several(2..=3, |g| {
            let name = g.fresh("g");
            let parts = g.pick(&GATES).map(|part| part.replace("GATE", &name));
            (name, parts)
        });
        let thread = |number: usize| {
            let mut thread =
                if self.chance(30) { self.simple_action() } else { Expr::atom(&Type::Int, number).printed() };
            if number > 0 {
                let (_, [_, is_open, _]) = &gates[if self.chance(80) { number - 1 } else { 0 }];
                thread =
                    thread.wrap(&Type::Unit, format!("({})", self.pick(&WAITS).replace("OPEN", is_open)));
            }
            let Some((_, [_, _, open])) = gates.get(number) else { return thread };
            let open = self
                .pick(&["($; OPEN; skip)", "($; await true protect OPEN; skip end)"])
                .replace("OPEN", open);
            thread.wrap(&Type::Unit, open)
        };
        let mut threads: Vec<_> = (0..=gates.len()).map(thread).collect();
        self.rng.shuffle(&mut threads);
        let [names, values] =
            [joined(gates.iter().map(|it| &it.0), ", "), joined(gates.iter().map(|it| &it.1[0]), ", ")];
        Expr::parallel(threads).wrap(&Type::Proc, format!("(let ({names}) = ({values}) in $)"))
    }
}
