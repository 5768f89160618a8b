//! Snapshots of optimised code, so that an optimisation that stops working fails a test.

use crate::dialect::{Dialect, Ints};
use crate::level::Level;
use crate::llvm::{Format, Options};
use crate::pipeline::{to_core, to_flat, to_native};
use crate::source::Source;
use crate::types::{analyse, tree};

fn checked(text: &str) -> tree::Program {
    checked_with(text, Ints::Checked)
}

fn checked_with(text: &str, ints: Ints) -> tree::Program {
    let analysis = analyse(&Source::new("test.l3", text), Dialect { ints, ..Dialect::default() }, &[]);
    assert!(!analysis.is_rejected(), "{:?}", analysis.diagnostics);
    analysis.program
}

/// Each snapshot shows the program and then its code, at the stage named.
macro_rules! snapshots {
    ($($name:ident, $stage:ident: $text:expr;)*) => {$(
        #[test]
        fn $name() {
            let code = $stage(&checked($text), Level::O2);
            insta::with_settings!({ omit_expression => true, prepend_module_to_snapshot => false }, {
                insta::assert_snapshot!(format!("{}\n\n{code}", $text));
            });
        }
    )*};
}

snapshots! {
    constants_are_folded, to_core: "let twice = fn f => fn x => f (f x) in twice (fn n => n * 3) (fst (2, true))";
    checks_that_can_fail_stay, to_core: "let unused = read () * 2 in let gone = (1, ref 2) in 0";
    curried_functions_take_all_arguments, to_core:
        "let k = ref (fn x => fn y => 0) in k := (fn x => fn y => !k (x - 1) (y + x)); !k (read ()) 0";
    work_between_arguments_stays, to_core:
        "let k = ref (fn x : int => print x; fn y : int => y) in !k 1 2";
    tuples_are_passed_in_pieces, to_core:
        "func power(b, e) = if e = 0 then 1 else b * power(b, e - 1)\npower(2, read ())";
    tail_recursion_is_a_loop, to_core:
        "func fold(f, sum, xs) = case xs of [] => sum | x :: r => fold(f, f(sum, x), r)\nfold(fn (a, b) => a + b, 0, [1, 2])";
    recursion_is_specialised, to_core:
        "func map(f, xs) = case xs of [] => [] | x :: r => f x :: map(f, r)\nhd (map(fn x => x + 1, map(fn x => x * 2, [read ()])))";
    patterns_test_each_part_once, to_core:
        "case (read (), read () > 0) of (0, true) => 1 | (_, false) => 2 | (1, _) => 3 | _ => 4";
    bounds_checks_leave_counting_loops, to_core:
        "let a = array(read (), 0) in for i = 1 to read () do a.(i) := a.(i - 1)";
    private_refs_are_registers, to_flat: "let n = ref (read ()) in while !n > 1 do n := !n / 2; !n";
    closure_calls_are_direct, to_flat:
        "let k = ref (fn x => x) in for i = 1 to read () do k := (fn x => x + i); !k 1";
    top_level_refs_are_globals, to_flat:
        "let n = ref 0 in let k = ref (fn () => n := 1) in k := (fn () => n := !n + 1); !k (); !n";
    returned_tuples_are_not_made, to_flat:
        "func pair(n) = if n = 0 then (0, 1) else let (a, b) = pair(n - 1) in (b, a + b)\nfst (pair(read ()))";
    matched_variants_are_not_made, to_flat:
        "let n = read () in case (if n > 0 then just n else nothing) of just m => m | nothing => 0";
    recursion_is_unrolled, to_flat: "func sum(n) = if n = 0 then 0 else n + sum(n - 1)\nsum(read ())";
    recursion_under_a_constructor_is_a_loop, to_flat:
        "func upto(i, n) = if i > n then [] else i :: upto(i + 1, n)\nhd (upto(1, read ()))";
    records_lie_flat_in_constructors, to_flat:
        "datatype t = End | Node of {key: int, at: int * int, next: t}\n\
        func last(t) = case t of End => 0 | Node n => if #next n = End then snd (#at n) else last(#next n)\n\
        let t = ref End in while read () > 0 do t := Node {key = 1, at = (2, read ()), next = !t}; last(!t)";
    matched_objects_are_not_made_again, to_flat:
        "datatype t = End | Node of {key: int, next: t}\n\
        let t = ref (Node {key = 0, next = End}) in\n\
        while true do t := (case !t of Node n => Node {key = read (), next = Node n} | End => End)";
    arrays_of_records_have_columns, to_flat:
        "let a = array(read (), {x = 0, seen = false}) in a.(0) := {x = read (), seen = true}; #x a.(read ())";
    owned_refs_are_fields, to_flat:
        "let all = ref [] in\n\
        while true do (all := {hits = ref 0} :: !all; let first = hd (!all) in #hits first := read ())";
    ranges_remove_checks, to_flat:
        "let a = array(256, 0) in let n = read () in (if n >= 0 then a.(n % 256) := n % 256 * 3); a.(n) + n";
    raising_is_returned_only_under_try, to_flat:
        "func tried(n) = 10 / tried(n)\nfunc plain(n) = 10 / plain(n)\n(try tried(1) with 0) + plain(2)";
}

