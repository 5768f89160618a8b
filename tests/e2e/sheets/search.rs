//! Rules that need more than matching: terms that a rule leaves open, and binders that must be renamed.

use crate::support::{Folder, l3, repository};

const CHANCE: &str = "sheet Chance extends l1

syntax
  e ::= … | flip | below(e) | havoc l

where any b
------------------ FLIP
⟨flip, σ⟩ → ⟨b, σ⟩

where 0 ≤ n   where n < n1   where any n
---------------------------------------- BELOW
⟨below(n1), σ⟩ → ⟨n, σ⟩

where any n
------------------------------- HAVOC
⟨havoc l, σ⟩ → ⟨skip, σ[l ↦ n]⟩
";

const LET_REC: &str = "sheet LetRec extends verona

syntax
  e ::= … | let rec f = fn x : T ⇒ e in e

binding
  let rec f = fn x : T ⇒ e1 in e2   binds f, x in e1 and f in e2

------ letrec
⟨let rec f = fn x : T ⇒ e1 in e2, s⟩ → ⟨e2{(fn x : T ⇒ let rec f = fn x : T ⇒ e1 in e1)/f}, s⟩
";

#[test]
fn any_constant_is_each_of_them() {
    Folder::with("a.sheet", CHANCE)
        .l3(&["explore", "--sheet", "a.sheet", "-e", "flip"])
        .prints("false\ntrue\n");
}

#[test]
fn any_integer_is_a_few_of_them_or_the_one_that_is_given() {
    let folder = Folder::with("a.sheet", CHANCE);
    let explored =
        folder.l3(&["explore", "--sheet", "a.sheet", "-e", "below(100)"]).exits(3).says("incomplete");
    assert_eq!(explored.stdout, "0\n1\n2\n99\n");
    let verify = |result: &str| {
        folder.l3(&[
            "verify",
            "--sheet",
            "a.sheet",
            "-e",
            &format!("⟨below(100) + 1, {{}}⟩\n→ ⟨{result} + 1, {{}}⟩"),
        ])
    };
    verify("57").exits(0);
    verify("100").exits(1).says("no rule gives this step");
    for arrow in ["→", "→*"] {
        let trace = format!("⟨havoc l, {{}}⟩\n{arrow} ⟨skip, {{l ↦ 57}}⟩");
        folder.l3(&["verify", "--sheet", "a.sheet", "-e", &trace]).exits(0);
    }
}

#[test]
fn a_rule_that_substitutes_keeps_a_forms_binders_apart() {
    let (folder, term) = (Folder::with("a.sheet", LET_REC), "let rec f = fn f : int ⇒ f + 1 in f 1");
    folder.l3(&["explore", "--sheet", "a.sheet", "-e", term]).prints("2\n");
    let step = format!("⟨{term}, {{}}⟩ → ?");
    let outline =
        folder.l3(&["derive", "--sheet", "a.sheet", "-e", &step, "--format", "outline"]).exits(0).stdout;
    folder.l3(&["verify", "--sheet", "a.sheet", "-e", &outline]).prints("correct and complete: 1 line\n");
    folder.l3(&["verify", "--sheet", "a.sheet", "-e", &outline.replace("f'", "f")]).exits(1);
}

#[test]
fn substitution_without_a_binding_is_warned_of() {
    let sheet = "sheet A extends verona\nsyntax\n e ::= … | with x \"|\" e\n\n--- WITH\n⟨with x | e, s⟩ → ⟨e{0/x}, s⟩\n\n";
    Folder::with("a.sheet", sheet).l3(&["sheet", "a.sheet"]).exits(0).says("`with x | e   binds x in e`");
    let mended = Folder::with("a.sheet", format!("{sheet}binding\n with x \"|\" e   binds x in e"));
    assert_eq!(mended.l3(&["sheet", "a.sheet"]).exits(0).stderr, "");
}

#[test]
fn a_configuration_picks_the_step_that_has_all_its_parts() {
    let sheet = "sheet A extends l1\nsyntax\n M ::= MAP l ↦ b\n\
        judgement step ⟨e, σ, M⟩ → ⟨e', σ', M'⟩   given e, σ, M\n\n--- R\n⟨!l, σ, M⟩ → ⟨M(l), σ, M⟩";
    Folder::with("a.sheet", sheet)
        .l3(&["explore", "--sheet", "a.sheet", "-e", "⟨!m, {}, {m ↦ true}⟩"])
        .prints("true / {m = true}\n");
}

#[test]
fn a_binder_is_renamed_to_meet_a_side_condition() {
    let sheet = repository("tests/sheets/system-f.sheet").display().to_string();
    let term = "ΛX. λx : X. ΛX. λx : X. x";
    let outline = l3(&["derive", "--sheet", &sheet, "-e", term, "--format", "outline"]).exits(0).stdout;
    assert!(outline.contains(": ∀X. X → (∀X'. X' → X') ") && outline.contains("x : X, x' : X' ⊢ x' : X' "));
    l3(&["verify", "--sheet", &sheet, "-e", &outline]).prints("correct and complete: 5 lines\n");
    l3(&["verify", "--sheet", &sheet, "-e", &outline.replace("X'", "X")])
        .exits(1)
        .says("needs `X ∉ fv(x : X)`");
}
