//! `l3 bench` and the VM's listing.

use crate::support::{Folder, l3};

#[test]
fn both_engines_get_the_input_and_are_measured() {
    let arguments = ["bench", "-e", "length (array(read (), 1))", "--runs", "2", "--format", "json"];
    let ran = Folder::new().l3_with_input(&arguments, "7").exits(0);
    let report: serde_json::Value = serde_json::from_str(&ran.stdout).unwrap();
    assert_eq!((&report["runs"], &report["same_output"]), (&2.into(), &true.into()));
    for figure in ["compile_seconds", "median_run_seconds", "peak_memory_bytes"] {
        assert!(
            ["native", "vm"].iter().all(|engine| report[engine][figure].as_f64() > Some(0.0)),
            "{report}"
        );
    }
}

#[test]
fn the_table_has_a_row_for_each_engine() {
    let ran = Folder::with("input", "1").l3(&["bench", "-e", "read ()", "--input", "input"]).exits(0);
    let first_words = ran.stdout.lines().filter_map(|line| line.split_whitespace().next());
    assert!(first_words.take(4).eq(["engine", "native", "vm", "Ratio:"]), "{ran:?}");
}

#[test]
fn a_program_that_fails_is_not_timed() {
    assert_eq!(l3(&["bench", "-e", "1 / read ()"]).exits(3).says("no integer to read").stdout, "");
}

#[test]
fn the_listing_shows_fused_tests_and_roots() {
    let program = "let rec f n = if n < 2 then [n] else n :: hd (f (n - 1)) :: f (n - 2) in hd (f (read ()))";
    let listing = l3(&["build", "-e", program, "--emit", "bytecode", "-o", "-"]).exits(0).stdout;
    for part in ["LessConstant", "Construct", "roots [r"] {
        assert!(listing.contains(part), "{listing}");
    }
}
