//! What optimisation must not change, where it takes a cap on memory or other flags to see it.

use fastrand::Rng;

use crate::support::{Folder, Ran};

const LEVELS: [&str; 4] = ["-O0", "-O1", "-O2", "-O3"];

/// Runs the built program with little memory, so that it soon runs out.
fn run_capped(folder: &Folder, input: &str) -> Ran {
    folder.shell(&format!("ulimit -v 131072; ./p <<< '{input}'"))
}

fn each_level(program: &str, flags: &[&str], test: impl Fn(&Folder)) {
    let folder = Folder::with("p.l3", program);
    for level in LEVELS {
        println!("at {level}");
        folder.l3(&[&["build", "p.l3", level], flags].concat()).exits(0);
        test(&folder);
    }
}

/// Places for a call `@` of type unit.
const TAIL: [&str; 5] = ["@", "(skip; @)", "(try raise with @)", "(let m = n in @)", "(fn () => @) ()"];
const NOT_TAIL: [&str; 5] =
    ["(@; skip)", "(let x = @ in x)", "(try @ with skip)", "(do @ return skip)", "(@; if k = 99 then skip)"];

/// Four functions that count down round a ring, with one call that is no tail call if `takes_stack`.
/// The calls on the paths that are never taken give the inliners something to do.
fn ring(number: usize, takes_stack: bool, rng: &mut Rng) -> String {
    let waiting = takes_stack.then(|| rng.usize(..4));
    let function = |index: usize| {
        let call = |place: &str, callee: usize| place.replace('@', &format!("f{number}_{callee}(n - 1, k)"));
        let detours: String = (1..=rng.usize(..3))
            .map(|k| format!("if k = {k} then {} else ", call("@", rng.usize(..4))))
            .collect();
        let place = rng.choice(if waiting == Some(index) { NOT_TAIL } else { TAIL }).unwrap();
        format!(
            "func f{number}_{index}(n, k) = if n = 0 then skip else {detours}{}\n",
            call(place, (index + 1) % 4)
        )
    };
    (0..4).map(function).collect()
}

#[test]
fn a_call_takes_stack_exactly_if_it_is_no_tail_call() {
    const RINGS: usize = 16;
    let takes_stack = |number| number % 4 > 0;
    let mut rng = Rng::with_seed(0);
    let rings: String = (0..RINGS).map(|number| ring(number, takes_stack(number), &mut rng)).collect();
    let starts: String =
        (0..RINGS).map(|number| format!("| {number} => f{number}_0(n, k); f{number}_2(n, k)\n")).collect();
    let program = format!("{rings}let (n, k) = (read (), read ()) in case read () of\n{starts}| _ => raise");
    each_level(&program, &[], |folder| {
        for number in 0..RINGS {
            if takes_stack(number) {
                run_capped(folder, &format!("2000000000 0 {number}")).exits(3).says("error: stack overflow");
            } else {
                run_capped(folder, &format!("10000000 0 {number}")).prints("");
            }
        }
    });
}

#[test]
fn a_call_before_skip_does_not_become_a_loop() {
    let program = "
func f(n) = (g(n); skip)
func g(n) = if n = 7 then h(n) else f(n)
func h(n) = if n = 8 then g(0) else k(n)
func k(n) = if n = 9 then h(0) else if n = 10 then f(0) else skip
let n = read () in f(n); k(n)";
    each_level(program, &[], |folder| _ = run_capped(folder, "1").exits(3).says("error: stack overflow"));
}

#[test]
fn endless_recursion_under_a_constructor_overflows_the_stack() {
    for item in ["n", "(n, n, n, n)"] {
        let program = format!("func from(n) = {item} :: from(n + 1)\nlength (array(read (), from(0)))");
        each_level(&program, &[], |folder| {
            _ = run_capped(folder, "1").exits(3).says("error: stack overflow")
        });
    }
}

#[test]
fn an_unused_value_can_be_too_large_for_memory() {
    let doubling = |start: &str, step: &str| {
        format!("(let x = {start} in {}skip)", format!("let x = {step} in ").repeat(40))
    };
    let program = format!(
        "case read () of 0 => {} | 1 => {} | n => let _ = array(n, 0) in skip",
        doubling("\"ab\"", "x ^ x"),
        doubling("\"ab\"", "show (x, x)"),
    );
    each_level(&program, &[], |folder| {
        for input in ["0", "1", "10000000000"] {
            run_capped(folder, input).exits(3).says("error: out of memory");
        }
    });
}

#[test]
fn a_function_may_have_a_name_that_llvm_or_a_library_uses() {
    let names = "llvm l3 main memcpy memset malloc free read write exit abs _start __gmpn_add l3_main l3_fail \
        l3_program l3_globals _ZN1a1bE dispatch rax f' λ";
    let names: Vec<_> = names.split(' ').collect();
    let define = |name| format!("func {name}(n) = if n < 2 then n else {name}(n - 1) + {name}(n - 2)\n");
    let calls: Vec<_> = names.iter().map(|name| format!("{name}(n)")).collect();
    let program =
        format!("let n = read () in\n{}{}", names.iter().map(define).collect::<String>(), calls.join(" + "));
    let folder = Folder::with("p.l3", program);
    for flags in ["-O0", "-O0 -g --int big", "-O1 -g"] {
        folder
            .shell(&format!("$L3 build p.l3 {flags} && ./p <<< 10"))
            .prints(&format!("{}\n", 55 * names.len()));
    }
}

/// Each of these ends the first try, on plain ints, after output that must not be repeated.
#[test]
fn a_big_program_goes_on_when_plain_ints_no_longer_serve() {
    let program = "store {start = 0}
        let rec sum n = case (try just (read ()) with nothing) of just k => sum (n + k) | nothing => n in
        print \"sum\"; print (sum (!start)); start := 0";
    let folder = Folder::with("p.l3", program);
    folder.l3(&["build", "p.l3", "--int", "big"]).exits(0);
    for (script, sum) in [
        ("./p start=100000000000000000000 <<< 1", "100000000000000000001"),
        ("yes 1000000000000000 | head -n 10000 | ./p", "10000000000000000000"),
        // More input than is kept for a second try.
        ("yes 1234567890123 | head -n 2000000 | ./p", "2469135780246000000"),
    ] {
        folder.shell(script).prints(&format!("sum\n{sum}\n{{start = 0}}\n"));
    }
}

#[test]
fn a_program_links_only_what_it_needs() {
    let symbols = |flags: &str| {
        let folder = Folder::with("p.l3", "read () + 1");
        folder
            .shell(&format!("$L3 build p.l3 {flags} && grep -a -o 'l3_start_again\\|Tracer' p; true"))
            .stdout
    };
    assert_eq!(symbols("-g"), "");
    assert!(symbols("-g --int big").contains("Tracer"));
}

#[test]
fn a_linker_need_not_know_the_flags_that_save_space() {
    let folder = Folder::with("p.l3", "6 * 7");
    folder.write(
        "picky",
        "case \"$*\" in *noseparate-code*) echo 'noseparate-code: unknown' >&2; exit 1; esac; cc \"$@\"",
    );
    folder.shell("CC='sh picky' $L3 build p.l3 && ./p").prints("42\n");
}
