//! A rename keeps what a program prints, or is refused with the reason.

use std::fs;

use serde_json::{Value, json};

use super::session::{Session, URI, answer, at};
use crate::support::{Folder, files_in};

fn params(line: usize, column: usize, name: &str) -> Value {
    json!({"position": {"line": line, "character": column}, "newName": name})
}

/// For ASCII text, and edits that are in order and each within a line.
fn apply(text: &str, edit: &Value) -> Option<String> {
    let mut lines: Vec<String> = text.split('\n').map(str::to_owned).collect();
    for edit in edit["changes"][URI].as_array()?.iter().rev() {
        let number = |end: &str, key: &str| edit["range"][end][key].as_u64().unwrap() as usize;
        let columns = number("start", "character")..number("end", "character");
        lines[number("start", "line")].replace_range(columns, edit["newText"].as_str().unwrap());
    }
    Some(lines.join("\n"))
}

/// The new text or the refusal, for the name that follows `^` on the first line.
fn rename(marked: &str, name: &str) -> String {
    let text = marked.replacen('^', "", 1);
    let reply = answer(&text, "rename", params(0, marked.find('^').unwrap(), name));
    apply(&text, &reply).unwrap_or_else(|| reply["message"].as_str().unwrap().to_owned())
}

#[test]
fn a_rename_changes_one_name_and_its_uses() {
    assert_eq!(rename("let ^x = 1 in (fn x => x) x", "y"), "let y = 1 in (fn x => x) y");
    assert_eq!(rename("let ^a = 1 in func v = 10\nv + a", "long"), "let long = 1 in func v = 10\nv + long");
    assert_eq!(rename("type ^t = int; (1 : t)", "u"), "type u = int; (1 : u)");
    assert_eq!(rename("let ^m = 1 in lock m; m + true", "n"), "let n = 1 in lock m; n + true");
    assert_eq!(
        rename("datatype t = ^A; print (fn A => 1); case A of A => 1", "B"),
        "datatype t = B; print (fn A => 1); case B of B => 1"
    );
}

#[test]
fn a_rename_follows_patterns_type_variables_and_exceptions() {
    let renames = [
        ("case (1, 2) of (^x, 2) | (_, x) => x", "y", "case (1, 2) of (y, 2) | (_, y) => y"),
        ("case (1, 2) of (x, 2) | (_, ^x) => x", "y", "case (1, 2) of (y, 2) | (_, y) => y"),
        ("case 1 of _ as n when ^n > 0 => n | _ => 0", "m", "case 1 of _ as m when m > 0 => m | _ => 0"),
        ("let {a, c} = {a = 1, c = 2} in ^a", "b", "let {a = b, c} = {a = 1, c = 2} in b"),
        (
            "let f (x : ^'a) : 'a = x in let g (y : 'a) = y in g",
            "'b",
            "let f (x : 'b) : 'b = x in let g (y : 'a) = y in g",
        ),
        ("datatype ^''a t = A of ''a; type 'a u = 'a", "''k", "datatype ''k t = A of ''k; type 'a u = 'a"),
        ("type 'a ^t = 'a; (1 : int t)", "u", "type 'a u = 'a; (1 : int u)"),
        ("exception ^E; try raise E with E => 1", "F", "exception F; try raise F with F => 1"),
        ("^x : int |- x + 1", "y", "y : int |- y + 1"),
    ];
    for (text, name, renamed) in renames {
        assert_eq!(rename(text, name), renamed);
    }
}

#[test]
fn a_rename_that_would_change_the_meaning_says_why_not() {
    let refusals = [
        ("fn ^x => 1", "then", "cannot be a name"),
        ("fn ^x => 1", "_", "cannot be a name"),
        ("fn ^x => 1", "a b", "cannot be a name"),
        ("^print 1", "say", "that the program defines"),
        ("fn ^x y => x", "y", "clash"),
        ("fn ^x => print x", "print", "clash"),
        ("fn ^x => y", "y", "clash"),
        ("fn (^x, y) => 1", "y", "clash"),
        ("case [1] of ^x => 1 | _ => 2", "nil", "clash"),
        ("datatype t = ^A | B; case B of x => 1 | _ => 2", "x", "clash"),
        ("let ^a = 1 in func v = 10\n               - 3", "abc", "layout rule"),
        ("let ^abc = 1 in func v = 10\n               - 3", "a", "layout rule"),
        ("type ^t = int; fn (a : int maybe, b : maybe int) => (1 : t)", "maybe", "meaning of its own"),
        ("store {^l = 0} l := 1", "m", "store cell"),
        ("datatype t = ^A; [A]", "B", "part of its result"),
        ("datatype t = ^A; datatype u = U of t; show (U A) = \"U A\"", "B", "part of its result"),
        ("datatype t = ^A; let p x = print x in p [A]", "B", "part of its result"),
        ("datatype t = ^A; datatype 'a box = Box of 'a; Box A", "B", "part of its result"),
        ("exception ^E; try raise E with e => print e", "F", "part of its result"),
        ("let f (x : ^'a) (y : 'b) = x in f", "'b", "clash"),
        ("let f (x : ^'a) = x in f", "''a", "cannot be a name"),
        ("let {^a} = {a = [1]} in 1", "nil", "clash"),
        ("^map", "each", "that the program defines"),
        ("fn ^x => (x", "y", "syntax error"),
    ];
    for (text, name, reason) in refusals {
        let said = rename(text, name);
        assert!(said.contains(reason), "{text} with {name}: {said}");
    }
    assert_eq!(answer("print 1", "prepareRename", at(0, 0)), Value::Null);
    assert_eq!(answer("store {l = 0}", "prepareRename", at(0, 7))["code"], -32803);
}

