//! What `--rules l3` and `--rules verona` print, held against the sheets: each inference without a `†` is an instance
//! of the sheet's rule of that name, with its side conditions.

use std::collections::BTreeSet;
use std::io;

use serde_json::Value;

use crate::derivation::stepper::Stepping;
use crate::derivation::{self, Derivation};
use crate::dialect::{Dialect, Variants};
use crate::execution::Streams;
use crate::render::{Room, TypesetDerivation, json};
use crate::semantics::rule::{BigRule, RuleSet, SmallRule, TypingRule};
use crate::sheet::{Sheet, built_in};
use crate::source::Source;
use crate::types::analyse;

const FIX: &str = "fix.(if true then fn f : int -> int => fn n : int => n else fn f : int -> int => f) 1";

/// Each is within the grammar of some sheet, under a variant or none.
const PROGRAMS: &[(&str, &str)] = &[
    ("", "store {l = 1} while !l + 0 >= 0 + 1 do l := !l + -1; if 1 >= !l then skip else skip"),
    ("", "store {l = 1} (if true then l := 1 else skip); (if false then skip else l := 2); skip; !l"),
    ("", "store {l = 1} (if false then skip else skip); l := 2"),
    ("", "store {l = 1} (if true then (l := 2; 1) else 2) + (if false then 1 else (l := 3; !l))"),
    ("", "store {l = true} l := false; !l"),
    ("", "let r : int ref = ref (1 + 1) in (if true then r else r) := !(if true then r else r); !r"),
    ("", "let x : int = 1 + 1 in (fn y : int => fn z : int => y + z) (x + 1) 2"),
    ("", "let f : int -> int = fn x : int => x in let y : int = f 1 in y"),
    ("", "let rec f : int -> int = fn n : int => if n >= 1 then f (n + -1) else 0 in f 1"),
    ("", "(true and true) and (false and true) or (false or true) or 2 * 3 >= 1"),
    ("", "do 1 return 2"),
    ("", "2 * 3"),
    ("", FIX),
    (
        "",
        "let r : {a: int, b: int, p: {c: int}} = {a = 1 + 1, b = 2, p = {c = 3}} in (fn q : {p: {}} => 0) r",
    ),
    ("", "#a (if true then {a = 1} else {a = 2})"),
    ("", "(fn f : {a: int} -> proc => f) (let g : {} -> unit = fn r : {} => skip in g)"),
    ("", "fn p : unit * (unit + int) => (fn q : proc * (proc + int) => 0) p"),
    ("", "fn r : {a: int, b: int} ref => (fn q : {b: int, a: int} ref => 0) r"),
    ("", "store {l = 0} ((l := 1; skip) || (l := 2; skip)); (l := 3 (+) l := 4 || skip (+) skip)"),
    ("", "store {l = 0} (skip || l := 1); (l := 1 || skip); while false do (skip || skip)"),
    ("", "store {l = 0} await true protect l := 1 end; 1"),
    ("call-by-name", "let x : int = 1 + 1 in (fn y : int => fn z : int => y) x 2 + (fn y : int => y) 1"),
    ("call-by-name", FIX),
    ("right-to-left", "store {l = 0} (1 + 2) + (l := 1; 3 + 4)"),
    ("any-order", "(1 + 2) + (3 + 4)"),
    ("assign-value", "store {l = 0} while 0 >= !l do l := 1; 1; l := 2"),
];

#[derive(Default)]
struct Audit {
    /// The unmarked names that were confirmed.
    seen: BTreeSet<String>,
    /// Each rule with those of its premises. One use of each is enough.
    tried: BTreeSet<(String, Vec<String>)>,
}

impl Audit {
    fn derivation(&mut self, derivation: &Derivation, set: RuleSet, sheets: &[Sheet]) {
        let mut text = Vec::new();
        json::derivation(&TypesetDerivation::new(derivation, set, Room::File), &mut text).unwrap();
        let root: Value = serde_json::from_slice(&text).unwrap();
        let mut pending = vec![&root];
        while let Some(inference) = pending.pop() {
            let premises = inference["premises"].as_array().unwrap();
            pending.extend(premises);
            let kind =
                (inference["rule"].to_string(), premises.iter().map(|it| it["rule"].to_string()).collect());
            if inference["on_no_sheet"].is_null() && self.tried.insert(kind) {
                self.inference(inference, premises, sheets);
            }
        }
    }

    fn inference(&mut self, inference: &Value, premises: &[Value], sheets: &[Sheet]) {
        let (rule, judgement) = (inference["rule"].as_str().unwrap(), |it: &Value| it["judgement"].clone());
        let mut outline = format!("{}   by {rule}\n", judgement(inference).as_str().unwrap());
        for premise in premises {
            outline += &format!("  {}   by ?\n", judgement(premise).as_str().unwrap());
        }
        let drawn = inference["conditions"].as_array().map_or(0, Vec::len);
        // That `fix` has a `fn` can be seen in the judgement.
        let stated = drawn + usize::from(rule == "CBV-fix");
        let confirms = |sheet: &Sheet| {
            let mut rules = sheet.rules.iter().filter(|it| *it.name == *rule);
            let verdict = || sheet.verify(&Source::new("", outline.as_str()));
            (rule.eq_ignore_ascii_case("steps")
                || rules.any(|it| it.sample.written.conditions.len() == stated))
                && verdict().diagnostics.iter().all(|it| it.message.contains("hole"))
        };
        assert!(sheets.iter().any(confirms), "no sheet has this, with {drawn} conditions:\n{outline}");
        self.seen.insert(rule.into());
    }
}

