//! Times the engine of rule sheets, through the `l3` command: a long trace, and the search for each counterexample.

use std::path::Path;
use std::process::{Command, ExitCode};
use std::time::Instant;

const RUNS: usize = 5;
const LOOP: &str = "while !n >= 1 do (sum := !sum + !n; n := !n + -1)";

/// The time of one run in seconds, and what it printed. It must exit with `status`.
fn time(arguments: &[&str], status: i32) -> (f64, String) {
    let start = Instant::now();
    let ended = Command::new(env!("CARGO_BIN_EXE_l3")).args(arguments).output().expect("`l3` is built");
    assert_eq!(ended.status.code(), Some(status), "{arguments:?}: {ended:?}");
    (start.elapsed().as_secs_f64(), String::from_utf8_lossy(&ended.stdout).into_owned())
}

/// Prints a row, and says whether every run was within the target.
fn row(what: &str, target: f64, run: impl FnMut(usize) -> f64) -> bool {
    let mut times: Vec<_> = (0..RUNS).map(run).collect();
    times.sort_by(f64::total_cmp);
    println!("| {what} | {:.2} | {:.2} | {target} |", times[RUNS / 2], times[RUNS - 1]);
    times[RUNS - 1] < target
}

fn main() -> ExitCode {
    println!("| of {RUNS} runs, in seconds | median | slowest | target |\n|---|---|---|---|");
    let mut is_within = row("1,000 steps of an L1 loop", 1.0, |_| {
        let (seconds, trace) =
            time(&["step", "--sheet", "l1", "--store", "n=1000,sum=0", "--max-steps", "1000", "-e", LOOP], 3);
        assert!(trace.contains("→ 1000. "));
        seconds
    });
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/sheets/faults");
    let mut faults: Vec<_> = folder.read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    faults.sort();
    for fault in faults {
        is_within &= row(&fault.file_stem().unwrap().to_string_lossy(), 10.0, |seed| {
            let (seconds, report) =
                time(&["theorems", &fault.to_string_lossy(), "--seed", &seed.to_string()], 1);
            assert!(report.contains(" fails, for"));
            seconds
        });
    }
    if is_within { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
