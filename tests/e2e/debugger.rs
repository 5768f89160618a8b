//! `l3 build -g` under gdb.

use crate::support::Folder;

const PROGRAM: &str = "\
let rec triangle (n : int) : int =
  let last = n = 0 in
  if last then
    read ()
  else n + triangle (n - 1)
in
print (triangle 3)
";

/// What gdb prints for these commands.
fn debug(level: &str, commands: &[&str]) -> String {
    let folder = Folder::with("prog.l3", PROGRAM);
    assert_eq!(
        folder.shell("command -v gdb").status,
        Some(0),
        "this test needs gdb: install it, or run `make test`"
    );
    folder.write("input", "100");
    folder.write("commands", commands.join("\n"));
    folder.l3(&["build", "prog.l3", "-g", level]).exits(0);
    folder.shell("gdb -nx -batch -x commands ./prog").exits(0).stdout
}

#[test]
fn gdb_breaks_on_a_line_and_shows_frames_and_variables() {
    let commands =
        ["break prog.l3:4", "run < input", "backtrace", "print last", "up 2", "print n", "continue"];
    let shown = debug("-O0", &commands);
    let frames = shown.lines().filter(|line| line.starts_with('#') && line.contains("triangle"));
    assert!(frames.count() >= 4, "{shown}");
    for text in ["at prog.l3:4", "    read ()", "at prog.l3:5", "$1 = true", "$2 = 2", "106"] {
        assert!(shown.contains(text), "no {text:?} in {shown}");
    }
}

#[test]
fn optimised_code_keeps_its_lines() {
    let shown = debug("-O2", &["break prog.l3:7", "run < input", "delete", "continue"]);
    assert!(shown.contains("print (triangle 3)") && shown.contains("106"), "{shown}");
}
