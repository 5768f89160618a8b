//! What the runtime promises of memory, stacks, input and output, natively and on the VM.

use num_bigint::BigInt;

use crate::support::{Folder, Ran};

/// A folder in which `p.l3` has been built as `p`.
pub fn built(program: &str, flags: &[&str]) -> Folder {
    let folder = Folder::with("p.l3", program);
    folder.l3(&[&["build", "p.l3"], flags].concat()).exits(0);
    folder
}

/// Runs a script once for each engine, with `$P` as the command that runs the program.
pub fn on_both(folder: &Folder, script: &str) -> [Ran; 2] {
    ["./p", "$L3 run p.l3 --engine vm"].map(|command| folder.shell(&script.replace("$P", command)))
}

/// Checks the output of a built program, and gives its peak memory.
pub fn megabytes(folder: &Folder, input: u64, output: &str) -> usize {
    let ran = folder.shell(&format!("echo {input} | L3_PEAK_MEMORY=1 ./p")).prints(output);
    ran.stderr.split(' ').find_map(|word| word.parse::<usize>().ok()).unwrap() / 1024
}

const LISTS: &str = "
    func upto(n: int): int list = if n = 0 then [] else n :: upto(n - 1)
    func sum(xs: int list): int = case xs of [] => 0 | x :: rest => x + sum(rest)";

#[test]
fn short_lived_cycles_take_little_memory() {
    let program = "
        let last = array(1, ref (fn x => x)) in
        for i = 1 to read () do (
          let knot = ref (fn x => x) in
          knot := (fn x => if x = 0 then i else !knot (x - 1));
          last.(0) := knot);
        !(last.(0)) 3";
    assert!(megabytes(&built(program, &[]), 30_000_000, "30000000\n") < 16);
}

#[test]
fn dead_large_arrays_are_reused() {
    let program =
        "let total = ref 0 in for i = 1 to read () do total := !total + (array(200000 + i, i)).(i); !total";
    assert!(megabytes(&built(program, &[]), 1000, "500500\n") < 24);
}

#[test]
fn a_loop_that_only_writes_takes_little_memory() {
    let program = "
        let n = read () in
        let slots = array(100000, []) in
        let young = [n] in
        for i = 1 to n do slots.(i % 3) := (if i % 2 = 0 then young else []);
        hd (slots.(n % 3))";
    assert!(megabytes(&built(program, &[]), 20_000_000, "20000000\n") < 24);
}

#[test]
fn pointers_survive_recursion_ten_million_deep() {
    let program = "
        func down(n: int): int = if n = 0 then 0 else let mine = array(1, n) in down(n - 1) + mine.(0)
        down(read ())";
    let folder = built(program, &[]);
    folder.shell("echo 10000000 | ./p").prints("50000005000000\n");
    // A tenth of the depth keeps the test quick where the VM is not optimised.
    folder.shell("echo 1000000 | $L3 run p.l3 --engine vm").prints("500000500000\n");
}

#[test]
fn endless_recursion_names_the_function() {
    let program = "print 1;\nlet rec f (xs : int list) : int = f xs + hd xs in f [1]";
    for ran in on_both(&built(program, &[]), "ulimit -v 600000; $P") {
        assert_eq!(ran.exits(3).says("p.l3:2:").says("error: stack overflow").stdout, "1\n");
    }
}

