//! What `l3` says about the faulty programs in `tests/diagnostics/`, each of which follows `=== name`.

use std::fs;

use crate::suggestions::{diagnostics, errors, fixed};
use crate::support::{Folder, Ran, files_in, repository};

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

#[test]
fn the_first_suggestion_answers_its_diagnostic() {
    for topic in ["text", "syntax", "layout", "types"] {
        let text = fs::read_to_string(repository(format!("tests/diagnostics/{topic}.txt"))).unwrap();
        for (name, program) in programs(&text) {
            let before = diagnostics(program, &[]);
            if let Some(suggestion) = before[0]["mends"].get(0) {
                let program = fixed(program, suggestion);
                assert!(diagnostics(&program, &[]).len() < before.len(), "{name} is not fixed by\n{program}");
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

#[test]
fn where_the_meaning_is_unknown_nothing_is_suggested() {
    let programs = [
        "let a = ref 1 in a = 1",
        "let ab = 1 in let ac = 2 in ad",
        "let count1 = 1 in let count2 = 2 in count3",
        "case [1] of [] => 0",
        "(1 + 2 * 3",
        "2 ** 3",
        "1.5 + 1",
        "[|1; 2|]",
        "x := 1",
        "while true do break",
        "for i = 1 to 3 do (if i = 2 then return i); 0",
    ];
    for program in programs {
        let errors = errors(program, &[]);
        assert!(errors.len() == 1 && errors[0]["mends"][0].is_null(), "{program} gives {errors:#?}");
    }
}

#[test]
fn the_search_for_suggestions_is_bounded() {
    let floods = [
        "a[0] = b.c; ".repeat(3000),
        "def f(x):\n  if x:\n".repeat(2000),
        format!("let r = ref 0 in {}", "r = r + 1 @ r; ".repeat(3000)),
        format!("{}1{}", "begin (λx -> ".repeat(500), " done".repeat(500)),
        "case 1 of 1 => ".repeat(900) + "true + 1 | _ => 2",
    ];
    for flood in floods {
        check(flood).exits(1);
    }
}
