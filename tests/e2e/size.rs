//! Programs as long as a generator would write go through every stage.
//!
//! The tests assert results, not times. `L3_SIZE=100000 cargo test --release size -- --nocapture` runs
//! the full length and prints how long each command took.

use std::time::Instant;

use crate::support::Folder;

fn length() -> usize {
    std::env::var("L3_SIZE").map_or(10_000, |text| text.parse().unwrap())
}

/// Each program reads its first number, 1, so that the optimiser cannot fold it all away.
fn goes_through_every_stage(name: &str, program: String, expected: usize) {
    let folder = Folder::with("long.l3", program);
    let expected = format!("{expected}\n");
    let commands = [
        ("check long.l3", "int\n"),
        ("run --engine vm long.l3", &expected),
        ("build long.l3 && ./long", &expected),
        ("fmt long.l3", ""),
        ("run --engine vm long.l3", &expected),
    ];
    for (command, output) in commands {
        let start = Instant::now();
        folder.shell(&format!("exec <<< 1; $L3 {command}")).prints(output);
        println!("{name}: {command}: {:.2?}", start.elapsed());
    }
}

#[test]
fn lets() {
    let lets: String = (1..length()).map(|n| format!("let x{n} = x{} + 1 in\n", n - 1)).collect();
    goes_through_every_stage("lets", format!("let x0 = read () in\n{lets}x{}", length() - 1), length());
}

#[test]
fn statements() {
    let statements = "r := !r + 1;\n".repeat(length());
    goes_through_every_stage("statements", format!("let r = ref (read ()) in\n{statements}!r"), length() + 1);
}

#[test]
fn list() {
    let items: String = (0..length()).map(|n| format!(", {}", n % 2 * 2)).collect();
    let sum = "let rec sum xs total = case xs of [] => total | x :: rest => sum rest (total + x) in";
    goes_through_every_stage("list", format!("{sum}\nsum [read (){items}] 0"), length() / 2 * 2 + 1);
}

#[test]
fn sum() {
    goes_through_every_stage("sum", format!("let x = read () in x{}", " + x".repeat(length())), length() + 1);
}

#[test]
fn else_if_chain() {
    let arms = length() / 20;
    let chain: String = (1..=arms).map(|n| format!("if x = {n} then {} else\n", n * n)).collect();
    goes_through_every_stage("else if", format!("let x = read () * {arms} in\n{chain}0"), arms * arms);
}
