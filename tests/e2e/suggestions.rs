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
