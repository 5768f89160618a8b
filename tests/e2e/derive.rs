//! `l3 derive`, and the formats that it shares with `l3 step`.

use serde_json::{Value, json};

use crate::support::{Folder, L3, Ran, l3};

const FACTORIAL: &str =
    "let rec fact : int -> int = fn n : int => if n = 0 then 1 else n * fact (n - 1) in fact 1";

const HOSTILE: &str =
    "let a_b' = \"</script><b>&amp; \\\\end{document} #$%^~ 値\u{1b}\" in #x_y {x_y = (a_b', 1 < 2)}";

fn derivation(program: &str, flags: &[&str]) -> Value {
    serde_json::from_str(&l3(&[&["derive", "-e", program, "--format", "json"], flags].concat()).stdout)
        .unwrap()
}

/// `RULE(PREMISE PREMISE)`
fn outline(tree: &Value) -> String {
    let premises: Vec<_> = tree["premises"].as_array().unwrap().iter().map(outline).collect();
    let rule = tree["rule"].as_str().unwrap();
    if premises.is_empty() { rule.into() } else { format!("{rule}({})", premises.join(" ")) }
}

fn text(arguments: &[&str]) -> String {
    Ran::of(Folder::new().command(L3).arg("derive").args(arguments).env("COLUMNS", "100")).stdout
}

#[test]
fn each_rule_has_its_premises() {
    let verona = ["--eval", "--rules", "verona", "--store", "l=1"];
    let rows: [(&str, &[&str], &str); 15] = [
        ("(fn x : int => x + 1) 2", &[], "TAPP(TFN(T+(TVAR TINT)) TINT)"),
        ("(fn x : int => x + 1) 2", &["--rules", "verona"], "app(fn(op +(var int)) int)"),
        ("let rec f (n : int) : int = n in f", &[], "TLETREC(TVAR TVAR)"),
        (
            "let r = {a = 1, b = 2} in r : {b: int}",
            &[],
            "TLET(record(TINT TINT) TASC(sub(TVAR s-trans(rec-perm rec-width))))",
        ),
        ("fn f : {} -> unit => f : {a: int} -> proc", &[], "TFN(TASC(sub(TVAR fun-sub(rec-width s-proc))))"),
        ("(skip || skip); [1, 2]", &[], "T-sq2'(T-par(TSKIP TSKIP) TLIST(TINT TINT))"),
        ("(fn x => x) 1", &["--eval"], "APL(FN NUM ID)"),
        ("let rec f x = x in f 1", &["--eval"], "LETREC(APLREC(ID NUM ID))"),
        ("let x = 1 in x", &["--eval", "--variant", "call-by-name"], "B-Let-CBN'(IDNAME(NUM))"),
        ("try 1 + 1 / 0 with 2", &["--eval"], "TRY2(RAISE(NUM FAIL(NUM NUM)) NUM)"),
        ("await false protect skip end (+) skip", &["--eval"], "B-ChoiceR(SKIP)"),
        ("(fn x => x) 1", &verona, "B-App-CBV(B-Fn B-Num B-Num)"),
        (
            "while !l = 1 do l := 0",
            &verona,
            "B-While.T(B-Eq(B-Loc B-Num) B-Assign(B-Num) B-While.F(B-Eq(B-Loc B-Num)))",
        ),
        ("1 + 2 * (3 + 4)", &["--step", "2"], "OP2(OP*)"),
        ("await true protect skip end; 1", &["--step", "1"], "SEQ2(await(STEPS STEPS))"),
    ];
    for (program, flags, expected) in rows {
        assert_eq!(outline(&derivation(program, flags)), expected, "{program}");
    }
}

/// `RULE†[CONDITION](PREMISE PREMISE)`
fn cited(tree: &Value) -> String {
    let mut text = tree["rule"].as_str().unwrap().to_owned();
    text += if tree["on_no_sheet"] == true { "†" } else { "" };
    let conditions = tree["conditions"].as_array().into_iter().flatten();
    text.extend(conditions.map(|condition| format!("[{}]", condition.as_str().unwrap())));
    let premises: Vec<_> = tree["premises"].as_array().unwrap().iter().map(cited).collect();
    if premises.is_empty() { text } else { format!("{text}({})", premises.join(" ")) }
}

