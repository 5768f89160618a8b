//! The results as Markdown.

use std::fs;
use std::path::Path;

use crate::Outcome;
use crate::contestant::Contestant::{Big, C, Lua, Native, Ocaml, Vm};
use crate::results::{Results, Row};

const BEGIN: &str = "<!-- `make bench` writes from here… -->";
const END: &str = "<!-- …to here. -->";

#[derive(Clone, Copy, PartialEq)]
enum Unit {
    Seconds,
    Megabytes,
    Ratio,
}

struct Column(&'static str, Unit, fn(&Row) -> Option<f64>);

const AGAINST_PEERS: &[Column] = &[
    Column("L3 s", Unit::Seconds, |row| row.seconds(Native)),
    Column("C s", Unit::Seconds, |row| row.seconds(C)),
    Column("OCaml s", Unit::Seconds, |row| row.seconds(Ocaml)),
    Column("L3 ÷ faster", Unit::Ratio, |row| row.against_peers(Native)),
    Column("L3 MB", Unit::Megabytes, |row| row.megabytes(Native)),
    Column("C MB", Unit::Megabytes, |row| row.megabytes(C)),
    Column("OCaml MB", Unit::Megabytes, |row| row.megabytes(Ocaml)),
];

const OTHER_ENGINES: &[Column] = &[
    Column("VM s", Unit::Seconds, |row| row.seconds(Vm)),
    Column("VM ÷ native", Unit::Ratio, |row| row.ratio(Vm, Native)),
    Column("Lua s", Unit::Seconds, |row| row.seconds(Lua)),
    Column("VM ÷ Lua", Unit::Ratio, |row| row.ratio(Vm, Lua)),
    Column("`--int big` s", Unit::Seconds, |row| row.seconds(Big)),
    Column("big ÷ usual", Unit::Ratio, |row| row.ratio(Big, Native)),
];

pub fn markdown(results: &Results, rounds: usize) -> String {
    let tables = [AGAINST_PEERS, OTHER_ENGINES].into_iter().filter_map(|columns| table(results, columns));
    tables.chain([method(results, rounds)]).collect::<Vec<_>>().join("\n\n")
}

/// Leaves out the columns that have no figures.
fn table(results: &Results, columns: &[Column]) -> Option<String> {
    let columns: Vec<_> =
        columns.iter().filter(|column| results.geometric_mean(column.2).is_some()).collect();
    let line = |first: &str, cell: &dyn Fn(&Column) -> String| {
        let cells =
            columns.iter().map(|column| format!(" {:>1$} |", cell(column), column.0.chars().count().max(6)));
        format!("| {first:<14} |{}", cells.collect::<String>())
    };
    let mut lines = vec![line("program", &|column| column.0.to_owned()), line("---", &|_| "--:".to_owned())];
    lines.extend(results.0.iter().map(|(name, row)| line(name, &|column| show(column.2(row), column.1))));
    lines.push(line("geometric mean", &|column| {
        show(results.geometric_mean(column.2).filter(|_| column.1 == Unit::Ratio), column.1)
    }));
    (!columns.is_empty()).then(|| lines.join("\n"))
}

fn show(figure: Option<f64>, unit: Unit) -> String {
    let decimals = match unit {
        Unit::Seconds => 3,
        Unit::Ratio => 2,
        Unit::Megabytes => 0,
    };
    figure.map(|figure| format!("{figure:.decimals$}")).unwrap_or_default()
}

fn method(results: &Results, rounds: usize) -> String {
    let peers = [(C, "clang"), (Ocaml, "OCaml"), (Lua, "Lua")].into_iter();
    let versions = peers
        .filter(|&(peer, _)| results.geometric_mean(|row| row.seconds(peer)).is_some())
        .filter_map(|(peer, tool)| Some(format!(", {tool} {}", peer.version()?)));
    let processors = fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let model = processors.lines().find_map(|line| line.strip_prefix("model name")?.split_once(": "));
    format!(
        "Wall-clock seconds and peak resident memory, as medians of {rounds} interleaved runs ({} for the VM and Lua),\n\
         every output checked. No memory figure is below the runner's own few MB.\n\
         Measured on {} ({}){}.",
        rounds.min(Vm.most_rounds()),
        model.map_or("an unnamed processor", |(_, model)| model),
        std::env::consts::ARCH,
        versions.collect::<String>(),
    )
}

pub fn replace_section(page: &Path, report: &str) -> Outcome {
    let text = fs::read_to_string(page)?;
    let parts = text.split_once(BEGIN).and_then(|(before, rest)| Some((before, rest.split_once(END)?.1)));
    let (before, after) = parts.ok_or(format!("{} lacks the lines `{BEGIN}` and `{END}`", page.display()))?;
    Ok(fs::write(page, format!("{before}{BEGIN}\n\n{report}\n\n{END}{after}"))?)
}