/// One derivation takes rules from several sheets, so each sheet's rules are given the others' forms to range over.
fn widened_sheets(variants: &[&str]) -> [Sheet; 3] {
    let rules = |name: &str, from: &str, to: &str| {
        let source = built_in::source(name).unwrap();
        source.text().split_once(from).unwrap().1.split_once(to).unwrap().0.to_owned()
    };
    let small_and_types = format!(
        "sheet Wide extends verona\nsyntax\n s, σ ::= …\n Γ, Δ ::= …\n\
         sugar\n let x : T = e1 in e2 end   means   let x : T = e1 in e2\n\n{}{}",
        rules("l1", "// Small steps", "// Not on"),
        rules("l3", "// Types", "Γ, f : T1"),
    );
    let big = "sheet Wide extends l3\nsyntax\n lab ::= NAME\n op ::= … | *\n\
        e ::= … | l | e and e | e or e | fix.e | #lab e | {lab1 = e1, …, labk = ek} | await e protect e end\n\
        v ::= … | {lab1 = v1, …, labk = vk}\n T ::= … | proc | T * T | T + T | {lab1 : T1, …, labk : Tk}\n\
        precedence\n right →\n left or\n left and\n none ≥\n left +\n left *\n right ! # fix";
    [Sheet::of("verona", variants), Sheet::of(&small_and_types, variants), Sheet::of(big, &[])]
}

fn names(set: RuleSet) -> impl Iterator<Item = (&'static str, &'static str)> {
    let typing = TypingRule::ALL.iter().map(move |rule| ("type", rule.name(set)));
    let small = SmallRule::ALL.iter().map(move |rule| ("step", rule.name(set)));
    typing.chain(small).chain(BigRule::ALL.iter().map(move |rule| ("eval", rule.name(set))))
}

#[test]
fn an_unmarked_inference_is_an_instance_of_its_sheets_rule() {
    let (mut audit, mut console) = (Audit::default(), Streams::new(io::empty(), io::sink()));
    for programs in PROGRAMS.chunk_by(|one, other| one.0 == other.0) {
        let variant = programs[0].0;
        let sheets = widened_sheets(&Vec::from_iter(variant.split_terminator(',')));
        let variants = Variants {
            call_by_name: variant == "call-by-name",
            right_to_left: variant == "right-to-left",
            any_order: variant == "any-order",
            assign_value: variant == "assign-value",
            implicit_deref: false,
        };
        for (_, text) in programs {
            let source = Source::new("", *text);
            let analysis = analyse(&source, Dialect { variants, ..Dialect::default() }, &[]);
            assert!(!analysis.is_rejected(), "{text}");
            let program = &analysis.program;
            // `do` has only big steps on its sheet, and `let rec` no small ones.
            let is_typed = !text.starts_with("do");
            for set in [RuleSet::L3, RuleSet::Verona] {
                let mut derivations = Vec::new();
                let is_in_grammar = set == RuleSet::L3 || !text.contains("let rec");
                derivations.extend((is_typed && is_in_grammar).then(|| derivation::typing(program, &[])));
                // Closures hold terms that no sheet has, under `fix` and `call-by-name`.
                let has_closures = set == RuleSet::L3 && (*text == FIX || variants.call_by_name);
                if is_in_grammar && !has_closures && crate::semantics::big_step_refusal(program).is_none() {
                    let stepping = Stepping { seed: 0, max_steps: 1_000 };
                    derivations.extend(derivation::evaluation(program, set, stepping, &mut console).0);
                }
                for seed in (0..3).filter(|seed| *seed == 0 || text.contains("||")) {
                    let steps = (1..).map_while(|at| {
                        derivation::step(program, at, seed, <_>::default(), &mut console).ok()
                    });
                    derivations.extend(steps.filter(|_| is_typed && !text.contains("let rec")));
                }
                derivations.iter().for_each(|derivation| audit.derivation(derivation, set, &sheets));
            }
        }
    }
    let unmarked = [RuleSet::L3, RuleSet::Verona].into_iter().flat_map(names).map(|(_, name)| name);
    let missed: Vec<_> =
        unmarked.filter(|name| !name.ends_with('†') && !audit.seen.contains(*name)).collect();
    assert!(missed.is_empty(), "no program uses {missed:?}");
}

#[test]
fn a_marked_name_is_on_no_sheet() {
    let variants = ["call-by-name", "right-to-left", "assign-value"];
    let sheets = [
        Sheet::of("l1", &[]),
        Sheet::of("l3", &[]),
        Sheet::of("verona", &[]),
        Sheet::of("verona", &variants),
    ];
    for (judgement, name) in [RuleSet::L3, RuleSet::Verona].into_iter().flat_map(names) {
        let has = |sheet: &Sheet| {
            let is_of_kind = |form| sheet.judgements_named(judgement).any(|it| it.form == form);
            sheet.rules.iter().any(|it| Some(&*it.name) == name.strip_suffix('†') && is_of_kind(it.judgement))
        };
        assert!(!sheets.iter().any(has), "{name}");
    }
}
