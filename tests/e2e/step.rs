//! `l3 step`.

use serde_json::{Value, json};

use crate::support::{Folder, L3, Ran, l3};

fn trace(program: &str, flags: &[&str]) -> Value {
    serde_json::from_str(&l3(&[&["step", "-e", program, "--format", "json"], flags].concat()).stdout).unwrap()
}

fn each(trace: &Value, member: &str) -> Vec<Value> {
    trace["steps"].as_array().unwrap().iter().map(|step| step[member].clone()).collect()
}

/// The rules of each step, with `; ` between steps.
fn rules(program: &str, flags: &[&str]) -> String {
    let names = |rules: Value| serde_json::from_value::<Vec<String>>(rules).unwrap().join(" ");
    each(&trace(program, flags), "rules").into_iter().map(names).collect::<Vec<_>>().join("; ")
}

#[test]
fn one_step_is_one_axiom() {
    let store = ["--store", "l=0"];
    let rows: [(&str, &[&str], &str); 12] = [
        (
            "(fn x:int => fn y:int => x + y) (3 + 4) 5",
            &[],
            "CBV-app1 CBV-app2 OP+; CBV-app1 CBV-fn; CBV-fn; OP+",
        ),
        ("(l := 1; 0) + (l := 2; 0)", &store, "OP1 SEQ2 ATR1; OP1 SEQ1; OP2 SEQ2 ATR1; OP2 SEQ1; OP+"),
        ("while 0 >= 1 do skip", &[], "WHILE; IF3 OP≥; IF2"),
        ("while 0 >= 1 do skip", &["--rules", "verona"], "while; if op-geq; if-ff"),
        ("!ref 1", &[], "deref2 ref1; DEREF"),
        ("#a {a = 1 + 1}", &[], "record3 record1 OP+; record2"),
        ("try 1 + 1 / 0 with 2", &[], "TRY3 OP2 FAIL; TRY3 RAISE; TRY2"),
        ("(fn x => 0) (1 / 0)", &["--variant", "call-by-name"], "CBN-fn"),
        ("(1 + 1) * (2 + 2)", &["--variant", "right-to-left"], "op1b OP+; op2b OP+; OP*"),
        ("l := 1; 2", &["--store", "l=0", "--variant", "assign-value"], "SEQ2 assign1b; seq.skipb"),
        (
            "l + (0 + 1) * 1",
            &["--store", "l=0", "--variant", "implicit-deref"],
            "OP1 B-Loc'; OP2 OP1 OP+; OP2 OP*; OP+",
        ),
        ("lock m; (lock m (+) unlock m)", &[], "SEQ2 lock; SEQ1; ChoiceR unlock"),
    ];
    for (program, flags, expected) in rows {
        assert_eq!(rules(program, flags), expected, "{program}");
    }
}

#[test]
fn the_seed_picks_the_schedule() {
    let program = "(1 + 1) + (2 + 2)";
    let orders: std::collections::BTreeSet<_> =
        (0..8).map(|seed| rules(program, &["--variant", "any-order", "--seed", &seed.to_string()])).collect();
    assert_eq!(Vec::from_iter(orders), ["S-Left OP+; S-Right OP+; OP+", "S-Right OP+; S-Left OP+; OP+"]);
    let threads = rules("await !l = 1 protect skip end || l := 1", &["--store", "l=0"]);
    assert!(["par-R ATR1; end-R; await", "par-R ATR1; par-L await; end-L"].contains(&&*threads), "{threads}");
}

#[test]
fn json_has_each_term_and_store() {
    let step = json!({"rules": ["ATR1"], "term": "skip", "store": {"l": "2"}});
    assert_eq!(trace("l := 2", &["--store", "l=0"]), json!({"start": "l := 2", "steps": [step]}));
    assert_eq!(each(&trace("print 7", &[]), "output"), ["7\n"]);
}

#[test]
fn substitution_captures_nothing() {
    let first = |program, flags| trace(program, flags)["steps"][0]["term"].clone();
    assert_eq!(first("let rec f = fn y => f y in f", &[]), "fn y => let rec f = fn y => f y in f y");
    assert_eq!(first("let rec f = fn f => f + 1 in f", &[]), "fn f' => let rec f = fn f => f + 1 in f' + 1");
    assert_eq!(first("let r = l in fn l => !r + l", &["--store", "l=0"]), "fn l' => !l + l'");
    assert_eq!(first("let l1 = ref 0 in l1", &[]), "let l1 = loc1 in l1");
    assert_eq!(first("let f = hd in fn hd => f [hd]", &[]), "fn hd' => hd [hd']");
    assert_eq!(first("let f = size in fn size => f size", &[]), "fn size' => size size'");
    assert_eq!(first("(fn c => fn a => c) (datatype t = a; a)", &[]), "fn a' => a");
}

