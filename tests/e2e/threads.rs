//! What the scheduler promises, natively and on the VM.

use std::collections::BTreeSet;

use crate::runtime::{built, megabytes, on_both};

/// Runs `body` in as many threads as the input says, each with its own `i` from 1 up.
fn crowd(body: &str) -> String {
    format!(
        "let n = read () in
         let count = ref 0 in
         let rec spawn (i : int) (j : int) : proc =
           if i = j then ({body}) else (spawn i ((i + j) / 2) || spawn ((i + j) / 2 + 1) j) in
         spawn 1 n; !count"
    )
}

fn outcomes(program: &str, seeds: usize) -> BTreeSet<String> {
    let script = format!("for seed in $(seq {seeds}); do echo $(./p --seed $seed); done");
    built(program, &[]).shell(&script).exits(0).stdout.lines().map(str::to_owned).collect()
}

#[test]
fn a_race_shows_all_of_its_outcomes() {
    let seen = outcomes("store {l = 0} l := !l + 2 || l := !l + 5", 200);
    assert!(seen.iter().eq(["{l = 2}", "{l = 5}", "{l = 7}"]), "{seen:?}");
}

#[test]
fn every_interleaving_of_two_short_threads_shows() {
    assert_eq!(outcomes("print 1; print 2; print 3 || print 4; print 5", 400).len(), 10);
}

#[test]
fn the_seed_in_an_error_replays_the_run() {
    let folder = built("(for i = 1 to 50 do print 1 || for i = 1 to 50 do print 2); raise", &[]);
    let script =
        "$P > first 2> error; $P $(grep -o -- '--seed .*' error) > second; cmp first second && wc -l < first";
    for ran in on_both(&folder, script) {
        ran.prints("100\n");
    }
}

#[test]
fn a_deadlock_lists_where_threads_wait() {
    let program =
        "let stuck = fn () =>\n  await false protect skip end in\nstuck () || stuck () || (lock m;\nlock m)";
    for ran in on_both(&built(program, &[]), "$P --seed 5") {
        assert_eq!(
            ran.exits(3).stderr,
            "p.l3:2:3: error: deadlock\n\
             p.l3:2:3: note: 2 threads wait here\n\
             p.l3:4:1: note: a thread waits here\n\
             note: replay this run with --seed 5\n"
        );
    }
}

#[test]
fn an_error_inside_await_keeps_its_output() {
    for ran in on_both(&built("await true protect print 1; print (1 / 0) end", &[]), "$P") {
        assert_eq!(ran.exits(3).says("division by zero").stdout, "1\n");
    }
}

#[test]
fn a_hundred_thousand_threads_wait_at_once_with_their_data() {
    let barrier = "let mine = array(2, i) in
                   await true protect count := !count + 1 end;
                   await !count >= n protect count := !count + mine.(1) end";
    let folder = built(&crowd(barrier), &[]);
    assert!(megabytes(&folder, 100_000, "5000150000\n") < 200);
    folder.shell("echo 100000 | $L3 run p.l3 --engine vm").prints("5000150000\n");
    for ran in on_both(&folder, "echo 300 | L3_GC_STRESS=1 $P") {
        ran.prints("45450\n");
    }
}

#[test]
fn a_hundred_thousand_threads_share_a_lock() {
    for ran in on_both(&built(&crowd("lock m; count := !count + i; unlock m"), &[]), "echo 100000 | $P") {
        ran.prints("5000050000\n");
    }
}

#[test]
fn threads_are_made_one_by_one_while_the_others_sleep() {
    let program = "
        let count = ref 0 in
        let rec spawn (left : int) : proc =
          if left = 0 then skip else (count := !count + 1; (await !count = 100000 protect skip end || spawn (left - 1))) in
        spawn 100000; !count";
    for ran in on_both(&built(program, &[]), "$P") {
        ran.prints("100000\n");
    }
}

#[test]
fn deep_threads_take_turns_and_fork() {
    let program = "
        func down(n: int): int =
          if n = 0 then 0 else
          let mine = array(1, 0) in
          if n % 1000 = 0 then (mine.(0) := n || skip) else mine.(0) := n;
          down(n - 1) + mine.(0)
        let (a, b) = (ref 0, ref 0) in
        (a := down(200000) || b := down(100000)); !a + !b";
    for ran in on_both(&built(program, &[]), "$P") {
        ran.prints("25000150000\n");
    }
}

#[test]
fn endless_forking_is_an_error_and_no_signal() {
    let folder = built("let rec f (n : int) : proc = f (n + 1) || f (n + 2) in f 0", &[]);
    folder.shell("ulimit -v 100000; ./p").exits(3).says("error: out of memory");
    folder.shell("ulimit -v 600000; $L3 run p.l3 --engine vm").exits(3).says("error: out of memory");
}