/// Each name's line, column and text, the first time that it is written outside a comment.
fn first_mentions(text: &str) -> Vec<(usize, usize, &str)> {
    let mut mentions: Vec<(usize, usize, &str)> = Vec::new();
    for (number, line) in text.lines().enumerate().filter(|(_, line)| !line.trim().starts_with("//")) {
        let mut column = 0;
        for word in line.split(|letter: char| !letter.is_alphanumeric() && letter != '_') {
            if word.starts_with(char::is_alphabetic) && mentions.iter().all(|known| known.2 != word) {
                mentions.push((number, column, word));
            }
            column += word.len() + 1;
        }
    }
    mentions
}

/// Asks for each rename, and runs the programs that result. Tells how many were made.
fn renames_keep_the_result(text: &str, input: &str, renames: &[Value]) -> usize {
    let flags = text.lines().find_map(|line| line.trim().strip_prefix("// flags:")).unwrap_or_default();
    let run = |text: &str| {
        let command = ["run", "--engine", "vm", "--seed", "1", "-e", text];
        let ran = Folder::new()
            .l3_with_input(&Vec::from_iter(command.into_iter().chain(flags.split_whitespace())), input);
        (ran.status, ran.stdout)
    };
    let replies =
        renames.iter().fold(Session::open(text), |session, it| session.ask("rename", it.clone())).finish();
    let expected = run(text);
    let renamed = replies.iter().filter_map(|reply| apply(text, &reply["result"]));
    renamed.inspect(|renamed| assert_eq!(run(renamed), expected, "{text}\nbecomes\n{renamed}")).count()
}

#[test]
fn no_rename_changes_what_an_example_prints() {
    let (mut rng, mut made) = (fastrand::Rng::with_seed(0), 0);
    for path in files_in("examples", "l3") {
        let text = fs::read_to_string(&path).unwrap();
        let mentions = first_mentions(&text);
        let special =
            ["q", "a_much_longer_name", "store", "x", "list", "maybe", "lock", "nil", "Just", "not"];
        let names = Vec::from_iter(mentions.iter().map(|it| it.2).chain(special));
        let renames =
            mentions.iter().map(|&(line, column, _)| params(line, column, names[rng.usize(..names.len())]));
        let input = fs::read_to_string(path.with_extension("in")).unwrap_or_default();
        made += renames_keep_the_result(&text, &input, &Vec::from_iter(renames));
    }
    assert!(made >= 40, "only {made} renames were made");
}

/// Each program's first declaration follows a name on its line, with the next line near its column.
#[test]
fn no_rename_moves_a_declaration_across_the_layout_rule() {
    let programs = [
        ("func v = 10", "- 3"),
        ("func v = not", "true"),
        ("func f(n) = n + 1", "(print 1; f(2))"),
        ("func f(n) = case n of _ => print n;", "f(2)"),
        ("type t = int", "ref 1"),
        ("datatype t = A of int", "ref 1"),
    ];
    let (before, mut made) = ("let pad = 1 in ", 0);
    let renames = ["p", "padded"].map(|name| params(0, 4, name));
    for (declaration, next_line) in programs {
        for indent in [before.len() - 4, before.len(), before.len() + 1] {
            let text = format!("{before}{declaration}\n{}{next_line}", " ".repeat(indent));
            made += renames_keep_the_result(&text, "", &renames);
        }
    }
    // Only a shorter name moves the keyword past the second indentation, and only a longer past the third.
    assert_eq!(made, programs.len() * 4);
}
