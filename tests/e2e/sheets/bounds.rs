//! A rule that loops, an ambiguous grammar and a huge search each end with a message that states the bound.

use crate::support::{Folder, Ran, l3};

fn with_sheet(text: &str, arguments: &[&str]) -> Ran {
    Folder::with("a.sheet", text).l3(&[arguments, &["--sheet", "a.sheet"]].concat())
}

#[test]
fn a_rule_that_loops() {
    let growing = "sheet A extends l1\n\nΔ ⊢ e + 0 : int\n--- GROW\nΔ ⊢ e : int";
    with_sheet(growing, &["derive", "-e", "true + 1"]).exits(3).says("loops: by GROW, T+,");
    let growing = "sheet A extends l1\nremove T+\n\nΔ ⊢ e + 0 : int\n--- GROW\nΔ ⊢ e : int";
    with_sheet(growing, &["derive", "-e", "1 + 1", "--max-steps", "300"]).exits(3).says("the limit of");
    l3(&["derive", "--sheet", "l3", "--eval", "-e", "while true do skip"]).exits(3).says("loops");
}

#[test]
fn an_endless_program() {
    let counting = |command: &[&str]| {
        l3(&[command, &["--store", "l=0", "-e", "while true do l := !l + 1"]].concat()).exits(3)
    };
    counting(&["step", "--sheet", "l1", "--max-steps", "20"]).says("the limit of 20 steps");
    counting(&["explore", "--sheet", "l1", "--max-states", "20"]).says("the limit of 20 states");
    counting(&["derive", "--eval", "--sheet", "l3", "--max-steps", "50"]).says("the limit of 50 judgements");
}

#[test]
fn a_term_that_doubles() {
    let sheet =
        "sheet A\nsyntax\n  e ::= leaf | [e, e]\njudgement step   e → e'   given e\n\n--- TWICE\ne → [e, e]";
    with_sheet(sheet, &["explore", "-e", "leaf"]).exits(3).says("the limit of 200,000 nodes");
    let sheet =
        "sheet A\nsyntax\n  n ::= INTEGER\njudgement step   n → n'   given n\n\n--- SQUARE\nn → n * n";
    with_sheet(sheet, &["explore", "-e", "2"]).exits(3).says("the limit of 100,000 bits");
}

#[test]
fn an_ambiguous_grammar() {
    let sheet = "sheet A\nsyntax\n  e ::= leaf | e e\njudgement step   e → e'   given e";
    with_sheet(sheet, &["step", "-e", "leaf leaf leaf"])
        .exits(1)
        .says("`leaf (leaf leaf)`")
        .says("`(leaf leaf) leaf`");
    with_sheet("sheet A extends l1", &["step", "-e", &"1 + ".repeat(3_000)])
        .exits(1)
        .says("the limit is 3,000,000 steps");
}

#[test]
fn a_sheet_that_extends_itself() {
    with_sheet("sheet A extends a", &["step", "-e", "1"]).exits(1).says("the limit is 16 sheets");
}

#[test]
fn a_rule_with_the_shortest_name_on_a_page_with_no_edge() {
    let folder = Folder::with("a.sheet", "sheet A extends l1\nremove TINT\n\n--- N\nΔ ⊢ n : int");
    folder.l3(&["derive", "--sheet", "a.sheet", "-e", "1"]).prints("───────── N\n⊢ 1 : int\n");
}
