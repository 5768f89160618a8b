//! A session says the same whether the rules or the VM do its work.

use std::sync::atomic::AtomicBool;

use super::whole::Whole;
use super::*;
use crate::dialect::{Ints, Variants};
use crate::execution::{Stop, Streams};

/// More than any test needs, and not so many that multiplying overflows.
const ALWAYS_THE_RULES: u64 = 1 << 40;

/// What the session printed and replied, and for each input whether its last expression can go to the VM.
fn transcript(inputs: &[&str], dialect: Dialect, patience: u64) -> (String, Vec<bool>) {
    let (mut repl, mut fast) = (Repl::new(dialect), Vec::new());
    repl.engines.patience = patience;
    let mut console = Streams::new("1 2 3 4 5 6\n".as_bytes(), Vec::new());
    for input in inputs {
        let checked = repl.check(Source::new("input", *input), &[]);
        assert!(!checked.is_rejected(), "{input}: {:?}", checked.diagnostics());
        fast.push(is_fast(&repl, checked.program()));
        let interrupt = &AtomicBool::new(false);
        let Reply { mut lines, unfinished } =
            repl.run(checked, Surroundings { console: &mut console, interrupt, seed: 1 });
        lines.extend(unfinished.map(|unfinished| match unfinished {
            Unfinished::Stopped(Stop::Failed(failure)) => repl.inputs.render(&failure),
            other => panic!("{input}: {other:?}"),
        }));
        console.output.extend(lines.iter().flat_map(|line| line.bytes().chain([b'\n'])));
    }
    (String::from_utf8(console.output).unwrap(), fast)
}

fn is_fast(repl: &Repl, program: &Program) -> bool {
    let node =
        if let Kind::Let { value, .. } = program.nodes[program.body].kind { value } else { program.body };
    let names = (0..).map(VariableId::new).zip(repl.values.iter().map(|known| known.1)).collect();
    let entry = Entry { program, scope: &repl.scope(), seed: 0 };
    Whole::of(&entry, node, &repl.engines.archive, &names, &repl.engines.session.world).is_some()
}

/// Each line is an input. One that starts with `+` must be able to go to the VM, and one with `-` must not.
fn agree_in(dialect: Dialect, script: &str) {
    let lines: Vec<_> = script.lines().map(str::trim).collect();
    let inputs: Vec<_> = lines.iter().map(|line| line.trim_start_matches(['+', '-'])).collect();
    let (expected, fast) = transcript(&inputs, dialect, ALWAYS_THE_RULES);
    for (line, is_fast) in lines.iter().zip(fast) {
        assert!(!line.starts_with(if is_fast { '-' } else { '+' }), "{line}");
    }
    for patience in [0, 3] {
        assert_eq!(transcript(&inputs, dialect, patience).0, expected, "with a patience of {patience}");
    }
}

fn agree(script: &str) {
    agree_in(Dialect::default(), script);
}

#[test]
fn plain_data_goes_there_and_back() {
    agree(
        r#"datatype 'a tree = Leaf | Node of 'a tree * 'a * 'a tree | Tagged of {name: string, at: int}
        + let t = Node (Leaf, just (-1), Node (Tagged {name = "a\"\\\n\t]é", at = 2}, nothing, Leaf))
        + let mixed = ([(inl 1 : int + bool), inr true], skip, "", [[1], []], {z = (), a = -5})
        + let narrow = ({a = 1, b = 2} : {a: int})
        + (t, mixed, narrow, t = Leaf, show t)
        + let (p, q) = (#a narrow, [t])
        + (q, p, tl [1], hd [[]])"#,
    );
}

#[test]
fn earlier_functions_are_compiled_with_the_values_that_they_saw() {
    agree(
        "let n = read ()
        func add(x) = x + n
        let n = 100
        let twice = fn f x => f (f x)
        let (four, again) = (4, twice add)
        let none = []
        func even(k) = k = 0 or odd(k - 1) func odd(k) = k <> 0 and even(k - 1)
        + (again four + n, twice (fn s => s ^ s) \"a\", 1 :: none, true :: none, even(9), map add [1, 2])
        let local = 3 in local * again local",
    );
}

#[test]
fn writes_come_back_and_aliases_stay() {
    let script = "store {l = 1}
        let r = ref [1]
        let pair = {left = r, right = r}
        + let a = array(4, (0, \"\"))
        let grid = let rows = array(2, array(0, 0)) in rows.(1) := array(3, 7); rows
        func set(cell, value) = cell := value
        + (#left pair) := 2 :: !(#right pair)
        + for i = 1 to 2 do (a.(i) := (i, show i); grid.(1).(i) := !l; l := !l + 1)
        + set(l, !l + length a)
        + (hd !r, a.(2), grid.(1).(2), #left pair = r)
        + let fresh = ref 0
        - let same = if true then fresh else ref 1
        + same := 9
        (r, a, grid, l, fresh)";
    agree(script);
    let variants = Variants { assign_value: true, right_to_left: true, ..Variants::default() };
    agree_in(Dialect { ints: Ints::Big, variants }, script);
}

#[test]
fn a_failure_keeps_its_place_and_the_writes_before_it() {
    agree(
        "exception Found of int
        let r = ref 1
        func grow() = while true do r := !r * 1000
        func find(n) = (r := n; print n; if n > 2 then raise (Found n) else find(n + 1))
        + grow()
        + !r
        + (find(0) : int)
        + try find(1) with Found n => n + !r
        + 1 + (r := 7; 1 / 0)
        let kept = 1 let lost = hd [] + kept
        (kept, !r)",
    );
}

#[test]
fn input_and_output_happen_once() {
    agree("+ for i = 1 to 4 do (print (read ()); for j = 1 to 20 do skip)\n+ read ()");
}

#[test]
fn what_cannot_be_carried_stays_on_the_rules() {
    agree(
        "let next = let count = ref 0 in fn () => count := !count + 1; !count
        - next () + next ()
        let hook = ref (fn x => x + 1)
        - !hook 1
        let weak = ref []
        func dump() = print !weak
        + weak := [{a = 1}]
        - dump()
        datatype knot = End | Link of knot ref
        let k = ref End
        - k := Link k
        - show k
        - for i = 1 to 30 do (await true protect print i end (+) print (-i))
        - lock m
        - for i = 1 to 2 do (unlock m; lock m)",
    );
}
