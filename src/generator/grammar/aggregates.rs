//! Data that an optimiser may store inside its owner: small records and tuples, and a record's refs.

use super::Generator;
use crate::generator::expr::{Expr, fill_in};
use crate::generator::ty::{Container, Type};

/// Places to keep a `NEW` record, each with the way back to it from its `OWNER`.
const OWNERS: [(&str, &str); 7] = [
    ("NEW", "OWNER"),
    ("array (2, NEW)", "(OWNER.(1))"),
    ("[TWIN, NEW]", "(hd (tl OWNER))"),
    ("just NEW", "(case OWNER of just it => it | nothing => TWIN)"),
    ("{d = NEW, e = TWIN}", "(#d OWNER)"),
    ("ref NEW", "(!OWNER)"),
    ("array (2, (1, NEW))", "(snd (OWNER.(0)))"),
];

/// Ways to tell the ref in the field `c` of a `RECORD` from a copy of it.
const ESCAPES: [&str; 11] = [
    "let (it, _) = (#c RECORD, skip) in it := !it + 100",
    "case RECORD of {c = it} => it := !it + 200",
    "#c (RECORD : {c: int ref}) := 300",
    "let (its, _) = (array (2, (RECORD : {b: int, c: int ref})), skip) in #c (its.(0)) := 400",
    "#c (hd [{a = ref (!(#a RECORD)), b = 2, c = #c RECORD}, RECORD]) := 500",
    "let (it, _) = (ref 5, skip) in let (its, _) = ([{a = ref (!(#a RECORD)), b = 3, c = it}, RECORD], skip) in \
        it := 600; print (!(#c (hd its)))",
    "iter (fn it => (it := !it + 700; skip)) [#c RECORD, #c TWIN]",
    "let (it, _) = (ref (#c TWIN), skip) in it := #c RECORD; !it := 800",
    "print (#c RECORD = #c RECORD, #c RECORD = #c TWIN)",
    "print (RECORD = RECORD, RECORD = TWIN)",
    "print RECORD",
];

impl Generator {
    pub(super) fn small_aggregate(&mut self) -> Type {
        let parts =
            self.several(2..=3, |g| g.pick(&[Type::Int, Type::Int, Type::Bool, Type::String, Type::Unit]));
        if self.chance(35) { Type::Tuple(parts) } else { Type::Record(('b'..).zip(parts).collect()) }
    }

    /// Favours a small aggregate, things that hold it, and supertypes of these, to which they will be coerced.
    pub(super) fn favour_nested_aggregates(&mut self) {
        let mut ty = self.small_aggregate();
        for _ in 0..self.rng.u32(2..=3) {
            let wider = self.supertype(&ty);
            self.favourites.extend([ty.clone(), wider]);
            ty = match self.rng.u32(..6) {
                0..=1 => Type::Record(vec![('a', ty), ('d', self.small_aggregate()), ('e', Type::Int)]),
                2 => Type::Tuple(vec![Type::Int, ty]),
                _ => ty.inside(self.pick(&[
                    Container::List,
                    Container::Array,
                    Container::Array,
                    Container::Ref,
                ])),
            };
        }
    }

    /// A record whose refs a loop reads and writes. In half of them, that is all that is done with the refs.
    pub(super) fn mutable_record(&mut self, ty: &Type) -> Option<Expr> {
        let [make, owner, twin] = ["m", "o", "o"].map(|prefix| self.fresh(prefix));
        let (place, path) = self.pick(&OWNERS);
        let new = format!("({make} (1, !(#a {twin})))");
        let words = [("RECORD", path), ("NEW", &new), ("OWNER", &owner), ("TWIN", &twin)];
        let (record, start) = (fill_in(path, &words), self.expr(ty));
        self.declare(&format!("(!(#c {record}))"), &Type::Int);
        self.declare(&format!("(!(#a {record}))"), ty);
        let updates = self.repeat(|g| {
            let target = Expr::atom(&ty.inside(Container::Ref), format!("(#a {record})"));
            let count = g.as_unit(&format!("#c {record} := !(#c {record}) + 1"));
            g.assign(target, ty).then(Expr::atom(&Type::Unit, count))
        });
        let escape = if self.chance(50) { self.pick(&ESCAPES) } else { "skip" };
        // The function is recursive so that its record outlives inlining.
        let template = format!(
            "(let rec {make} (n : int, it : {ty}) : {{a: {ty} ref, b: int, c: int ref}} = \
            if n > 0 then {make} (n - 1, it) else {{c = ref 0, a = ref it, b = 1}} in \
            let ({twin}, _) = ({make} (2, $), skip) in let ({owner}, _) = ({}, skip) in \
            $; $; print (!(#c {record}), #b {record}, !(#c {twin})); !(#a {record}))",
            fill_in(place, &words)
        );
        let escape = Expr::atom(&Type::Unit, self.as_unit(&fill_in(escape, &words)));
        Some(Expr::new(ty, template, [start, updates, escape]))
    }
}
