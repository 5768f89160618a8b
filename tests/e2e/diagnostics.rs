//! What `l3` says about the faulty programs in `tests/diagnostics/`, each of which follows `=== name`.

use std::fs;

use serde_json::Value;

use crate::support::{Folder, Ran, files_in, l3, repository};

/// The names and programs in a file of them.
pub fn programs(text: &str) -> impl Iterator<Item = (&str, &str)> {
    text.trim_start_matches("=== ").split("\n=== ").map(|chunk| chunk.split_once('\n').unwrap())
}

fn check(program: impl AsRef<[u8]>) -> Ran {
    Folder::with("prog.l3", program).l3(&["check", "prog.l3"])
}

#[test]
fn messages() {
    for path in files_in("tests/diagnostics", "txt") {
        let text = fs::read_to_string(&path).unwrap();
        let report = |(name, program): (&str, &str)| {
            format!("=== {name}\n{}\n\n{}", program.trim_end(), check(program).stderr)
        };
        insta::assert_snapshot!(
            path.file_stem().unwrap().to_str(),
            programs(&text).map(report).collect::<String>()
        );
    }
}

fn diagnostics(program: &str) -> Vec<Value> {
    let report: Value =
        serde_json::from_str(&l3(&["check", "--format", "json", "-e", program]).stdout).unwrap();
    report["diagnostics"].as_array().unwrap().clone()
}

fn fixed(program: &str, suggestion: &Value) -> String {
    let offset = |place: &Value| {
        let [line, column] = ["line", "column"].map(|key| place[key].as_u64().unwrap() as usize - 1);
        let start: usize = program.split_inclusive('\n').take(line).map(str::len).sum();
        start + program[start..].chars().take(column).map(char::len_utf8).sum::<usize>()
    };
    let mut edits = suggestion["edits"].as_array().unwrap().clone();
    edits.sort_by_key(offset);
    edits.iter().rfold(program.to_owned(), |mut text, edit| {
        text.replace_range(offset(edit)..offset(&edit["end"]), edit["replacement"].as_str().unwrap());
        text
    })
}

#[test]
fn the_first_suggestion_answers_its_diagnostic() {
    for topic in ["text", "syntax", "layout", "types"] {
        let text = fs::read_to_string(repository(format!("tests/diagnostics/{topic}.txt"))).unwrap();
        for (name, program) in programs(&text) {
            let before = diagnostics(program);
            if let Some(suggestion) = before[0]["mends"].get(0) {
                let program = fixed(program, suggestion);
                assert!(diagnostics(&program).len() < before.len(), "{name} is not fixed by\n{program}");
            }
        }
    }
}

/// The same text as different systems and editors save it.
fn savings(text: &str) -> Vec<Vec<u8>> {
    let utf16 =
        |bytes: fn(u16) -> [u8; 2]| format!("\u{FEFF}{text}").encode_utf16().flat_map(bytes).collect();
    vec![
        format!("\u{FEFF}{text}\n").into(),
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r").into(),
        text.replace(' ', "\u{A0}").into(),
        text.replace(' ', "\t").into(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
        text.chars().map(|latin| latin as u8).collect(),
    ]
}

#[test]
fn every_encoding_gives_the_same_type_and_place() {
    for bytes in savings("-- é\nfunc dobro(número) =\n  2 * número\ndobro(4)") {
        check(bytes).prints("int\n");
    }
    for bytes in savings("(* é *)\nlet número = 1 in número + true") {
        check(bytes).exits(1).says("prog.l3:2:28");
    }
}

#[test]
fn bytes_that_are_no_text_are_named() {
    check(b"\x7FELF\x02\x01\x01\0\0\0\0").exits(1).says("prog.l3:1:1").says("binary file");
    check(b"1\0 \0+\0 \x002\0").exits(1).says("UTF-16 without a byte order mark");
    check(b"\xFF\xFE\0\x001\0\0\0").exits(1).says("UTF-32");
    check(b"\xEF\xBB\xBF1 +\n 2 \xE9").exits(1).says("prog.l3:2:4").says("marked as UTF-8");
    check(b"print \x93hi\x94").exits(1).says("prog.l3:1:7").says("curly quotes");
}

#[test]
fn a_flood_of_errors_is_cut_short() {
    let ran = check("1 + true;\n".repeat(1000)).exits(1).says("any more are not shown");
    assert_eq!(ran.stderr.matches("error:").count(), 50);
}
