//! `l3 explore`, beyond the outcomes that the case files list.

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
    assert!(dot.lines().all(|line| line.len() < 1_000));
    for ending in ["nn = 1}\"", "nn = 2}\""] {
        assert!(dot.lines().any(|line| line.contains("\"1 / 2 / 3 /") && line.contains(ending)), "{dot}");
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
    let seen: std::collections::BTreeSet<_> = (0..40).map(run).collect();
    assert_eq!(Vec::from_iter(seen), ["{l = 2}\n", "{l = 5}\n", "{l = 7}\n"]);
}
