//! Reads and applies suggestions as an editor would, from `check --format json`.

use serde_json::Value;

use crate::support::Folder;

pub fn diagnostics(program: &str, flags: &[String]) -> Vec<Value> {
    let arguments =
        ["check", "--format", "json", "prog.l3"].into_iter().chain(flags.iter().map(String::as_str));
    let ran = Folder::with("prog.l3", program).l3(&Vec::from_iter(arguments));
    let report: Value =
        serde_json::from_str(&ran.stdout).unwrap_or_else(|_| panic!("{program}\ngives {ran:?}"));
    report["diagnostics"].as_array().unwrap().clone()
}

pub fn errors(program: &str, flags: &[String]) -> Vec<Value> {
    diagnostics(program, flags).into_iter().filter(|it| it["severity"] == "error").collect()
}

pub fn fixed(program: &str, suggestion: &Value) -> String {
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
fn what_would_change_the_meaning_is_not_suggested() {
    for (source, harm) in [
        ("List.nth [1, 2, 3] 1", "--"),
        ("let pair = (1, 2) in print (#1 piar);\nprint 2", "--"),
        ("func f(row) = #name roe + 1\nprint 2", "--"),
        ("let x = 6 in x land 1 lsl 2", "bitand(x, 1)"),
        ("let x = ref 5 in print(x++)", ":="),
        ("let r = ref 6 in r ^= 3", ":="),
        ("exception E; try ((raise E) handle Div => 5) with E => 7", "with 5"),
    ] {
        let first = errors(source, &[])[0]["mends"].get(0).map(|suggestion| fixed(source, suggestion));
        assert!(!first.as_ref().is_some_and(|text| text.contains(harm)), "{first:?}");
    }
}
