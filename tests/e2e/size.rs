//! Programs as long as a generator would write go through every stage.
//!
//! The tests assert results, not times. LLVM takes long over so much code, so `build` gets a fiftieth
//! of the length. `L3_SIZE=100000 cargo test --release --test e2e size -- --nocapture` gives every
//! command that length, and prints how long each took.

use std::time::Instant;

use crate::support::Folder;

const LENGTH: usize = 100_000;

/// `program` gives the text and the result for a length. Each program reads its first number, 1, so that
/// the optimiser cannot fold it all away.
fn goes_through_every_stage(name: &str, program: fn(usize) -> (String, usize)) {
    let chosen: Option<usize> = std::env::var("L3_SIZE").ok().map(|text| text.parse().unwrap());
    let run = |folder: &Folder, command: &str, output: &str| {
        let start = Instant::now();
        folder.shell(&format!("exec <<< 1; $L3 {command}")).prints(output);
        println!("{name}: {command}: {:.2?}", start.elapsed());
    };

    let (text, result) = program(chosen.unwrap_or(LENGTH));
    let folder = Folder::with("long.l3", text);
    run(&folder, "check long.l3", "int\n");
    run(&folder, "fmt long.l3", "");
    run(&folder, "run --engine vm long.l3", &format!("{result}\n"));

    let (text, result) = program(chosen.unwrap_or(LENGTH / 50));
    run(&Folder::with("long.l3", text), "build long.l3 && ./long", &format!("{result}\n"));
}

#[test]
fn lets() {
    goes_through_every_stage("lets", |length| {
        let lets: String = (1..=length).map(|n| format!("let x{n} = x{} + 1 in\n", n - 1)).collect();
        (format!("let x0 = read () in\n{lets}x{length}"), length + 1)
    });
}

#[test]
fn statements() {
    goes_through_every_stage("statements", |length| {
        (format!("let r = ref (read ()) in\n{}!r", "r := !r + 1;\n".repeat(length)), length + 1)
    });
}

#[test]
fn list() {
    goes_through_every_stage("list", |length| {
        let items: String = (1..=length).map(|n| format!(", {n}")).collect();
        let sum = "let rec sum xs total = case xs of [] => total | x :: rest => sum rest (total + x) in";
        (format!("{sum}\nsum [read (){items}] 0"), length * (length + 1) / 2 + 1)
    });
}

#[test]
fn sum() {
    goes_through_every_stage("sum", |length| {
        (format!("let x = read () in x{}", " + x".repeat(length)), length + 1)
    });
}

#[test]
fn else_if_chain() {
    goes_through_every_stage("else if", |length| {
        let arms = length / 20;
        let chain: String = (1..=arms).map(|n| format!("if x = {n} then {} else\n", n * n)).collect();
        (format!("let x = read () * {arms} in\n{chain}0"), arms * arms)
    });
}

#[test]
fn functions() {
    goes_through_every_stage("functions", |length| {
        let count = length / 25;
        let function =
            |n| format!("func f{n}(x) = if x > 0 then f{}(x) + 1 else f{}(x - 1) * {n}\n", n - 1, n / 2);
        let functions: String = (1..=count).map(function).collect();
        (format!("func f0(x) = x\n{functions}f{count}(read ())"), count + 1)
    });
}

#[test]
fn one_long_function() {
    goes_through_every_stage("one long function", |length| {
        let lines = length / 25;
        let body = "  if !r % 2 = 0 then r := !r + x else s := !r :: !s;\n".repeat(lines);
        let function = format!("func f(x) = let r = ref 0 in let s = ref [0] in\n{body}  !r + hd !s");
        (format!("{function}\nf(2 * read ()) + f(1)"), 2 * lines + 2)
    });
}

#[test]
fn nested_closures() {
    goes_through_every_stage("nested closures", |length| {
        let depth = length / 50;
        let parameters: String = (1..=depth).map(|n| format!("fn x{n} => calls := !calls + 1;\n")).collect();
        let sum: String = (1..=depth).map(|n| format!(" + x{n}")).collect();
        let call = format!("!f{}", " one".repeat(depth));
        (
            format!(
                "let calls = ref 0 in let one = read () in\nlet f = ref ({parameters}!calls{sum}) in {call}"
            ),
            2 * depth,
        )
    });
}

/// Each level has a recursive function of its own, and a closure that needs little from outside.
#[test]
fn nested_closures_with_local_functions() {
    goes_through_every_stage("nested closures with local functions", |length| {
        let depth = (length / 500).max(140);
        let level = |n| {
            format!(
                "fn x{n} => let rec f{n} k = if k < 1 then x{n} else f{n} (k - 1) in \
                 last := (fn () => f1 x{n}); "
            )
        };
        let levels: String = (1..=depth).map(level).collect();
        let sum: String = (1..=depth).map(|n| format!(" + f{n} x{n}")).collect();
        let start = "let last = ref (fn () => 0) in let one = read () in";
        (format!("{start} let f = ref ({levels}!last (){sum}) in !f{}", " one".repeat(depth)), depth + 1)
    });
}

#[test]
fn mutually_recursive_functions() {
    goes_through_every_stage("mutual recursion", |length| {
        let count = length / 50;
        let function = |n| {
            format!(
                "func f{n}(x) = if x < 1 then 1 else f{}(x - 1) + f{}(x - 2)\n",
                (n + 1) % count,
                (n * 7 + 3) % count
            )
        };
        (format!("{}f0(read ())", (0..count).map(function).collect::<String>()), 2)
    });
}