#[test]
fn substitution_captures_no_free_name() {
    let first =
        |program, variant| trace(program, &["--unchecked", "--variant", variant])["steps"][0]["term"].clone();
    assert_eq!(first("(fn x => fn y => x) y", "call-by-name"), "fn y' => y");
    assert_eq!(first("(fn x => fn y => x y) (y y')", "call-by-name"), "fn y'' => y y' y''");
    assert_eq!(first("let x = y in case 1 of y => x + y", "call-by-name"), "case 1 of y' => y + y'");
    assert_eq!(first("let x = y in let y = 1 in x", "call-by-name"), "let y' = 1 in y");
    assert_eq!(first("(fn x => fn y => x) (fn z => y)", "right-to-left"), "fn y' => fn z => y");
    assert_eq!(first("(ref 0, l1)", "right-to-left"), "(loc1, l1)");
}

#[test]
fn patterns_have_no_needless_parentheses() {
    let function = "fn (x as y : int) => fn {a = z : int} => case [x] of [0 as w] => w | _ => y";
    assert_eq!(each(&trace(&format!("skip; {function}"), &[]), "term"), [function]);
}

#[test]
fn text_marks_each_redex() {
    let ran = l3(&["step", "--types", "--store", "l=1", "-e", "let r = ref !l in print (!r + 1)"]).exits(0);
    insta::assert_snapshot!(ran.stdout);
}

#[test]
fn an_endless_trace_stops_at_the_limit() {
    l3(&["step", "-e", "while true do skip"]).exits(3).says("10000 steps").says("--max-steps");
    assert_eq!(each(&trace("while true do skip", &["--max-steps", "7"]), "term").len(), 7);
    l3(&["step", "-e", "1 + 2", "--max-steps", "1"]).exits(0);
    l3(&["step", "-e", "await true protect while true do skip end"]).exits(3).says("inside an `await`");
}

#[test]
fn an_ill_typed_program_gets_stuck() {
    l3(&["step", "-e", "(1 + 2) + true"]).exits(1);
    let ran = l3(&["step", "--unchecked", "-e", "0 * ((1 + 2) + true)"]).exits(3).says(":1:6: error: stuck");
    assert!(ran.stdout.contains("    ⟨0 * (3 + true), {}⟩\n          ^^^^^^^^\n"), "{}", ran.stdout);
    l3(&["step", "--unchecked", "-e", "if true then 1 else skip"]).exits(0);
    l3(&["step", "--unchecked", "-e", "1 +"]).exits(1);
    for program in [
        "1 2",
        "x",
        "#a 1",
        "!1",
        "1; 2",
        "1 || 2",
        "let rec x = 1 in x",
        "await 1 protect 2 end",
        "true < false",
    ] {
        l3(&["step", "--unchecked", "--types", "-e", program]).exits(3).says("stuck");
    }
}

#[test]
fn a_failed_run_is_shown_and_reported() {
    assert_eq!(each(&trace("1 + 1 / 0", &[]), "term"), ["1 + raise", "raise"]);
    l3(&["step", "-e", "1 + 1 / 0"]).exits(3).says(":1:5: error: division by zero");
    l3(&["step", "-e", "lock m; lock m"]).exits(3).says("deadlock");
}

#[test]
fn text_fits_the_columns() {
    let folder = Folder::with(
        "p.l3",
        "let rec f n = if n = 0 then \"a-long-word-with-no-space-to-break-it-at\" else f (n - 1) in f 2",
    );
    for command in [&["step"][..], &["derive"], &["derive", "--eval"], &["derive", "--step", "5"]] {
        for columns in [30, 57, 120] {
            let ran =
                Ran::of(folder.command(L3).args(command).arg("p.l3").env("COLUMNS", columns.to_string()))
                    .exits(0);
            assert!(ran.stdout.lines().all(|line| line.chars().count() <= columns), "{}", ran.stdout);
        }
    }
}

#[test]
fn a_trace_keeps_the_type_of_its_program() {
    let types = |flags: &[&str], text| {
        let trace = l3(&[&["step", "--types", "-e", text], flags].concat()).exits(0).stdout.clone();
        trace.lines().filter_map(|line| Some(line.split_once("⊢ e : ")?.1.to_owned())).collect::<Vec<_>>()
    };
    assert_eq!(types(&[], "let x : {a: int} = {a = 1, b = 2} in x"), ["{a: int}", "{a: int}"]);
    assert_eq!(types(&["--unchecked"], "if true then 1 else false"), ["int"]);
}

const FACTORIAL: &str =
    "let rec factorial (n : int) : int = if n = 0 then 1 else n * factorial (n - 1) in factorial 3";

