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
fn debug(program: &str, flags: &[&str], commands: &[&str]) -> String {
    let folder = Folder::with("prog.l3", program);
    assert_eq!(
        folder.shell("command -v gdb").status,
        Some(0),
        "this test needs gdb: install it, or run `make test`"
    );
    folder.write("input", "100");
    folder.write("commands", commands.join("\n"));
    folder.l3(&[&["build", "prog.l3", "-g"], flags].concat()).exits(0);
    folder.shell("gdb -nx -batch -x commands ./prog").exits(0).stdout
}

#[test]
fn gdb_breaks_on_a_line_and_shows_frames_and_variables() {
    let commands =
        ["break prog.l3:4", "run < input", "backtrace", "print last", "up 2", "print n", "continue"];
    let shown = debug(PROGRAM, &["-O0"], &commands);
    let frames = shown.lines().filter(|line| line.starts_with('#') && line.contains("triangle"));
    assert!(frames.count() >= 4, "{shown}");
    for text in ["at prog.l3:4", "    read ()", "at prog.l3:5", "$1 = true", "$2 = 2", "106"] {
        assert!(shown.contains(text), "no {text:?} in {shown}");
    }
}

#[test]
fn optimised_code_keeps_its_lines() {
    let shown = debug(PROGRAM, &["-O2"], &["break prog.l3:7", "run < input", "delete", "continue"]);
    assert!(shown.contains("print (triangle 3)") && shown.contains("106"), "{shown}");
}

/// Breaks on each function, and checks that the program stops just at these calls. An address is `…`.
#[track_caller]
fn stops_at(program: &str, flags: &[&str], calls: &[&str]) {
    let names = calls.iter().map(|call| call.split(' ').next().unwrap());
    let mut commands: Vec<_> = names.map(|name| format!("break prog.l3:{name}")).collect();
    commands.push("run < input".into());
    commands.extend(calls.iter().map(|_| "continue".into()));
    let shown = debug(program, flags, &commands.iter().map(String::as_str).collect::<Vec<_>>());

    let stops = shown
        .lines()
        .filter_map(|line| line.strip_prefix("Breakpoint ")?.split_once(", ")?.1.split_once(" at "));
    let without_address = |call: &str| match call.split_once("0x") {
        Some((before, rest)) => {
            format!("{before}…{}", rest.trim_start_matches(|digit: char| digit.is_ascii_hexdigit()))
        }
        None => call.to_owned(),
    };
    assert_eq!(stops.map(|(call, _)| without_address(call)).collect::<Vec<_>>(), calls, "{shown}");
    assert!(shown.contains("exited normally"), "{shown}");
}

#[test]
fn a_breakpoint_shows_the_parameters_that_the_source_has() {
    let program = "\
type queue = int list ref
let base = read () in
func push(q: queue, x: int) = q := x + base :: !q
func curried (a: int) (unused: bool) (b: int) = a + b
func nested((a, (b, _)), (), c) (d, e) = if c then a + b + d + e else 0
func many a b c d e f g = a + b + c + d + e + f + g
func hiding x x = x + 1
func first(a, b) = a
push(ref [], 3); curried 1 true 2 + nested((1, (2, 3)), (), true) (4, 5)
  + many 1 2 3 4 5 6 7 + hiding 1 2 + first(8, 9)
";
    let calls = [
        "push (q=…, x=3)",
        "curried (a=1, unused=true, b=2)",
        "nested (a=1, b=2, c=true, d=4, e=5)",
        "many (a=1, b=2, c=3, d=4, e=5, f=6, g=7)",
        "hiding (x=2)",
        "first (a=8, b=9)",
    ];
    stops_at(program, &["-O0"], &calls);
}

#[test]
fn big_integers_are_shown_if_they_fit_a_word() {
    let program = "func f(a, b, c) = a + b + c\nf(read (), -7, 100000000000000000000)";
    stops_at(program, &["-O0", "--int", "big"], &["f (a=100, b=-7, c=large)"]);
}

#[test]
fn an_optimised_function_that_is_still_called_shows_its_parameters() {
    let program = "\
func tupled(n, step) = if n < 1000 then n * step else tupled(n - step, step) + tupled(n - 1, step + 1)
func curried n step = if n < 1000 then n * step else curried (n - step) step + curried (n - 1) (step + 1)
let n = read () in tupled(n, n + 1) + curried (n + 2) (n + 3)
";
    stops_at(program, &["-O2"], &["tupled (n=100, step=101)", "curried (n=102, step=103)"]);
}
