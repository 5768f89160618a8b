//! `l3 explore`, beyond the outcomes that the case files list.

use std::collections::BTreeSet;

use serde_json::Value;

use crate::support::{Ran, l3};

const LOST_UPDATE: &str = "store {l = 0}\nl := !l + 2\n|| l := !l + 5";

fn explore(program: &str, flags: &[&str]) -> Ran {
    l3(&[&["explore", "-e", program], flags].concat())
}

fn graph(program: &str) -> Value {
    serde_json::from_str(&explore(program, &["--format", "json"]).exits(0).stdout).unwrap()
}

fn states(program: &str) -> usize {
    graph(program)["states"].as_array().unwrap().len()
}

#[test]
fn runs_that_never_end_are_reported() {
    explore(LOST_UPDATE, &[]).says("every run ends");
    for (program, outcomes) in [
        ("while true do skip", ""),
        ("while true do print 1", ""),
        ("let rec f (u : unit) : proc = skip || f () in f ()", ""),
        ("await true protect while true do skip end || print 1", ""),
        ("(let i = ref 0 in while true do i := (!i + 1) % 50) || raise", "error: uncaught raise\n"),
        ("let go = ref false in while not !go do skip || go := true", "skip\n"),
        ("let on = ref true in await true protect while !on do (on := false (+) skip) end; 3", "3\n"),
    ] {
        explore(program, &[]).prints(outcomes).says("some runs never end");
    }
}

#[test]
fn private_steps_make_no_states() {
    let counting = |times| {
        format!(
            "let t u = (let i = ref 0 in while !i < {times} do i := !i + 1); print 1 in t () || t () || t ()"
        )
    };
    assert_eq!(states(&counting(200)), states(&counting(1)));
}

#[test]
fn states_that_differ_only_in_garbage_or_in_names_are_one() {
    assert_eq!(states("let r = ref (ref 1) in while true do (r := ref 1 (+) r := ref (!ref 1))"), 1);
}

#[test]
fn a_search_at_its_limit_says_that_it_is_incomplete() {
    let program = "store {l = 0}\nlet on = ref true in while !on do (l := !l + 1 (+) on := false)";
    let ran = explore(program, &["--max-states", "20"]).exits(3).says("incomplete");
    assert!(ran.stdout.starts_with("{l = 0}\n{l = 1}\n"), "{ran:?}");
    explore("let i = ref 0 in while true do i := !i + 1", &["--max-states", "1000"])
        .exits(3)
        .says("incomplete");
    // Its terms grow, so it stops well before it has that many.
    let deep = explore("let rec f n = 1 + f n in f 0", &["--every-step", "--max-states", "20000"]).exits(3);
    assert!(!deep.says("incomplete").stderr.contains("20000 states,"));
}

#[test]
fn the_graph_leads_to_each_outcome() {
    let graph = graph(LOST_UPDATE);
    assert_eq!(graph["outcomes"], serde_json::json!(["{l = 2}", "{l = 5}", "{l = 7}"]));
    let finished = graph["states"].as_array().unwrap().iter().filter(|state| state["kind"] == "finished");
    let is_reached =
        |state: &&Value| graph["edges"].as_array().unwrap().iter().any(|edge| edge["to"] == state["id"]);
    assert_eq!(finished.filter(is_reached).count(), 3);
    insta::assert_snapshot!(explore(LOST_UPDATE, &["--format", "dot"]).stdout);
}

#[test]
fn a_label_is_never_too_long_for_graphviz() {
    let long_name = "n".repeat(20_000);
    let program = format!(
        "store {{{long_name} = 0}} (for i = 1 to 5000 do print i); ({long_name} := 1 || {long_name} := 2)"
    );
    let dot = explore(&program, &["--format", "dot"]).exits(0).stdout;
    assert!(dot.lines().all(|line| line.len() < 2_000));
    for ending in ["nn=1}\"", "nn=2}\""] {
        let mut lines = dot.lines().map(|line| line.replace("\\l", "").replace(' ', ""));
        assert!(lines.any(|line| line.contains("\"1/2/3/") && line.contains(ending)), "{dot}");
    }
}

