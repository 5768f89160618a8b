//! `l3 repl`, through a pipe and on a terminal.

use crate::support::{Folder, Ran};

fn session(input: &str) -> Ran {
    Folder::new().l3_with_input(&["repl"], input)
}

#[test]
fn each_result_comes_with_its_type() {
    session("1 + 2\n\n// nothing\n\"a\"\nprint 4\nfn x => x\nlet y = 1 in y\n")
        .prints("3 : int\n\"a\" : string\n4\nskip : unit\n<fn> : 'a -> 'a\n1 : int\n");
}

#[test]
fn declarations_and_cells_persist_and_effects_happen_once() {
    let input = "let r = (print 0; ref 1)
store {l = 5}
let (a, b) = (2, true)
func bump(n) = r := !r + n
datatype t = Leaf | Node of t * t
type pair = t * int
bump(!l); bump(a)
let a = \"shadowed\"
((Node (Leaf, Leaf), !r) : pair)";
    session(input).prints(
        "0
r : int ref = ref 1
l : int ref = ref 5
a : int = 2
b : bool = true
bump : int -> unit = <fn>
datatype t = Leaf | Node of t * t
type pair = t * int
skip : unit
a : string = \"shadowed\"
(Node (Leaf, Leaf), 8) : t * int
",
    );
}

#[test]
fn handlers_and_datatypes_with_parameters_go_on_over_lines() {
    let input = ":type try 1 with
| _ when false => 1
| _ => 2
datatype 'a tree = Node of 'a * 'a forest
datatype 'a forest = Trees of 'a tree list
:type (Trees [] : int forest)
|- 1 + 2 : int
:type x : bool |- x
x : int |- x";
    session(input).says("cannot be run").prints(
        "int
datatype 'a tree = Node of 'a * 'a forest
datatype 'a forest = Trees of 'a tree list
int forest
3 : int
bool
",
    );
}

#[test]
fn an_input_may_take_several_lines() {
    let input = "\u{feff}let rec size xs =\r
  case xs of\r
  | [] => 0\r
  | _ :: rest => 1 + size rest\r
if size [1,
2] = 2 then print 1
else print 2
let x = 1
in (* a

comment *) x
1 +
:type 1";
    session(input).prints("size : 'a list -> int = <fn>\n1\nskip : unit\n1 : int\nint\n").says("error");
}

#[test]
fn an_error_loses_nothing() {
    let input = "let r = ref 0\nlet inverse = fn n =>\n 100 / n\nr + 1\n)\n:nope\n\
                 func a = 1; r := 4; func b = inverse 0\nb\n(a, !r)";
    let ran =
        session(input).exits(0).says("<input 2>:2:2: error: division by zero").says("`:nope`").says("`b`");
    assert!(ran.stdout.ends_with("a : int = 1\n(1, 4) : int * int\n"), "{ran:?}");
}

#[test]
fn an_open_type_is_settled_once() {
    let input =
        "let r = ref nil\nlet dump = fn () => print !r\nr := [{a = 1}]; raise\nhd !r ^ \"\"\ndump ()\n:t r";
    let ran = session(input).exits(0).says("uncaught raise").says("string");
    assert!(ran.stdout.ends_with("[{a = 1}]\nskip : unit\n{a: int} list ref\n"), "{ran:?}");
}

#[test]
fn read_takes_the_lines_that_follow() {
    session("read () * read ()\n6\n7\n1").prints("42 : int\n1 : int\n");
}

#[test]
fn readline_takes_the_rest_of_a_line_only_within_one_input() {
    session("(read (), readline ())\n6 cm\nread ()\n7 kg\nreadline ()\nnext")
        .prints("(6, just \" cm\") : int * string maybe\n7 : int\njust \"next\" : string maybe\n");
}