#[test]
fn a_cap_on_memory_gives_an_error_and_no_signal() {
    let program = format!(
        "{LISTS}
        func hoard(xs: int list): int = if isempty xs then 0 else hoard(1 :: xs)
        func double(s: string): int = if s = \"\" then 0 else double(s ^ s)
        case read () of 0 => sum(upto(100000)) | 1 => hoard([1]) | 2 => double(\"x\") | n => (array(n, 1)).(n - 1)"
    );
    let folder = built(&program, &[]);
    folder.shell("ulimit -v 262144; echo 0 | ./p").prints("5000050000\n");
    for input in [1, 2, 1_000_000_000, i64::MAX] {
        folder.shell(&format!("ulimit -v 262144; echo {input} | ./p")).exits(3).says("error: out of memory");
        let script = format!("ulimit -v 600000; echo {input} | $L3 run p.l3 --engine vm");
        folder.shell(&script).exits(3).says("error: out of memory");
    }
}

#[test]
fn arguments_set_cells() {
    let folder = built("store {n = 1, on = false} if !on then n := !n * 2", &[]);
    folder.shell("./p n=-21 on=true --seed 1 --seed=2").prints("{n = -42, on = true}\n");
    folder.shell("./p --help").prints("usage: ./p [n=1] [on=false] [--seed N]\n");
    for (arguments, complaint) in [
        ("m=1", "no cell `m`"),
        ("n=true", "needs an integer"),
        ("n=9223372036854775808", "--int big"),
        ("on=1", "`true` or `false`"),
        ("--seed", "needs a number"),
        ("--seed -1", "needs a number"),
        ("n", "unexpected argument `n`"),
    ] {
        folder.shell(&format!("./p {arguments}")).exits(2).says(complaint);
    }
}

#[test]
fn a_closed_pipe_is_quiet_and_a_full_disk_is_not() {
    let folder = built("while true do print 1", &[]);
    for ran in on_both(&folder, "set -o pipefail; $P | head -1") {
        assert_eq!(ran.prints("1\n").stderr, "");
    }
    for ran in on_both(&folder, "$P > /dev/full") {
        ran.exits(3).says("cannot write the output: No space left on device");
    }
}

#[test]
fn a_prompt_is_seen_before_its_answer_is_needed() {
    let script = "rm -f in; mkfifo in; $P < in | { exec 3> in; read prompt; echo $((prompt + 1)) >&3; cat; }";
    for ran in on_both(&built("print 41; read ()", &[]), script) {
        ran.prints("42\n");
    }
}

#[test]
fn input_may_have_a_byte_order_mark_and_words_that_are_no_integers() {
    let folder = built("for i = 1 to 6 do print (try read () with 0); read ()", &[]);
    folder.write("input", "\u{feff}+1\r\n-9223372036854775808\t2x - 007\n\n\u{feff}5 9223372036854775808");
    for ran in on_both(&folder, "$P < input") {
        assert_eq!(ran.exits(3).says("integer overflow").stdout, "1\n-9223372036854775808\n0\n0\n7\n0\n");
    }
}

#[test]
fn an_executable_is_small_and_needs_only_libc() {
    let folder = built(&format!("{LISTS}\n    show (sum(upto(read ()))) ^ \"!\""), &[]);
    assert!(folder.path("p").metadata().unwrap().len() < 100_000);
    folder.shell("readelf -d p | grep NEEDED | grep -o 'lib[a-z]*[.]so'").prints("libc.so\n");
}

#[test]
fn big_integers_agree_with_num_bigint() {
    let program = "
        for i = 1 to read () do (
          let a = read () in let b = read () in
          print (a + b, a - b, a * b, a < b, a = b, a + b - b = a);
          if b <> 0 then print (a / b, a % b))";
    let edges = [0, 1, 31, 62, 63, 64, 128, 200, 5000].map(|bits| BigInt::from(1) << bits);
    let numbers: Vec<BigInt> =
        edges.iter().flat_map(|edge: &BigInt| [edge - 1, edge.clone(), -edge, -edge - 1]).collect();
    let (mut input, mut expected) = (format!("{}\n", numbers.len().pow(2)), String::new());
    for (a, b) in numbers.iter().flat_map(|a| numbers.iter().map(move |b| (a, b))) {
        input += &format!("{a} {b}\n");
        expected += &format!("({}, {}, {}, {}, {}, true)\n", a + b, a - b, a * b, a < b, a == b);
        if *b != BigInt::ZERO {
            expected += &format!("({}, {})\n", a / b, a % b);
        }
    }
    let folder = built(program, &["--int", "big"]);
    folder.write("input", input);
    for command in ["./p", "L3_GC_STRESS=1 ./p", "L3_GC_STRESS=1 $L3 run p.l3 --int big --engine vm"] {
        folder.shell(&format!("{command} < input")).prints(&expected);
    }
}