#[test]
fn program_text_stays_text_in_a_picture() {
    let html = explore("print \"</script><b>\" || print \"&\"", &["--format", "html"]).exits(0).stdout;
    assert_eq!(html.matches("</script>").count(), 1);
    assert!(html.contains("<svg") && html.contains("&lt;/script&gt;&lt;b&gt; / &amp;"));
    explore("1", &["--format", "html"]).exits(0);
}

#[test]
fn seeds_show_every_outcome_of_a_race() {
    let run =
        |seed: u32| l3(&["run", "--engine", "small", "--seed", &seed.to_string(), "-e", LOST_UPDATE]).stdout;
    let seen: BTreeSet<_> = (0..40).map(run).collect();
    assert_eq!(Vec::from_iter(seen), ["{l = 2}\n", "{l = 5}\n", "{l = 7}\n"]);
}

fn json_of(command: &str, program: &str, flags: &[&str]) -> Value {
    serde_json::from_str(&l3(&[&[command, "-e", program, "--format", "json"], flags].concat()).stdout)
        .unwrap()
}

fn labels(graph: &Value) -> Vec<&str> {
    graph["states"].as_array().unwrap().iter().map(|state| state["label"].as_str().unwrap()).collect()
}

#[test]
fn a_cell_is_named_after_its_variable() {
    let program = "let make u = array (1, 0) in let a = make () in let turn = ref 0 in
        let t u = (let mine = ref 5 in a.(0) := !turn; turn := !mine) in t () || t ()";
    let start = &graph(program)["states"][0];
    assert_eq!(start["term"], "a.(0) := !turn; turn := !mine || a.(0) := !turn; turn := !mine'");
    assert_eq!(start["label"], "{a ↦ [|0|], turn ↦ 0, mine ↦ 5, mine' ↦ 5}");
    let hidden = "let r = ref 0 in let f u = !r in r := 1 || (r := 2; let r = 3 in print (f () + r))";
    let start = graph(hidden)["states"][0]["term"].to_string();
    assert!(start.contains("let r' = 3 in print ((fn u => !r) skip + r')"), "{start}");
}

#[test]
fn a_named_cell_is_neither_taken_for_another_nor_lost() {
    let twins = "let a = ref 0 in let b = ref 0 in (a := 1; print !a) (+) (b := 1; print !b)";
    let plain = json_of("explore", twins, &["--every-step"]);
    assert!(labels(&plain).contains(&"⟨print !b, {a ↦ 0, b ↦ 1}⟩"), "{plain}");
    assert_eq!(plain["edges"][1]["step"]["does"], "new a");
    let race = json_of("explore", "let x = ref 0 in x := 1 || x := 2", &["--every-step"]);
    assert!(labels(&race).ends_with(&["⟨skip, {x ↦ 2}⟩", "⟨skip, {x ↦ 1}⟩"]), "{race}");
    let endless = json_of("explore", "while true do let t = ref 0 in t := 1", &["--every-step"]);
    assert_eq!(endless["complete"], true);
}