#[test]
fn the_language_options_apply() {
    let arguments =
        ["repl", "--int", "big", "--store", "l=9223372036854775807", "--variant", "implicit-deref"];
    let ran = Folder::new().l3_with_input(&arguments, "l + 1").exits(0);
    assert!(ran.stdout.ends_with("9223372036854775808 : int\n"), "{ran:?}");
}

#[test]
fn type_step_and_derive_change_nothing() {
    let shown =
        session("let r = ref 1\n:type r := 2\n:step r := !r + 1\n:derive !r + 1\n:help\n!r\n:quit\n0")
            .exits(0)
            .stdout;
    for text in ["\nunit\n", "OP+", "TINT", ":load FILE"] {
        assert!(shown.contains(text), "no {text:?} in {shown}");
    }
    assert!(shown.ends_with("\n1 : int\n"), "{shown}");
}

#[test]
fn eval_derives_with_what_the_session_has() {
    let input = "let r = ref 1
let rec f n = if n = 0 then !r else f (n - 1)
let g = ref (fn x => let y = x in y + 1)
let add = fn x => let y = x in fn z => y + z
:eval let a = 1 in let b = 2 in let c = 3 in let d = 4 in r := add (!g (f 1)) a + d; !r
:eval while true do skip
!r";
    for (rules, call) in [("l3", "APLREC"), ("verona", "B-App-CBV")] {
        let ran = Folder::new().l3_with_input(&["repl", "--rules", rules], input).exits(0).says("too large");
        assert!(ran.stdout.contains(call) && ran.stdout.contains("{l1 ↦ 7,"), "{ran:?}");
        assert!(ran.stdout.ends_with("\n1 : int\n"), "{ran:?}");
    }
    session("let both u = skip || skip\n:eval both ()").exits(0).says("no big-step rule");
    let verona = Folder::new().l3_with_input(&["repl", "--rules", "verona"], ":step 1 + 2\n:derive 1").stdout;
    assert!(verona.contains("op+") && verona.contains("─ int"), "{verona}");
}

#[test]
fn load_keeps_a_file_s_declarations() {
    let folder = Folder::with("my lib.l3", "func double(n) = n * 2\nfunc fail(n) = n / 0 + 1\ndouble(2)");
    let ran = folder.l3_with_input(&["repl"], ":load missing.l3\n:load my lib.l3\nfail(1)\ndouble(21)");
    ran.prints("double : int -> int = <fn>\nfail : int -> int = <fn>\n4 : int\n42 : int\n")
        .says("cannot read `missing.l3`")
        .says("my lib.l3:2:16: error: division by zero");
}

/// Types keys into a pseudo-terminal, each time after the text before them has appeared.
fn on_a_terminal(folder: &Folder, exchanges: &[(&str, &str)]) -> String {
    let keys = exchanges.iter().map(|(awaited, keys)| {
        format!("for _ in $(seq 2000); do tr -d '\\r\\n' < screen | grep -q '{awaited}' && break; sleep 0.01; done; printf '{keys}'")
    });
    let typist = Vec::from_iter(keys).join("\n");
    let script = format!(
        ": > screen; ({typist}) | TERM=xterm XDG_STATE_HOME=$PWD script -qec \"exec $L3 repl\" /dev/null > screen"
    );
    folder.shell(&script).exits(0);
    folder.read("screen")
}

/// The rules alone would take minutes over this.
#[test]
fn long_computations_go_to_the_vm() {
    let input = "let calls = ref 0
let rec fib n = (calls := !calls + 1; if n < 2 then n else fib (n - 1) + fib (n - 2))
let result = fib 27
:step !calls";
    let said = session(input);
    assert!(said.stdout.contains("result : int = 196418\n") && said.stdout.contains("635621"), "{said:?}");
}

