//! Sheets and outlines as people write them: the stored formats, other encodings, and mistakes.

use std::fs;

use crate::diagnostics::programs;
use crate::support::{Folder, files_in, l3, repository};

#[test]
fn the_frozen_samples_are_still_read() {
    for outline in files_in("tests/sheets/frozen", "txt") {
        let name = outline.file_prefix().unwrap().to_str().unwrap();
        let own = outline.with_file_name(format!("{name}.sheet"));
        let sheet = if own.exists() { own.to_str().unwrap() } else { name };
        let ran = l3(&["verify", outline.to_str().unwrap(), "--sheet", sheet]).exits(0);
        assert!(
            ran.stdout.starts_with("correct and complete") && ran.stderr.is_empty(),
            "{outline:?}: {ran:?}"
        );
    }
}

#[test]
fn sheets_and_outlines_come_in_any_encoding() {
    let sheet = "sheet Café extends l1\n\n--- ÉTAPE\n<1 + 1, sigma> -> <3, sigma>\n";
    let outline = "<1 +\u{a0}1, {}>\n-> <3, {}>   by ÉTAPE\n";
    let encodings: [fn(&str) -> Vec<u8>; 5] = [
        |text| format!("\u{feff}{}", text.replace('\n', "\r\n")).into(),
        |text| text.replace('\n', "\r").into(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect(),
        // Windows-1252
        |text| text.chars().map(|letter| letter as u8).collect(),
    ];
    for encode in encodings {
        let folder = Folder::with("parent.sheet", encode(sheet));
        folder.write("child.sheet", encode("sheet Child extends parent\n"));
        folder.write("answer.txt", encode(outline));
        folder
            .l3(&["verify", "answer.txt", "--sheet", "child.sheet"])
            .prints("correct and complete: 2 lines\n");
    }
}

#[test]
fn an_operator_can_group_differently_in_two_sorts() {
    let sheet = "sheet Sums\nsyntax\n n ::= INTEGER\n e ::= n | e + e\n T ::= int | T + T | T × T\n\
        precedence\n left +\n right T + T\n right ×\n\
        judgement type   e : T   given e\n\n--- Any\ne : int + (int + (int × int))\n";
    Folder::with("a.sheet", sheet)
        .l3(&["derive", "--sheet", "a.sheet", "-e", "((1 + 2) + 3) + (4 + 5)", "--format", "outline"])
        .prints("1 + 2 + 3 + (4 + 5) : int + int + int × int   by Any\n");
    // The sort that is not listed goes by the one that is.
    Folder::with("a.sheet", sheet.replace(" left +\n", ""))
        .l3(&["derive", "--sheet", "a.sheet", "-e", "1 + (2 + 3)", "--format", "outline"])
        .prints("1 + 2 + 3 : int + int + int × int   by Any\n");
}

#[test]
fn a_faulty_sheet_is_explained() {
    let text = fs::read_to_string(repository("tests/sheets/faulty.txt")).unwrap();
    let report = |(name, sheet): (&str, &str)| {
        format!("=== {name}\n{}", Folder::with("a.sheet", sheet).l3(&["sheet", "a.sheet"]).exits(1).stderr)
    };
    insta::assert_snapshot!(programs(&text).map(report).collect::<String>());
}

#[test]
fn wrong_homework_is_explained() {
    let text = fs::read_to_string(repository("tests/sheets/homework.txt")).unwrap();
    let report = |(name, outline): (&str, &str)| {
        let ran = l3(&["verify", "--sheet", name.split(':').next().unwrap(), "-e", outline]);
        format!("=== {name}\n{}{}exit {}\n\n", ran.stderr, ran.stdout, ran.status.unwrap())
    };
    insta::assert_snapshot!(programs(&text).map(report).collect::<String>());
}