#[test]
fn a_rule_has_its_sheets_conditions_or_is_marked() {
    let rows = [
        ("l := !l", "", "TATR[Γ(l) = int ref](TDEREF[Γ(l) = int ref])"),
        ("l := 1", "--rules verona", "assign(loc[Γ(l) = int ref] int)"),
        ("\"a\" >= \"b\"", "", "T≥'†(TSTR† TSTR†)"),
        ("fn (x, y) => 1", "", "TFN'†(TINT)"),
        (
            "while true do (skip || skip)",
            "",
            "TWHILE'†(TBOOL T-par[unit ∈ {unit, proc}][unit ∈ {unit, proc}](TSKIP TSKIP))",
        ),
        ("!l", "--step 1", "DEREF[l ∈ dom(σ)][σ(l) = 1]"),
        ("!ref true", "--step 2", "deref1[l1 ∈ dom(σ)][σ(l1) = true]"),
        ("if 1 >= 2 then skip", "--step 1 --rules verona", "if'†(op-geq[false = geq(1, 2)])"),
        ("skip (+) skip", "--step 1 --seed 1", "Choice'†"),
        (
            "let x = 1 in !ref x + 2",
            "--eval",
            "LET(NUM OP+[3 = 1 + 2](DEREF[1 = σ'(l1)](REF[l1 ∉ dom(σ')](ID[1 = ρ(x)])) NUM))",
        ),
        ("try (skip; raise) with skip", "--eval", "TRY2†(SEQ'†(SKIP EXN†) SKIP)"),
        ("l := 2; !l", "--eval --rules verona", "B-Seq.s(B-Assign.s(B-Num) B-Exp.s(B-Loc))"),
        (
            "(l := 2; 3) + 4",
            "--eval --rules verona",
            "B-Add'†(B-Seq.s(B-Assign.s(B-Num) B-Exp.s(B-Num)) B-Num)",
        ),
    ];
    for (program, flags, expected) in rows {
        let flags: Vec<_> = flags.split_whitespace().chain(["--store", "l=1"]).collect();
        let cited = cited(&derivation(program, &flags));
        assert_eq!(cited.replace("ChoiceL", "Choice").replace("ChoiceR", "Choice"), expected, "{program}");
    }
    let verona = |program| derivation(program, &["--eval", "--rules", "verona", "--store", "l=1"]);
    assert_eq!(verona("l := 2")["judgement"], "⟨l := 2, {l ↦ 1}⟩ ⇓ {l ↦ 2}");
    assert_eq!(verona("!l + 1")["judgement"], "⟨!l + 1, {l ↦ 1}⟩ ⇓ 2");
    assert!(text(&["-e", "(1, 2)"]).ends_with("\n † on no sheet\n"));
    let trace = l3(&["step", "-e", "1 + 2 - 3"]).stdout;
    assert!(trace.contains("→ 2. OP-†\n    † on no sheet\n"), "{trace}");
}

#[test]
fn labels_keep_the_order_written() {
    let rows = [
        ("{b = 1, a = true}", "{b: int, a: bool}", 0),
        ("(fn r : {b: int} => r) {b = 1, a = 2}", "{b: int}", 0),
        ("(fn r : {b: int, a: int} => r) {b = 1, a = 2}", "{b: int, a: int}", 0),
        ("(fn r : {c: int, b: int} => [r]) {c = 1, b = 2, a = 3}", "{c: int, b: int} list", 0),
        ("let r = ref {y = 1, x = 2} in r := {y = 3, x = 4}; (#x !r, !r)", "int * {y: int, x: int}", 0),
        ("if true then {c = 1, b = 2, a = 3} else {c = 1, b = 2}", "{c: int, b: int}", 0),
        ("let rec f n = if n = 0 then {b = 1, a = 2} else f 0 in f", "int -> {b: int, a: int}", 0),
        (
            "type t = {z: int, y: {b: int, a: int}}; fn r : t => #y r",
            "{z: int, y: {b: int, a: int}} -> {b: int, a: int}",
            0,
        ),
        ("({a = 1, b = 2}, {b = 1, a = 2})", "{a: int, b: int} * {b: int, a: int}", 0),
        ("(fn r : {a: int, b: int} => r) {b = 1, a = 2}", "{a: int, b: int}", 1),
        ("fn r : {a: int, b: int} => (r : {b: int, a: int})", "{a: int, b: int} -> {b: int, a: int}", 1),
        ("[{b = 1, a = 2}, {a = 1, b = 2}]", "{b: int, a: int} list", 1),
        ("let r : {a: int, b: int} ref = ref {b = 1, a = 2} in r", "{a: int, b: int} ref", 1),
    ];
    for (program, ty, permutations) in rows {
        let tree = derivation(program, &[]);
        assert!(tree["judgement"].as_str().unwrap().ends_with(&format!(" : {ty}")), "{}", tree["judgement"]);
        assert_eq!(outline(&tree).matches("rec-perm").count(), permutations, "{program}");
    }
    let program = "(fn r : {b: int, a: int} => r : {a: int, b: int}) {b = 1, a = 2}";
    assert_eq!(derivation(program, &[])["judgement"], format!("⊢ {program} : {{a: int, b: int}}"));
}

#[test]
fn json_spells_out_each_judgement() {
    let premise = json!({"rule": "TVAR", "judgement": "x : int ⊢ x : int", "conditions": ["Γ(x) = int"], "premises": []});
    let expected =
        json!({"rule": "TFN", "judgement": "⊢ fn x : int => x : int -> int", "premises": [premise]});
    assert_eq!(derivation("fn x : int => x", &[]), expected);
    assert_eq!(
        derivation("let y = 1 in fn x => y", &["--eval"])["judgement"],
        "∅ ⊢ let y = 1 in fn x => y, {} ⇓ ⟨x, y, [y ↦ 1]⟩, {}"
    );
    assert_eq!(
        derivation("1 + !l", &["--step", "1", "--store", "l=2"])["judgement"],
        "⟨1 + !l, {l ↦ 2}⟩ → ⟨1 + 2, {l ↦ 2}⟩"
    );
}