fn text(program: &str, flags: &[&str]) -> String {
    Ran::of(Folder::new().command(L3).args(["step", "-e", program]).args(flags).env("COLUMNS", "80")).stdout
}

#[test]
fn a_recursive_function_is_defined_once() {
    let shown = text(FACTORIAL, &[]);
    assert!(shown.lines().count() <= 84 && shown.ends_with("after 23 steps\n"), "{shown}");
    assert_eq!(shown.matches("where ‹factorial› = fn n : int =>").count(), 1);
    let whole = "(fn n : int => let rec factorial : int -> int = fn n : int => if n = 0";
    assert!(each(&trace(FACTORIAL, &[]), "term")[0].as_str().unwrap().starts_with(whole));
}

#[test]
fn functions_of_one_name_have_two_nicknames() {
    let definitions = |program| {
        let shown = text(program, &[]);
        let names = shown.lines().filter_map(|line| line.trim().strip_prefix("where ")?.split(' ').next());
        names.collect::<Vec<_>>().join(" ")
    };
    assert_eq!(definitions("let rec f x = x + 1 in f (let rec f x = x * 2 in f 3)"), "‹f› ‹f›2");
    assert_eq!(definitions("let g k = let rec f x = x + k in f 0 in g 1 + g 2 + g 1"), "‹f› ‹f›2");
    assert_eq!(definitions("let rec f (x : 'a) = x in (f 1, f true, f 2)"), "‹f› ‹f›2");
    assert_eq!(definitions("fix.(fn f => fn n => if n = 0 then 1 else n * f (n - 1)) 2"), "‹F›");
    let mutual = "func even(n) = n = 0 or odd(n - 1); func odd(n) = n <> 0 and even(n - 1); even(3)";
    assert_eq!(definitions(mutual), "‹even› ‹odd›");
}

#[test]
fn long_terms_are_laid_out() {
    let program = "datatype shape = Square of int | Rectangle of {width: int, height: int};
        let total = ref 0 in
        let area = fn s => case s of Square side => side * side | Rectangle r => #width r * #height r in
        while !total < 1000000 do (total := !total + area (Square 1000); print \"one more square has been added\");
        if !total > 5 then print \"the total has become rather large\" else print \"the total is still quite small\"";
    let by_sheet = "while !l >= 0 do (l := !l + 100000; l := !l + 200000; if !l >= 3000000 then l := 1 + 2 + 3 + 4 \
        else (l := 1000000 + 1000000 + !l; skip))";
    insta::assert_snapshot!(
        text(program, &["--max-steps", "4"])
            + &text(by_sheet, &["--sheet", "l1", "--store", "l=0", "--max-steps", "1"])
    );
}

#[test]
fn choose_picks_the_thread_or_the_side() {
    let printed = |program, numbers| {
        let steps = each(&trace(program, &["--choose", numbers]), "output");
        steps.iter().filter_map(Value::as_str).collect::<String>().replace('\n', "")
    };
    let rows = [
        ("print 1 || print 2 || print 3", "3,1,2", "312"),
        ("print 1 || print 2 || print 3", "1,2,3", "123"),
        ("print 1 || (print 2 (+) print 3)", "2,2,1", "31"),
        ("print 1 (+) print 2 (+) print 3; print 4", "3", "34"),
        // A thread that is blocked makes no branch.
        ("lock m; ((lock m; print 1) || (print 2 (+) print 3; unlock m))", "2", "31"),
    ];
    for (program, numbers, expected) in rows {
        assert_eq!(printed(program, numbers), expected, "{program}");
    }
    let operands = ["--variant", "any-order", "--choose", "2"];
    assert_eq!(rules("(1 + 1) + (2 + 2)", &operands), "S-Right OP+; S-Left OP+; OP+");
    let step = l3(&["derive", "-e", "print 1 || print 2", "--step", "1", "--choose", "2"]).exits(0).stdout;
    assert!(step.contains("par-R"), "{step}");
}

#[test]
fn a_choice_that_is_not_open_is_refused() {
    let choosing = |program, numbers| l3(&["step", "-e", program, "--choose", numbers]);
    choosing("print 1 || print 2", "1,3").exits(2).says("choice 2 is 3, but only 1 or 2 can step");
    choosing("lock m; (print 1 (+) lock m (+) print 3)", "2").exits(2).says("only 1 or 3");
    choosing("print 1 || print 2", "0").exits(2);
    choosing("print 1 (+) print 2", "1,2,1").exits(0).says("left over: 2,1");
    l3(&["step", "--sheet", "verona", "--store", "l=0", "-e", "l := 1 || l := 2", "--choose", "3"])
        .exits(2)
        .says("only 1 or 2");
}
