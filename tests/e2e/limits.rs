//! Programs past a limit are refused clearly, under a cap on memory, and those well inside are accepted.

use crate::support::{Folder, Ran};

fn check(program: String) -> Ran {
    Folder::with("big.l3", program).shell("ulimit -v 2097152; $L3 check big.l3")
}

fn numbered(count: usize, line: impl Fn(usize) -> String) -> String {
    (1..=count).map(line).collect()
}

#[test]
fn nesting() {
    let nested =
        |depth: usize, open: &str, close: &str| format!("{}1{}", open.repeat(depth), close.repeat(depth));
    check(nested(10_000, "(", ")")).prints("int\n");
    for (open, close) in [("(", ")"), ("[", ""), ("ref ", ""), ("fn x => ", ""), ("if true then ", " else 1")]
    {
        check(nested(50_000, open, close)).exits(1).says("big.l3:1:").says("the limit is 10,000 levels");
    }
}

#[test]
fn chains() {
    check("1 :: ".repeat(100_000) + "nil").prints("int list\n");
    check("1+".repeat(400_001) + "1").exits(1).says("the limit is 400,000 links");
}

#[test]
fn many_functions_on_one_line() {
    let functions = numbered(20_000, |n| format!("func f{n}(x) = f{}(x); ", n + 1));
    check(functions + "func f20001(x) = x + 1; f1(0)").prints("int\n");
}

#[test]
fn file_size() {
    check(" ".repeat((32 << 20) + 1)).exits(1).says("the limit is 32 MiB");
}

#[test]
fn types_that_double() {
    let pairs = numbered(40, |n| format!("let a{n} = (a{0}, a{0}) in\n", n - 1));
    check(format!("let a0 = 1 in\n{pairs}0"))
        .exits(1)
        .says("big.l3:20:")
        .says("the limit is 1,000,000 parts");

    let abbreviations = numbered(40, |n| format!("type t{n} = t{0} * t{0}\n", n - 1));
    check(format!("type t0 = int\n{abbreviations}")).exits(1).says("the limit is 1,000,000 parts");

    // Here no type is large until the unknowns are solved.
    let parameters = numbered(40, |n| format!("x{n} "));
    let equations = numbered(40, |n| format!("print [x{n}, (x{0}, x{0})];\n", n - 1));
    check(format!("fn x0 {parameters}=> {equations}")).exits(1).says("the limit is 1,000,000 parts");
}

#[test]
fn patterns_that_branch_at_every_column() {
    let half = 40;
    let arm = |n: usize| {
        let columns = (0..2 * half).map(|column| if column % half == n - 1 { "true" } else { "_" });
        format!("| ({}) => 1\n", columns.collect::<Vec<_>>().join(", "))
    };
    check(format!("fn p => case p of\n{}| _ => 0", numbered(half, arm))).exits(0);
}

#[test]
fn instances_that_double() {
    let functions = |lines| {
        let line = |n| format!("let f{n} = fn x => (f{0} [x]; f{0} (just x)) in\n", n - 1);
        format!("let f0 = fn x => skip in\n{}f{lines} 1", numbered(lines, line))
    };
    check(functions(10)).prints("unit\n");
    let folder = Folder::with("big.l3", functions(30));
    for command in ["check", "build", "run --engine big"] {
        let ran = folder.shell(&format!("ulimit -v 2097152; $L3 {command} big.l3"));
        ran.exits(1).says("big.l3:").says("the limit is 100,000 instances");
    }

    let datatypes =
        numbered(30, |n| format!("datatype 'a t{n} = A{n} of 'a list t{0} * 'a ref t{0} | B{n}\n", n - 1));
    check(format!("datatype 'a t0 = A0\n{datatypes}let b : int t30 = B30 in 0"))
        .exits(1)
        .says("big.l3:32:")
        .says("100,000 instances");

    let pairs = numbered(30, |n| format!("let f{n} = fn x => f{} (x, x) in\n", n - 1));
    check(format!("let f0 = fn x => 0 in\n{pairs}f30 1")).exits(1).says("the limit is 1,000,000 parts");
}

#[test]
fn instances_that_are_large() {
    let uses = numbered(2_000, |n| format!("do f {{a{n} = 1}} return skip;\n"));
    check(format!("let f = fn x => [{}x] in\n{uses}0", "x, ".repeat(3_000))).exits(1).says("5,000,000 parts");
}

#[test]
fn each_case_has_its_own_budget() {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut table = |arms: usize, columns: usize, tests: &[&str]| {
        let mut cell = || if rng.u8(..4) == 0 { rng.choice(tests).unwrap() } else { "_" };
        let rows = (0..arms)
            .map(|_| format!("({}) => 1 | ", Vec::from_iter((0..columns).map(|_| cell())).join(", ")));
        format!("let f = fn p => case p of {}_ => 0 in\n", rows.collect::<String>())
    };
    let tables = (0..6).map(|_| table(18, 36, &["true", "false"]) + &table(60, 16, &["0", "1", "2", "3"]));
    check(tables.collect::<String>() + "0").prints("int\n");
}

#[test]
fn nothing_walks_a_type_that_doubles() {
    let datatypes = numbered(30, |n| {
        format!("datatype 'a t{n} = A{n} of 'a list t{0} | B{n} of 'a maybe t{0} | N{n}\n", n - 1)
    });
    check(format!("datatype 'a t0 = A0 of 'a\n{datatypes}(N30 : int t30) = N30"))
        .exits(1)
        .says("100,000 instances");

    let pairs = numbered(40, |n| format!("type t{n} = t{0} * t{0}\n", n - 1));
    check(format!("type t0 = {{a: int}}\n{pairs}func x : t40 = raise\n1")).exits(1).says("1,000,000 parts");
    check(format!("type 'a two = 'a * 'a\n(raise : {{a: int}}{})", " two".repeat(40)))
        .exits(1)
        .says("1,000,000 parts");
}