#[test]
fn an_edge_tells_all_that_it_does() {
    let told = |program| {
        let does = |step: &Value| {
            format!("{}: {}", step["thread"].as_str().unwrap(), step["does"].as_str().unwrap())
        };
        graph(program)["edges"][0]["steps"]
            .as_array()
            .unwrap()
            .iter()
            .map(does)
            .collect::<Vec<_>>()
            .join("; ")
    };
    assert_eq!(told("store {l = 0} l := 2 || l := !l + 5"), "1: l := 2; 2: !l → 2; 2: l := 7");
    assert_eq!(
        told("(print 1; let i = ref 0 in i := 1; print !i) || print 2"),
        "1: print 1; 1: new i; 1: i := 1"
    );
    let atomic = "store {a = 0, b = 0} (await !a = 0 protect b := 4 end; print 1) || print 2";
    assert_eq!(told(atomic), "1: await sets {b ↦ 4}");
    let busy = "store {b = 0} await true protect print 1; b := 4; print 2; lock m end || print 3";
    assert_eq!(told(busy), "1: await sets {b ↦ 4}, prints 1 / 2, locks m; 2: print 3");
    assert!(
        explore("print 0 || for i = 1 to 100 do print i", &["--format", "dot"])
            .stdout
            .contains("and 89 more")
    );
}

#[test]
fn every_step_has_one_state_for_each_configuration() {
    let rows = [
        (LOST_UPDATE, 35),
        ("store {l = 0} l := 1 || l := 1 || l := 1", 14),
        ("print 1 || print 2", 9),
        ("((1 : int) + 2 : int)", 4),
    ];
    for (program, count) in rows {
        let plain = json_of("explore", program, &["--every-step"]);
        let distinct = BTreeSet::from_iter(labels(&plain));
        assert!(distinct.iter().all(|label| label.starts_with('⟨') && !label.ends_with(')')), "{distinct:?}");
        assert_eq!((labels(&plain).len(), distinct.len()), (count, count), "{program}");
        assert_eq!(plain["outcomes"], graph(program)["outcomes"]);
    }
    let by_sheet = json_of("explore", "l := !l + 2 || l := !l + 5", &["--sheet", "verona", "--store", "l=0"]);
    assert_eq!(labels(&by_sheet).len(), 35);
    let verona = json_of("explore", LOST_UPDATE, &["--every-step", "--rules", "verona"]);
    assert_eq!(verona["edges"][0]["step"]["rules"], by_sheet["edges"][0]["step"]["rules"]);
}

#[test]
fn a_witness_leads_a_trace_to_its_outcome() {
    let rows: [(&str, &[&str]); 8] = [
        ("l := !l + 2 || l := !l + 5", &[]),
        ("l := !l + 2 || l := !l + 5", &["--sheet", "verona"]),
        ("l := !l + 1 || (l := !l * 3 || l := 7); l := !l * 2", &[]),
        ("l := (!l : int) + 1 || (l := (2 : int) (+) (skip : unit))", &[]),
        ("(lock a; lock b; l := 1) || (lock b; lock a; l := 2)", &[]),
        ("while true do skip || l := 1 / (!l + 1) || l := -1", &[]),
        ("await true protect (l := 1 (+) l := 2); (skip (+) l := !l * 5) end || l := !l + 1", &[]),
        ("l := (l := 1; 2) + (l := 10; !l)", &["--variant", "any-order"]),
    ];
    for (program, flags) in rows {
        let flags = [flags, &["--store", "l=0"]].concat();
        let graph = json_of("explore", program, &[&flags[..], &["--witness"]].concat());
        assert!(!graph["outcomes"].as_array().unwrap().is_empty(), "{program}");
        for outcome in graph["outcomes"].as_array().unwrap().iter().filter_map(Value::as_str) {
            let numbers = graph["choose"][outcome].to_string().replace(['[', ']'], "");
            let ran =
                l3(&[&["step", "-e", program, "--format", "json", "--choose", &numbers], &flags[..]]
                    .concat());
            let trace: Value = serde_json::from_str(&ran.stdout).unwrap();
            let last = &trace["steps"].as_array().unwrap().last().unwrap()["store"]["l"];
            let (ending, store) = outcome.rsplit_once('{').unwrap();
            assert_eq!(store, format!("l = {}}}", last.as_str().unwrap()), "{program} by {numbers}");
            assert_eq!(ran.stderr.is_empty(), ending.is_empty(), "{ran:?}");
            ran.says(ending.trim_end_matches([' ', '/']));
        }
    }
}
