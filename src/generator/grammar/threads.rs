//! Concurrent programs, small enough that a plain search can visit every interleaving.

use super::Generator;
use crate::generator::expr::Expr;
use crate::generator::sample::Sample;
use crate::generator::ty::{Container, Type};

/// What the threads share besides the store: a list, a closure and an array, which all live on the heap.
/// `swap` is polymorphic.
const SHARED: &str = "\
exception Stop of int;
let swap r v = (case !r of old => (r := v; old)) in
let (items, slots) = (ref [0], array (2, 0)) in
let (hook, bump) = (ref (fn (n : int) => n), fn (r : int ref) => (r := !r + 1; skip)) in
$;
(!items, slots, !hook 1)";

const USES_OF_POLYMORPHISM: [&str; 5] = [
    "(print (swap items [$]))",
    "(print (swap hook (fn (n : int) => n + 1) $))",
    "(print (!items = [$, 0]))",
    "(print (map (fn n => n + $) [1, 2]))",
    "(print (exists (fn n => n = $) (!items)))",
];

/// What a statement may contain, given where it stands.
#[derive(Clone, Copy, PartialEq)]
enum Region {
    Open,
    /// `||` is a type error here.
    Atomic,
}

impl Generator {
    pub fn concurrent_program(mut self) -> Sample {
        self.choose_dialect();
        self.dialect.variants.any_order = self.chance(8);
        let all = if self.chance(30) { self.relay() } else { self.race() };
        let ty = Type::Tuple(vec![
            Type::Int.inside(Container::List),
            Type::Int.inside(Container::Array),
            Type::Int,
        ]);
        let body = Expr::new(&ty, SHARED, [all]);
        let store = vec!["x = 0".into(), "y = 1".into()];
        Sample { dialect: self.dialect, input: String::new(), store, datatypes: Vec::new(), body }
    }

    fn race(&mut self) -> Expr {
        let count = if self.chance(20) { 3 } else { 2 };
        Expr::parallel(self.several(count..=count, |g| {
            g.budget = if count == 2 { 4 } else { 2 };
            g.actions(Region::Open)
        }))
    }

    fn actions(&mut self, region: Region) -> Expr {
        let first = self.action(region);
        if self.budget > 0 && self.chance(55) { first.then(self.actions(region)) } else { first }
    }

    fn action(&mut self, region: Region) -> Expr {
        if self.budget == 0 {
            return self.simple_action();
        }
        self.budget -= 1;
        let unit = &Type::Unit;
        let (mutex, name) = (self.pick(&["m", "n"]), self.fresh("v"));
        match self.rng.u32(..29) {
            0..=3 => Expr::new(unit, "(await $ protect $ end)", [self.guard(), self.actions(Region::Atomic)]),
            4..=6 => Expr::new(unit, "($ (+) $)", [self.actions(region), self.actions(region)]),
            7..=8 => self.critical_section(mutex, region),
            9 => Expr::atom(unit, format!("({} {mutex})", self.pick(&["lock", "unlock", "unlock"]))),
            10..=11 => Expr::new(
                unit,
                "(if $ then $ else $)",
                [self.guard(), self.action(region), self.action(region)],
            ),
            12 => self.simple_action().wrap(unit, format!("(for {name} = 1 to 2 do $)")),
            13 if region == Region::Open => {
                Expr::new(unit, "(($ || $); skip)", [self.simple_action(), self.simple_action()])
            }
            14 => Expr::new(
                unit,
                "(try ($; if $ then raise) with $)",
                [self.action(region), self.guard(), self.simple_action()],
            ),
            15 if self.reckless => self.shared_int().wrap(unit, "(print (1 / $))"),
            16..=17 => {
                let head = self.strict_let(&name).replace('$', "ref $");
                let template = format!("({head} $; bump {name}; print (!{name}))");
                Expr::new(unit, template, [self.shared_int(), self.action(region)])
            }
            18..=20 => self.handler(region, &name),
            21 => Expr::new(
                unit,
                format!("(case !items of [{name}] | _ :: {name} :: _ when $ => print {name} | _ => $)"),
                [self.guard(), self.simple_action()],
            ),
            22 => self.shared_int().wrap(unit, self.pick(&USES_OF_POLYMORPHISM)),
            _ => self.simple_action(),
        }
    }

    /// Another thread may raise something else while a guard of this one runs.
    fn handler(&mut self, region: Region, name: &str) -> Expr {
        let raise = self.pick(&["raise (Stop $)", "raise (Stop $)", "print (1 / $)"]);
        let inner = format!("try {raise} with Stop {name} when $ => print {name} | _ when $ => skip");
        let outer = if self.reckless { "Stop 0 => $" } else { "failure => (print failure; $)" };
        let parts = [self.shared_int(), self.guard(), self.guard(), self.action(region)];
        Expr::new(&Type::Unit, format!("(try ({inner}) with {outer})"), parts)
    }

    /// Most hold one plain action, since a thread that waits inside one tends to wait for ever.
    fn critical_section(&mut self, mutex: &str, region: Region) -> Expr {
        let body = if self.chance(30) { self.actions(region) } else { self.simple_action() };
        body.wrap(&Type::Unit, format!("(lock {mutex}; $; unlock {mutex})"))
    }

    pub(super) fn simple_action(&mut self) -> Expr {
        let assignment = match self.rng.u32(..12) {
            0..=1 => return self.shared_int().printed(),
            2 if !self.dialect.variants.implicit_deref => return Expr::atom(&Type::Unit, "(bump x)"),
            3 => "items := $ :: !items",
            4 => self.pick(&["slots.(0) := $", "slots.(1) := $"]),
            5 => "hook := (let (k, _) = ($, skip) in fn (n : int) => n + k)",
            _ => self.pick(&["x := $", "y := $"]),
        };
        self.shared_int().wrap(&Type::Unit, self.as_unit(assignment))
    }

    fn shared_int(&mut self) -> Expr {
        let reads = [
            "(!x)",
            "(!y)",
            "(!x + 1)",
            "(!y + 2)",
            "(!x - !y)",
            "(slots.(0))",
            "(hd (!items))",
            "(!hook 2)",
        ];
        if self.chance(30) {
            Expr::atom(&Type::Int, self.rng.u32(..4))
        } else {
            Expr::atom(&Type::Int, self.pick(&reads))
        }
    }

    fn guard(&mut self) -> Expr {
        let template =
            format!("($ {} {})", self.pick(&["=", "<>", "<>", "<=", "<=", ">="]), self.rng.u32(..3));
        match self.rng.u32(..8) {
            0..=2 => Expr::atom(&Type::Bool, true),
            3 => self.simple_action().then(self.shared_int().wrap(&Type::Bool, template)),
            _ => self.shared_int().wrap(&Type::Bool, template),
        }
    }
}