#[test]
fn a_terminal_has_interruption_completion_and_history() {
    let folder = Folder::new();
    let exchanges = [
        ("l3> ", r"let counter = ref 0\r"),
        ("int ref.*l3> ", r"counter := 41; print (2 * 500); while true do skip\r"),
        ("1000", r"\003"),
        (
            "interrupted.*l3> ",
            r"while true do (counter := !counter + 1; if !counter = 500000 then (counter := 41; print (3 * 500); while true do skip))\r",
        ),
        ("1500", r"\003"),
        ("1500.*interrupted.*l3> ", r"!coun\t +\r"),
        (r"\.\.\. ", r"1\r"),
        ("42 : int.*l3> ", r"5 * 5\r"),
        ("25 : int.*l3> ", r"\004"),
    ];
    let screen = on_a_terminal(&folder, &exchanges);
    assert!(screen.contains("interrupted") && screen.contains("42 : int"), "{screen}");

    let screen = on_a_terminal(&folder, &[("l3> ", r"\033[A\r"), ("25 : int.*l3> ", r"\004")]);
    assert!(screen.contains("25 : int"), "{screen}");
}

/// Types each line once its prompt is there, and gives the lines of the answers.
fn typed(prompts_and_lines: &str) -> String {
    let (mut exchanges, mut awaited) = (Vec::new(), String::new());
    for entry in prompts_and_lines.lines().chain(["l3> "]) {
        let (prompt, line) = entry.split_at(4);
        // The editor switches bracketed paste on once for each line that it reads.
        awaited += &format!(".*2004h.*{}", prompt.replace('.', r"\."));
        exchanges.push((awaited.clone(), format!(r"{line}\r")));
    }
    exchanges.last_mut().unwrap().1 = r"\004".to_owned();
    let screen = on_a_terminal(&Folder::new(), &Vec::from_iter(exchanges.iter().map(|(a, b)| (&**a, &**b))));
    let answers = screen.lines().skip(1).filter(|line| !line.contains('\x1B') || line.contains("error"));
    Vec::from_iter(answers.map(str::trim).filter(|line| !line.is_empty())).join("\n")
}

#[test]
fn a_terminal_waits_where_a_person_would_go_on() {
    let dialogue = "\
l3> let rec fact n =
... if n = 0 then 1
... else n * fact (n - 1)
l3> if fact 3 = 6 then 1
... else 2
l3> if true then print 7
l3> let count xs = case xs of [] => 0
... | _ => 1
... 
l3> datatype t =
... A
... | B
... let say x =
... print x;
... x + 1
l3> let a = 2 in print a;
... a + 1
l3> 4;";
    let answers = "fact : int -> int = <fn>\n1 : int\n7\nskip : unit\ncount : 'a list -> int = <fn>\n\
                   datatype t = A | B\nsay : int -> int = <fn>\n2\n3 : int\n4 : int";
    assert_eq!(typed(dialogue), answers);
}

#[test]
fn a_terminal_takes_an_input_up_again_without_repeating_its_effects() {
    let dialogue = "\
l3> datatype t = A | B
l3> | C
... 
l3> func f(n) = n
l3> + 1
l3> let x = (print 0; 1)
l3> in
... f(x)
l3> end
l3> func even n = n = 0 or odd (n - 1)
l3> func odd n = n > 0 and even (n - 1)
l3> even 4";
    let answers = typed(dialogue);
    let start = "datatype t = A | B\ndatatype t = A | B | C\nf : 'a -> 'a = <fn>\nf : int -> int = <fn>\n\
                 0\nx : int = 1\n2 : int\n";
    assert!(answers.starts_with(start) && answers.ends_with("true : bool"), "{answers}");
    assert_eq!(answers.matches("error").count(), 1, "only `odd` is unknown for a while: {answers}");
}

#[test]
fn lines_that_need_each_other_are_one_input() {
    session("let a = 1 in\nprint a;\na + 1\n").prints("1\n2 : int\n");
    session("func even n = n = 0 or odd (n - 1)\nfunc odd n = n > 0 and even (n - 1)\neven 4\n")
        .prints("even : int -> bool = <fn>\nodd : int -> bool = <fn>\ntrue : bool\n");
}
