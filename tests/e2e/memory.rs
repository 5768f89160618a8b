//! Running out of memory: under a container's limit, which kills, and under `ulimit`, which refuses.

use std::process::{Command, Stdio};

use crate::runtime::built;
use crate::support::{Folder, L3, Ran};
use crate::watched::{FullStream, peak_megabytes, wait_until_idle};

/// Programs that never stop taking memory, each in another way. They go wrong on their last line.
const RUNAWAYS: [(&str, &str); 7] = [
    ("stack and heap", "let rec f xs = 1 + f (array(100, 0) :: xs) + length (hd xs) in f []"),
    ("stack", "let rec f (xs : int list) : int = f xs + hd xs in f [1]"),
    ("threads", "let rec f (n : int) : proc = f (n + 1) || f (n + 2) in f 0"),
    ("strings", "let rec f (s : string) : int = if s = \"\" then 0 else f (s ^ s) in f \"x\""),
    ("text", "let rec f s n = if n = 0 then s else f (s ^ s) (n - 1) in print (array(9999, f \"x\" 20))"),
    ("held output", "await true protect while true do print \"LONG\" end"),
    (
        "undo log",
        "let a = array(11000000, true) in await true protect for i = 1 to 11999999 do a.(i) := false end",
    ),
];

fn runaway(program: &str) -> Folder {
    built(&format!("print 1;\n{}", program.replace("LONG", &"x".repeat(9999))), &[])
}

#[track_caller]
fn assert_reported(ran: &Ran, what: &str) {
    // The code that prints an array belongs to its type, and so to no one line.
    let place = if what.starts_with("text") { "p.l3:" } else { "p.l3:2:" };
    let is_right = ran.status == Some(3)
        && ran.stdout.starts_with("1\n")
        && ran.stderr.starts_with(place)
        && ["error: out of memory", "error: stack overflow"].iter().any(|cause| ran.stderr.contains(cause));
    assert!(is_right, "{what}: {:?}, {:?}", ran.status, ran.stderr);
}

/// Runs `p.l3` as in a container, and checks that it fails in good order without passing the limit.
fn stays_within(megabytes: usize, folder: &Folder, engine: &str, what: &str) {
    let mut command = Command::new(if engine == "native" { folder.path("p") } else { L3.into() });
    if engine != "native" {
        command.args(["run", "p.l3", "--engine", engine]);
    }
    // The report cannot be written yet, which keeps the process there to be measured.
    let (stderr, their_stderr) = FullStream::new();
    command.current_dir(folder.path("")).env("L3_MEMORY_MB", megabytes.to_string()).stdin(Stdio::null());
    command.stdout(std::fs::File::create(folder.path("output")).unwrap()).stderr(their_stderr);
    let mut child = command.spawn().unwrap();
    drop(command);
    wait_until_idle(&child);
    let peak = peak_megabytes(&child);
    let stderr = stderr.drain();
    let ran = Ran { status: child.wait().unwrap().code(), stdout: folder.read("output"), stderr };
    assert_reported(&ran, &format!("{what}, {engine}"));
    assert!(peak < megabytes, "{what}, {engine}: {peak} MB");
}

#[test]
fn a_runaway_program_stops_within_a_containers_limit() {
    for (what, program) in RUNAWAYS {
        let folder = runaway(program);
        stays_within(32, &folder, "native", what);
        stays_within(128, &folder, "vm", what);
    }
}

#[test]
fn stack_and_heap_can_each_have_most_of_the_budget_in_turn() {
    let program = "
        func down(n: int, xs: int list): int = if n = 0 then 0 else down(n - 1, xs) + hd xs
        print (down(read (), [read ()]));
        let n = read () in print ((array(n, 1)).(n - 1) + length (array(n / 9, 1)))";
    let folder = built(program, &["-O0"]);
    folder.shell("echo 1000000 1 9000000 | L3_MEMORY_MB=128 ./p").prints("1000000\n1000001\n");
    folder.shell("echo 1000000 1 9000000 | L3_MEMORY_MB=64 ./p").exits(3);
}

