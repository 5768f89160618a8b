//! What each command does with a sheet.

use serde_json::{Value, json};

use crate::support::{Folder, l3, repository};

fn json_of(arguments: &[&str]) -> Value {
    serde_json::from_str(&l3(&[arguments, &["--format", "json"]].concat()).stdout).unwrap()
}

fn path(name: &str) -> String {
    repository(name).display().to_string()
}

#[test]
fn the_sheets_are_listed_and_can_be_edited() {
    let list = l3(&["sheet"]).exits(0).stdout;
    let names: Vec<_> = list.lines().map(|line| line.split(' ').next().unwrap()).collect();
    assert_eq!(names, ["l1", "l3", "func", "verona", "while"]);
    let edited = l3(&["sheet", "l1"]).exits(0).stdout.replace("n = n1 + n2", "n = n1 * n2");
    Folder::with("mine.sheet", edited).l3(&["explore", "--sheet", "mine.sheet", "-e", "2 + 3"]).prints("6\n");
}

#[test]
fn a_sheet_is_typeset() {
    let folder = Folder::with("a.sheet", "sheet <b>&_ extends l1");
    let html = folder.l3(&["sheet", "a.sheet", "--format", "html"]).exits(0).stdout;
    assert!(html.contains("Sheet &lt;b&gt;&amp;_") && html.contains("<figcaption>TWHILE</figcaption>"));
    let verona = l3(&["sheet", "verona", "--format", "html"]).exits(0).stdout;
    assert!(verona.contains("<b>fv</b>(") && verona.matches("<h2>Rules: eval</h2>").count() == 1);
    let latex = folder.l3(&["sheet", "a.sheet", "--format", "latex"]).exits(0).stdout;
    assert!(latex.is_ascii() && latex.ends_with("\\end{document}\n"));
    assert_eq!(latex.matches("\\onerule{\\infer").count(), html.matches("<figure>").count());
}

#[test]
fn an_editor_gets_a_sheets_errors_as_json() {
    assert_eq!(json_of(&["sheet", "l1"]), json!({"ok": true, "diagnostics": []}));
    let folder = Folder::with("a.sheet", "sheet A extends l1\n\nremove OP7");
    let ran = folder.l3(&["sheet", "a.sheet", "--format", "json"]).exits(1);
    let report: Value = serde_json::from_str(&ran.stdout).unwrap();
    let place = ["file", "line", "column"].map(|key| report["diagnostics"][0][key].clone());
    assert_eq!((&report["ok"], Value::from(place)), (&json!(false), json!(["a.sheet", 3, 8])));
    assert_eq!(ran.stderr, "");
}

#[test]
fn any_judgement_can_be_asked() {
    let (lambda, exceptions) = (path("examples/lambda.sheet"), path("examples/exceptions.sheet"));
    let wide =
        "{a : int, b : int, c : int, d : int, e : int, f : int, g : int, h : {a : int}} <: {h : {}, b : int}";
    let join = "⊢ if true then fn x : {a : int} ⇒ 1 else (fn x : {b : int} ⇒ 2) : {a : int, b : int} → int";
    let rows: [(&str, &[&str], &str); 11] = [
        ("l1", &["l : int ref |- !l + 1 : ?"], "l : int ref ⊢ !l + 1 : int"),
        ("l1", &["⟨1 + 2 + 3, {}⟩ →* ?"], "⟨1 + 2 + 3, {}⟩ →* ⟨6, {}⟩"),
        ("l3", &["!ref l", "--store", "l=true"], "l : bool ref ⊢ !ref l : bool ref"),
        (
            "l3",
            &["let rec f : int -> int -> int = fn x : int => f x in 1"],
            "⊢ let rec f : int → int → int = (fn x : int ⇒ f x) in 1 end : int",
        ),
        (
            "func",
            &["(func f(x : int) : int = x * 2)(3)", "--eval"],
            "{} ⊢ (func f(x : int) : int = x * 2)(3) ⇓ 6",
        ),
        ("while", &["l := l + 1", "--eval", "--store", "l=1"], "⟨l := l + 1, {l ↦ 1}⟩ ⇓ {l ↦ 2}"),
        ("while", &["⟨l := 1, {l ↦ 0}⟩ ⇓ ⟨?, ?⟩"], "⟨l := 1, {l ↦ 0}⟩ ⇓ ⟨skip, {l ↦ 1}⟩"),
        ("verona", &[wide], wide),
        ("verona", &[join], join),
        (&lambda, &["(\\x : Bool. x) true", "--eval"], "(λx : Bool. x) true ⇓ true"),
        (&exceptions, &["try 1 + raise with 2", "--eval"], "{} ⊢ try 1 + raise with 2, {} ⇓ 2, {}"),
    ];
    for (sheet, question, judgement) in rows {
        assert_eq!(
            json_of(&[&["derive", "--sheet", sheet, "-e"], question].concat())["judgement"],
            judgement
        );
    }
    let expected = json!({
        "rule": "TDEREF", "judgement": "l : int ref ⊢ !l : int", "conditions": ["Δ(l) = int ref"], "premises": [],
    });
    assert_eq!(json_of(&["derive", "--sheet", "l1", "--store", "l=0", "-e", "!l"]), expected);
}

