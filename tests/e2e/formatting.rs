//! `l3 fmt`.

use std::fs;

use crate::diagnostics::programs;
use crate::support::{Folder, files_in, l3, repository};

const MESSY: &str = "let x=1 in -- é\nx+1";
const TIDY: &str = "let x = 1 in -- é\nx + 1\n";

#[test]
fn layouts() {
    let text = fs::read_to_string(repository("tests/formatting/programs.txt")).unwrap();
    let report = |(name, program): (&str, &str)| {
        let formatted = Folder::new().l3_with_input(&["fmt", "-"], program).exits(0).stdout;
        l3(&["fmt", "-e", &formatted]).prints(&formatted);
        format!("=== {name}\n{}\n--- becomes\n{formatted}\n", program.trim_end())
    };
    insta::assert_snapshot!(programs(&text).map(report).collect::<String>());
}

#[test]
fn tidy_programs_are_unchanged() {
    let text = fs::read_to_string(repository("tests/formatting/tidy.txt")).unwrap();
    for (name, program) in programs(&text) {
        let program = format!("{}\n", program.trim_end());
        let ran = l3(&["fmt", "-e", &program]).prints(&program);
        assert_eq!(ran.stderr, "", "{name}");
    }
}

#[test]
fn files_are_rewritten_in_place_unless_they_do_not_parse() {
    let folder = Folder::with("broken.l3", "let x=(1");
    folder.write("messy.l3", MESSY);
    folder.write("ill-typed.l3", "1+true");
    folder.l3(&["fmt", "broken.l3", "messy.l3", "ill-typed.l3"]).exits(1).says("broken.l3:1:7");
    assert_eq!(
        ["broken.l3", "messy.l3", "ill-typed.l3"].map(|name| folder.read(name)),
        ["let x=(1", TIDY, "1 + true\n"]
    );
    folder.l3(&["fmt", "missing.l3", "broken.l3"]).exits(2).says("missing.l3").says("broken.l3");
}

#[test]
fn check_only_reports() {
    let folder = Folder::with("messy.l3", MESSY);
    folder.write("tidy.l3", TIDY);
    folder.l3(&["fmt", "--check", "tidy.l3"]).prints("");
    assert_eq!(
        folder.l3(&["fmt", "--check", "tidy.l3", "messy.l3"]).exits(1).stdout,
        "messy.l3 is not formatted\n"
    );
    assert_eq!(folder.read("messy.l3"), MESSY);
}

#[test]
fn line_ends_and_encodings_are_kept() {
    let savings: [fn(&str) -> Vec<u8>; 5] = [
        |text| text.replace('\n', "\r\n").into(),
        |text| text.replace('\n', "\r").into(),
        |text| format!("\u{FEFF}{text}").into(),
        |text| format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect(),
        |text| text.chars().map(|latin| latin as u8).collect(),
    ];
    for save in savings {
        let folder = Folder::with("prog.l3", save(MESSY));
        folder.l3(&["fmt", "prog.l3"]).prints("");
        assert_eq!(fs::read(folder.path("prog.l3")).unwrap(), save(TIDY));
    }
}

#[test]
fn the_examples_are_formatted() {
    for path in files_in("examples", "l3") {
        l3(&["fmt", "--check", path.to_str().unwrap()]).prints("");
    }
}
