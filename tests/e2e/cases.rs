//! Runs the programs in `tests/cases/*.cases` on every engine.
//!
//! A case is `=== name`, then its program, then lines that start with `@`:
//!
//! | line | meaning |
//! |---|---|
//! | `@flags ARGS` | more arguments |
//! | `@stdin TEXT` | a line of standard input |
//! | `@type T` | what `check` prints |
//! | `@rejected N` | `check` exits 1 and points at line N |
//! | `@says TEXT` | what `check` reports contains TEXT |
//! | `@out TEXT` | a line that `run` prints, in order |
//! | `@fails CAUSE` | `run` exits 3 with CAUSE |
//! | `@outcome TEXT` | a line of `explore`; every seeded run must give one of them |
//! | `@means TEXT` | a line that it prints, as it is or once the first suggestions have been applied |
//! | `@engines A,B` | only these engines; a case that leaves out `small` is too large for a stressed collector |
//!
//! Set `L3_CASE` to run only the cases whose names contain it, and `L3_UNDER_TEST` to try another `l3`.

use std::fs;
use std::path::Path;

use crate::expectation::{Case, Way};
use crate::support::{files_in, repository};

fn parse(path: &Path) -> Vec<Case> {
    let text = format!("\n{}", fs::read_to_string(path).unwrap());
    let stem = path.file_stem().unwrap().display();
    let chunks = text.split("\n=== ").skip(1).map(|chunk| chunk.split_once('\n').unwrap());
    chunks.map(|(name, body)| parse_case(format!("{stem}/{name}"), body)).collect()
}

fn parse_case(name: String, body: &str) -> Case {
    let mut case = Case { name, ..Case::default() };
    for line in body.lines() {
        let Some(directive) = line.strip_prefix('@') else {
            case.source += &format!("{line}\n");
            continue;
        };
        let (key, value) = directive.split_once(' ').unwrap_or((directive, ""));
        match key {
            "flags" => case.flags.extend(shlex::split(value).unwrap()),
            "stdin" => case.input += &format!("{value}\n"),
            "type" => case.ty = Some(value.into()),
            "rejected" => case.rejected_at = Some(value.parse().unwrap()),
            "says" => case.says.push(value.into()),
            "out" => case.output += &format!("{value}\n"),
            "fails" => case.fails = Some(value.into()),
            "means" => *case.meaning.get_or_insert_default() += &format!("{value}\n"),
            "outcome" => case.outcomes.push(value.into()),
            "engines" => case.engines = Some(value.split(',').map(str::to_owned).collect()),
            _ => panic!("{}: unknown line `{line}`", case.name),
        }
    }
    case
}

/// Each example has its output in `NAME.out`, or what `explore` lists in `NAME.outcomes`. Its input is
/// in `NAME.in`, and its flags are on a line that starts `// flags:`.
fn example(path: &Path) -> Case {
    let beside = |extension| fs::read_to_string(path.with_extension(extension)).ok();
    let source = fs::read_to_string(path).unwrap();
    let flags = source.lines().find_map(|line| line.strip_prefix("// flags:")).unwrap_or_default();
    let (output, outcomes) = (beside("out"), beside("outcomes"));
    assert!(output.is_some() || outcomes.is_some(), "{} has no expected output", path.display());
    Case {
        name: format!("examples/{}", path.file_stem().unwrap().display()),
        flags: shlex::split(flags).unwrap(),
        input: beside("in").unwrap_or_default(),
        output: output.unwrap_or_default(),
        outcomes: outcomes.unwrap_or_default().lines().map(str::to_owned).collect(),
        source,
        ..Case::default()
    }
}

/// The benchmarks, at their small inputs.
fn benchmarks(folder: &str) -> Vec<Case> {
    let table = fs::read_to_string(repository(folder).join("inputs.tsv")).unwrap();
    let rows = table.lines().skip(1).map(|row| row.split('\t').collect::<Vec<_>>());
    let cases = rows.map(|row| Case {
        name: format!("benches/{}", row[0]),
        source: fs::read_to_string(repository(format!("{folder}/{}.l3", row[0]))).unwrap(),
        input: row[1].into(),
        output: format!("{}\n", row[2]),
        engines: Some(vec!["native".into(), "vm".into()]),
        ..Case::default()
    });
    cases.collect()
}

fn all_pass(way: Way) {
    let mut cases: Vec<_> = files_in("tests/cases", "cases").iter().flat_map(|path| parse(path)).collect();
    cases.extend(files_in("examples", "l3").iter().map(|path| example(path)));
    cases.extend(
        ["", "large", "probes"].into_iter().flat_map(|part| benchmarks(&format!("benches/programs/{part}"))),
    );
    let wanted = std::env::var("L3_CASE").unwrap_or_default();
    cases.retain(|case| case.name.contains(&wanted));
    assert!(!cases.is_empty(), "no case is called {wanted:?}");

    let faults: Vec<_> =
        cases.iter().filter_map(|case| Some(format!("{}: {}", case.name, case.verify(way).err()?))).collect();
    assert!(faults.is_empty(), "{} of {} cases failed:\n{}", faults.len(), cases.len(), faults.join("\n"));
}

#[test]
fn check() {
    all_pass(Way::Check);
}

#[test]
fn suggestions() {
    all_pass(Way::Suggestions);
}

#[test]
fn explore() {
    all_pass(Way::Explore);
}

#[test]
fn native_unoptimised() {
    all_pass(Way::Native { flags: &["-O0"] });
}

#[test]
fn native_optimised() {
    all_pass(Way::Native { flags: &[] });
}

#[test]
fn vm() {
    all_pass(Way::Interpreted { engine: "vm" });
}

#[test]
fn big_step() {
    all_pass(Way::Interpreted { engine: "big" });
}

#[test]
fn small_step() {
    all_pass(Way::Interpreted { engine: "small" });
}