#[test]
fn a_variant_changes_the_rules_and_substitution_captures_nothing() {
    let trace = json_of(&[
        "step",
        "--sheet",
        "verona",
        "--variant",
        "call-by-name",
        "-e",
        "(fn x : int => fn y : int => x) y",
    ]);
    assert_eq!(trace["steps"], json!([{"rules": ["CBN-fn"], "term": "fn y' : int ⇒ y", "store": {}}]));
    l3(&["step", "--sheet", "l1", "--variant", "call-by-name", "-e", "1"]).exits(2).says("no variant");
}

#[test]
fn explore_finds_every_outcome_and_stuck_state() {
    let program = "l := !l + 1 || l := !l + 2; await !l >= 3 protect skip end";
    l3(&["explore", "--sheet", "verona", "--store", "l=0", "-e", program]).prints(
        "stuck: await !l ≥ 3 protect skip end / {l = 1}\nstuck: await !l ≥ 3 protect skip end / {l = 2}\n{l = 3}\n",
    );
}

#[test]
fn only_the_sheets_grammar_and_rules_apply() {
    l3(&["step", "--sheet", "l1", "-e", "1 - 2"]).exits(1).says("does not allow `-`").says(":1:3");
    l3(&["step", "--sheet", "l1", "-e", "2 + (1 + true)"])
        .exits(3)
        .says("no rule applies to `⟨1 + true, {}⟩`");
    l3(&["step", "--sheet", "l1", "-e", "!l"]).exits(3).says("DEREF needs `l ∈ dom({})`");
    l3(&["derive", "--sheet", "l1", "-e", "1 + true"])
        .exits(1)
        .says("the rules give `bool`, where `int` is needed");
    l3(&["derive", "--sheet", "verona", "-e", "(fn r : {a : int} => 1) {}"])
        .exits(1)
        .says("`⊢ {} : {a : int}`");
    l3(&["derive", "--sheet", "verona", "--eval", "-e", "(fn x : int => true) 2"])
        .exits(3)
        .says("the rules give `true`, where `n` is needed");
    l3(&["step", "--sheet", "l3", "-e", "1"]).exits(2).says("no judgement `step`");
    l3(&["step", "--sheet", "l2", "-e", "1"]).exits(2).says("l1, l3, func, verona, while");
}

#[test]
fn verify_reads_what_derive_and_step_write() {
    for command in ["derive", "step"] {
        let script = format!(
            "$L3 {command} --sheet l1 --store l=1 -e 'l := !l + 1' --format outline | $L3 verify - --sheet l1"
        );
        Folder::new().shell(&script).prints("correct and complete: 4 lines\n");
    }
}

#[test]
fn a_grader_gets_json() {
    let report = json_of(&[
        "verify",
        "--sheet",
        "l1",
        "-e",
        "⊢ 1 + 2 : int\n  ⊢ 1 : int   by ?\n  ⊢ 2 : int   by TBOOL",
    ]);
    let summary =
        ["correct", "complete", "stops_early", "lines", "conclusions"].map(|key| report[key].clone());
    assert_eq!(Value::from(summary), json!([false, false, false, 3, ["⊢ 1 + 2 : int"]]));
    let lines: Vec<_> =
        report["diagnostics"].as_array().unwrap().iter().map(|it| it["line"].clone()).collect();
    assert_eq!(lines, [2, 3]);
}

#[test]
fn theorems_shows_a_counterexample_or_what_it_tried() {
    let report = l3(&["theorems", &path("tests/sheets/frozen/repeat.sheet")]).exits(1).stdout;
    assert!(
        report.contains("Progress fails, for\n  Δ = {}\n  e = while ") && report.contains("─ TWHILE"),
        "{report}"
    );
    let folder = Folder::with("a.sheet", "sheet A extends l1\n\nΔ ⊢ skip : int\n--- NEVER\nΔ ⊢ skip : bool");
    let report = folder.l3(&["theorems", "a.sheet", "--seconds", "0.2", "--seed", "1"]).exits(0).stdout;
    assert!(report.contains("Progress: no counterexample in ") && report.contains("NEVER"), "{report}");
    assert!(!report.contains("proved"));
}