#[test]
fn a_wide_tree_names_its_parts() {
    insta::assert_snapshot!(text(&["-e", FACTORIAL]) + "\n" + &text(&["-e", FACTORIAL, "--eval"]));
}

#[test]
fn the_premise_that_fails_is_marked() {
    l3(&["derive", "-e", "1 + true"]).exits(1).says("expected `int`");
    assert_eq!(outline(&derivation("1 + true", &[])), "T+(TINT FAILS(TBOOL))");
    assert_eq!(outline(&derivation("1 + x", &[])), "T+(TINT FAILS)");
    assert!(outline(&derivation("(0, case 1 of 1 => 2)", &[])).starts_with("TTUPLE(TINT FAILS("));
    assert_eq!(l3(&["derive", "-e", "1 +"]).exits(1).stdout, "");
}

#[test]
fn a_judgement_that_rests_on_a_failed_one_has_no_type() {
    let tree = derivation("(fn x : int => x) true", &[]);
    assert_eq!(tree["judgement"], "⊢ (fn x : int => x) true : ?");
    assert_eq!(tree["premises"][0]["judgement"], "⊢ fn x : int => x : int -> int");
    for program in ["1 + (2 + x)", "fn n : int => [case n of 1 => 2]", "let x = 1 2 in true"] {
        assert_eq!(derivation(program, &[])["judgement"], format!("⊢ {program} : ?"));
    }
}

#[test]
fn a_run_that_does_not_reach_a_value_says_why() {
    let overflow = "1 + 2 * 9223372036854775807";
    l3(&["derive", "--eval", "-e", overflow]).exits(3).says("integer overflow");
    assert_eq!(outline(&derivation(overflow, &["--eval"])), "OP+(NUM FAILS(NUM NUM))");
    assert_eq!(outline(&derivation("lock m; lock m", &["--eval"])), "SEQ(B-Lock FAILS)");
    l3(&["derive", "--eval", "--max-steps", "50", "-e", "while true do skip"]).exits(3).says("--max-steps");
    l3(&["derive", "--eval", "-e", "skip || skip"]).exits(2).says("no big-step rule");
    l3(&["derive", "--step", "2", "-e", "1 + 1"]).exits(2).says("there is no step 2");
}

#[test]
fn program_text_stays_text() {
    for command in [&["step"][..], &["derive"], &["derive", "--eval"]] {
        let written = |format| l3(&[command, &["-e", HOSTILE, "--format", format]].concat()).exits(0).stdout;
        let html = written("html");
        assert_eq!(html.matches("</script>").count(), 1);
        assert!(html.contains("&lt;/script&gt;&lt;b&gt;&amp;amp;"));
        let latex = written("latex");
        assert_eq!(latex.matches("\\end{document}").count(), 1);
        assert!(latex.is_ascii() && latex.contains("a\\_b") && latex.contains("<U+5024>"), "{latex}");
        assert!(!written("text").contains('\u{1b}'));
        assert!(
            serde_json::from_str::<Value>(&written("json"))
                .unwrap()
                .to_string()
                .contains("</script><b>&amp;")
        );
    }
}

/// Each `$ l3 …` line in these pages is followed by what it prints.
#[test]
fn the_manual_shows_real_output() {
    for page in [include_str!("../../docs/rules.md"), include_str!("../../docs/concurrency.md")] {
        let blocks = page.split("```console").skip(1).map(|block| block.split("```").next().unwrap());
        for (command, expected) in
            blocks.flat_map(|block| block.split("\n$ l3").skip(1)).map(|use_| use_.split_once('\n').unwrap())
        {
            let script = format!("cd '{}' && COLUMNS=80 $L3 {command} 2>&1", env!("CARGO_MANIFEST_DIR"));
            assert_eq!(Folder::new().shell(&script).stdout.trim_end(), expected.trim_end(), "l3{command}");
        }
    }
}

#[test]
fn an_error_brings_no_false_subsumption() {
    let tree = l3(&["derive", "-e", "1 2"]).exits(1).stdout.clone();
    assert!(tree.matches("FAILS").count() == 1 && !tree.contains("<:"), "{tree}");
}

#[test]
fn latex_is_set_as_the_sheets_are() {
    let program = "let f : int -> bool = fn x1 : int => x1 >= 1 in (let y = 2 in f y end)";
    let fragment = l3(&["derive", "-e", program, "--fragment"]).exits(0).stdout;
    let conclusion = fragment.lines().find(|line| line.contains("\\infer[")).unwrap();
    for wanted in ["\\Rightarrow", "\\rightarrow", "\\geq", "\\mathsf{fn}\\ x_{1}", "f\\ y\\ \\mathsf{end}"] {
        assert!(conclusion.contains(wanted), "no {wanted} in {conclusion}");
    }
    assert_eq!(conclusion.matches("{end}").count(), 1);
    assert!(!fragment.contains("document") && !fragment.contains("ttfamily"), "{fragment}");
    l3(&["derive", "-e", "1", "--fragment", "--format", "html"]).exits(2).says("only for LaTeX");
}
