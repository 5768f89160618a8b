//! Every measurement, and the method, as Markdown.

use std::fs;

use crate::contestant::Contestant::{Big, Clang, Gcc, Lua, Native, Ocaml, Tuned, Vm};
use crate::job::Duel;
use crate::results::{C, Results, Row};
use crate::{markdown, summary};

/// A title, the number of decimals, and the figure.
struct Column(&'static str, usize, fn(&Row) -> Option<f64>);

const AGAINST_PEERS: &[Column] = &[
    Column("L3 s", 3, |row| row.seconds(Native)),
    Column("clang s", 3, |row| row.seconds(Clang)),
    Column("gcc s", 3, |row| row.seconds(Gcc)),
    Column("gcc `-march=native` s", 3, |row| row.seconds(Tuned)),
    Column("OCaml s", 3, |row| row.seconds(Ocaml)),
    Column("L3 ÷ faster C", 2, |row| row.ratio(Native, C)),
    Column("L3 ÷ OCaml", 2, |row| row.ratio(Native, &[Ocaml])),
];

const MEMORY_AND_ENGINES: &[Column] = &[
    Column("L3 MB", 0, |row| row.megabytes(Native)),
    Column("clang MB", 0, |row| row.megabytes(Clang)),
    Column("OCaml MB", 0, |row| row.megabytes(Ocaml)),
    Column("`--int big` s", 3, |row| row.seconds(Big)),
    Column("big ÷ usual", 2, |row| row.ratio(Big, &[Native])),
    Column("VM s", 3, |row| row.seconds(Vm)),
    Column("Lua s", 3, |row| row.seconds(Lua)),
];

pub fn report(results: &Results, rounds: usize) -> String {
    let size = |bytes| format!("The executable of `fib` is {} KB.", bytes / 1024);
    let sections = [
        summary::targets(results),
        Some(method(rounds)),
        programs(results, AGAINST_PEERS),
        programs(results, MEMORY_AND_ENGINES),
        duels(results),
        results.fib_bytes.map(size),
    ];
    sections.into_iter().flatten().collect::<Vec<_>>().join("\n\n")
}

/// Leaves out the columns that have no figures.
fn programs(results: &Results, columns: &[Column]) -> Option<String> {
    let columns: Vec<_> =
        columns.iter().filter(|column| results.rows.iter().any(|row| column.2(row).is_some())).collect();
    let cells = |row: &Row| {
        let cell = |&&Column(_, decimals, figure): &&Column| {
            figure(row).map(|figure| format!("{figure:.decimals$}")).unwrap_or_default()
        };
        [row.name.clone()].into_iter().chain(columns.iter().map(cell)).collect()
    };
    let head: Vec<_> = ["program"].into_iter().chain(columns.iter().map(|column| column.0)).collect();
    markdown::table(&head, &results.rows.iter().map(cells).collect::<Vec<_>>())
        .filter(|_| !columns.is_empty())
}

fn duels(results: &Results) -> Option<String> {
    let kinds = [
        ("build", &results.fib_build, "`ocamlopt`"),
        ("build", &results.large_builds, "`ocamlopt`"),
        ("build", &results.functions_build, "`ocamlopt`"),
        ("build", &results.growth, "a tenth of the size"),
        ("REPL", &results.repl, "`ocaml`"),
        ("ring of 1,000", &results.ring, "ring of 100, as many hand-overs"),
    ];
    let rows = kinds.into_iter().flat_map(|(task, duels, rival)| {
        duels.iter().map(move |duel @ Duel { name, seconds, against }| {
            let (seconds, against) = (format!("{seconds:.3}"), format!("{against:.3}"));
            vec![
                format!("{task}: {name}"),
                seconds,
                rival.to_owned(),
                against,
                format!("{:.2}", duel.ratio()),
            ]
        })
    });
    markdown::table(&["task", "L3 s", "against", "s", "ratio"], &rows.collect::<Vec<_>>())
}

fn method(rounds: usize) -> String {
    let peers = [(Clang, "clang"), (Gcc, "gcc"), (Ocaml, "OCaml"), (Lua, "Lua")].into_iter();
    let versions = peers.filter_map(|(peer, tool)| Some(format!(", {tool} {}", peer.version()?)));
    let processors = fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let model = processors.lines().find_map(|line| line.strip_prefix("model name")?.split_once(": "));
    format!(
        "Means are geometric. A time is the least CPU time (user and system, with child processes and start-up) of {rounds} interleaved runs,\n\
         or of one for programs on the VM and Lua, every output checked. Memory is that run's resident peak, and never below the runner's own few MB.\n\
         Measured on {} ({}){}.",
        model.map_or("an unnamed processor", |(_, model)| model),
        std::env::consts::ARCH,
        versions.collect::<String>(),
    )
}