#[test]
fn unused_values_of_any_size_are_still_made() {
    let text =
        "let n = read () in let a = n * n in let b = n + 1 in let c = show n ^ \"!\" in let d = (n, n) in 0";
    let code = to_core(&checked_with(text, Ints::Big), Level::O2).to_string();
    let kept =
        ["big_multiply", "big_add", "concatenate", "construct"].map(|operation| code.contains(operation));
    assert_eq!(kept, [true, true, true, false], "{code}");
}

#[test]
fn a_larger_leaf_is_copied_into_a_loop() {
    let calls_left = |last: &str| {
        let steps = "let a = a * 3 + 1 in ".repeat(20);
        let text = format!("func mix(a) = {steps}a\nprint (mix(read ())); print (mix(read ())); {last}");
        to_flat(&checked(&text), Level::O2).to_string().matches("call mix").count()
    };
    assert_eq!(["print (mix(read ()))", "while true do print (mix(read ()))"].map(calls_left), [3, 2]);
}

/// Each arm tests two columns of its own, so a single decision tree would double in size with each.
#[test]
fn a_sparse_table_takes_code_in_proportion_to_its_patterns() {
    const ARMS: usize = 9;
    let row =
        |arm| (0..2 * ARMS).map(|column| if column % ARMS == arm { "1" } else { "_" }).collect::<Vec<_>>();
    let arms: String = (0..ARMS).map(|arm| format!("| ({}) => {arm}\n", row(arm).join(", "))).collect();
    let text = format!("case ({}) of\n{arms}| _ => -1", ["read ()"; 2 * ARMS].join(", "));
    let tests = to_core(&checked(&text), Level::O0).to_string().matches(" is 1").count();
    assert!((2 * ARMS..=3 * 2 * ARMS).contains(&tests), "{tests}");
}

/// The snapshot leaves out the lines that repeat.
#[test]
fn long_code_is_outlined() {
    let steps = "r := !r * 3;\n".repeat(600);
    let text = format!("let r = ref (read ()) in\n{steps}let late = read () in\n{steps}late + !r");
    let listing = to_flat(&checked(&text), Level::O2).to_string();
    let repeats =
        |line: &&str| ["= get(", "= checked_multiply(", " set("].iter().any(|step| line.contains(step));
    let lines: Vec<_> = listing.lines().filter(|line| !repeats(line)).collect();
    insta::with_settings!({ omit_expression => true, prepend_module_to_snapshot => false }, {
        insta::assert_snapshot!(lines.join("\n"));
    });
}

/// LLVM's output differs between its versions, so these look for single instructions in it.
fn llvm_ir(text: &str) -> String {
    llvm_ir_with(text, Ints::Checked)
}

fn llvm_ir_with(text: &str, ints: Ints) -> String {
    let options = Options { level: Level::O2, debug_info: None, format: Format::Ir };
    let code = to_native(&checked_with(text, ints), &Source::new("test.l3", text), &options);
    String::from_utf8(code.unwrap()).unwrap()
}

#[test]
fn short_arms_become_a_select() {
    let code = llvm_ir("let n = read () in print (if n > 9 then n * 3 + 1 else n - 7)");
    assert!(code.contains(" = select i1 "), "{code}");
}

#[test]
fn ints_that_are_never_negative_divide_as_unsigned() {
    let halving =
        |start| llvm_ir(&format!("let n = ref {start} in while read () > 0 do n := !n * 5 % 1001; !n"));
    assert!(halving(1).contains(" urem ") && !halving(1).contains(" srem "));
    assert!(halving(-1).contains(" srem "));
}

#[test]
fn allocations_in_a_row_share_one_check() {
    let code = llvm_ir("let k = ref [] in while true do k := read () :: 1 :: 2 :: !k");
    assert_eq!(code.matches("load i64, ptr @l3_heap_limit").count(), 1, "{code}");
}

#[test]
fn arrays_of_small_ints_are_packed() {
    let storing = |value| llvm_ir(&format!("let a = array(read (), 0) in a.(0) := {value}; a.(read ())"));
    assert!(storing("read () % 100").contains("store i8 "));
    assert!(storing("read () % 200").contains("store i16 "));
    assert!(!storing("read ()").contains("l3_new_packed_array"));
}

#[test]
fn a_few_constructors_are_told_apart_without_a_load() {
    let shifts_a_header = |datatype: &str| {
        let text = format!(
            "datatype t = {datatype}\nlet a = array(read (), A 1) in a.(0) := B (read ()); \
            case a.(read ()) of A n => n | B n => 2 | _ => 3"
        );
        llvm_ir(&text).contains("lshr i64")
    };
    assert!(!shifts_a_header("A of int | B of int | C"));
    assert!(shifts_a_header("Z of int | Y of int | X of int | A of int | B of int"));
}

#[test]
fn big_ints_are_tried_on_plain_ones_unless_a_run_cannot_be_repeated() {
    let has_two_versions = |text| llvm_ir_with(text, Ints::Big).contains("@l3_main.again");
    assert!(has_two_versions("read () + 1"));
    assert!(!has_two_versions("read () + 100000000000000000000"));
    assert!(!has_two_versions("print (read ()) || print 1"));
}