/// The least `ulimit -v`, in megabytes, under which the system can load `l3` and its libraries.
fn least_addresses() -> usize {
    let folder = Folder::new();
    let fails_to_load = |megabytes: &usize| {
        let ran = folder.shell(&format!("ulimit -v {}; $L3 --version", megabytes << 10));
        !matches!(ran.status, Some(0 | 3))
    };
    (0..1024).collect::<Vec<usize>>().partition_point(fails_to_load)
}

fn with_addresses(folder: &Folder, megabytes: usize, command: &str) -> Ran {
    folder.shell(&format!("ulimit -v {}; {command}", megabytes << 10))
}

#[test]
fn a_runaway_program_stops_in_good_order_under_ulimit() {
    let least = least_addresses();
    for (what, program) in RUNAWAYS {
        let folder = runaway(program);
        assert_reported(&with_addresses(&folder, 48, "./p"), what);
        assert_reported(&folder.shell("ulimit -d 48000; ./p"), what);
        assert_reported(&with_addresses(&folder, least + 40, "$L3 run p.l3 --engine vm"), what);
    }
}

#[test]
fn large_integers_run_out_of_memory_in_good_order() {
    let program = "print 1;
        let rec f n = f (n * n) in await true protect print 2; f 18446744073709551616 end";
    let folder = built(program, &["--int", "big"]);
    let on_vm = with_addresses(&folder, least_addresses() + 24, "$L3 run p.l3 --int big --engine vm");
    for ran in [with_addresses(&folder, 40, "./p"), folder.shell("L3_MEMORY_MB=24 ./p"), on_vm] {
        assert_reported(&ran, "squaring");
        assert_eq!(ran.stdout, "1\n2\n");
    }
}

#[test]
fn a_word_that_never_ends_is_out_of_memory() {
    let folder = built("print 1;\nread ()", &[]);
    for command in ["./p", "$L3 run p.l3 --engine vm"] {
        assert_reported(&folder.shell(&format!("L3_MEMORY_MB=16 {command} < /dev/zero")), command);
    }
}

/// As the limit rises, what fails is the start, then the stack's growth, the passes, LLVM and the linker's thread.
#[test]
fn the_compiler_ends_in_good_order_wherever_memory_runs_out() {
    let folder = Folder::with("p.l3", format!("{}read (){}", "(1 + ".repeat(600), ")".repeat(600)));
    let least = least_addresses();
    let builds = |megabytes: &usize| {
        let ran = with_addresses(&folder, *megabytes, "TMPDIR=. $L3 build p.l3");
        ran.status == Some(0) || {
            ran.exits(3).says("error: out of memory");
            false
        }
    };
    assert!((least..least + 200).find(builds).is_some_and(|enough| enough > least));
    folder.shell("ls -A").prints("p\np.l3\n");
}

#[test]
fn a_small_stack_limit_changes_nothing() {
    let folder = Folder::with("p.l3", format!("{}1{}", "(1 + ".repeat(2000), ")".repeat(2000)));
    for engine in crate::support::ENGINES {
        folder.shell(&format!("ulimit -S -s 128; $L3 run p.l3 --engine {engine}")).prints("2001\n");
    }
}

#[test]
fn the_rules_obey_the_same_budget() {
    let least = least_addresses();
    for (what, program) in RUNAWAYS {
        let folder = runaway(program);
        for engine in ["big", "small"].into_iter().filter(|&engine| (engine, what) != ("big", "threads")) {
            stays_within(128, &folder, engine, what);
            assert_reported(
                &with_addresses(&folder, least + 24, &format!("$L3 run p.l3 --engine {engine}")),
                what,
            );
        }
    }
}

#[test]
fn the_prompt_goes_on_after_running_out_of_memory() {
    let inputs = "let rec f xs = f (array(9999, 0) :: xs) in f [] + 1\narray(10000000, 0)\n6 * 7\n";
    let ran = Folder::with("inputs", inputs).shell("L3_MEMORY_MB=64 $L3 repl < inputs").exits(0);
    assert!(ran.stderr.matches("error: out of memory").count() == 2 && ran.stdout.contains("42"), "{ran:?}");
}
