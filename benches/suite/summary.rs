//! The figures that sum the results up: all of them beside their targets, and the README's headlines.

use crate::contestant::Contestant::{Big, Lua, Native, Ocaml, Tuned, Vm};
use crate::markdown;
use crate::program::Group::{Kernels, Large};
use crate::program::REWRITTEN;
use crate::results::{C, PEERS, Results, Row};
use crate::spread::Spread;

/// The most that a mean may be, and the most that any one ratio may.
#[derive(Clone, Copy)]
enum Target {
    None,
    Mean(f64),
    Each(f64),
    Both(f64, f64),
}

impl Target {
    fn judge(self, spread: &Spread) -> [String; 2] {
        let (text, is_met) = match self {
            Self::None => return Default::default(),
            Self::Mean(mean) => (format!("{mean}"), spread.mean <= mean),
            Self::Each(most) => (format!("none above {most}"), spread.most <= most),
            Self::Both(mean, most) => {
                (format!("{mean}; none above {most}"), spread.mean <= mean && spread.most <= most)
            }
        };
        [text, if is_met { "yes" } else { "no" }.to_owned()]
    }
}

fn figures(results: &Results) -> Vec<(&'static str, Option<Spread>, Target)> {
    use Target::{Both, Each, Mean};
    let all = |figure: fn(&Row) -> Option<f64>| results.spread(&[Kernels, Large], figure);
    let duels = Spread::of_duels;
    vec![
        ("OCaml, large programs", results.against(Large, &[Ocaml]), Both(0.5, 0.85)),
        ("the faster C, large programs that have a C twin", results.against(Large, C), Both(1.4, 1.8)),
        ("C with `-march=native`, the same programs", results.against(Large, &[Tuned]), Target::None),
        ("the fastest of clang, gcc and OCaml, kernels", results.against(Kernels, PEERS), Both(0.7, 1.4)),
        ("OCaml, kernels", results.against(Kernels, &[Ocaml]), Target::None),
        ("the faster C, kernels", results.against(Kernels, C), Target::None),
        ("C with `-march=native`, kernels", results.against(Kernels, &[Tuned]), Target::None),
        ("`life`, when it is written with the library", rewritten(results), Mean(1.05)),
        ("itself, under `--int big`, all programs", all(|row| row.ratio(Big, &[Native])), Mean(1.2)),
        ("peak memory: 1.5 times OCaml's plus 8 MB, all programs", all(Row::memory_share), Each(1.0)),
        ("`ocamlopt`, to build the large programs", duels(&results.large_builds), Mean(1.0)),
        ("`ocamlopt`, to build many small functions", duels(&results.functions_build), Mean(1.5)),
        ("`ocamlopt`, to build `fib`", duels(&results.fib_build), Target::None),
        ("a tenth of the size, to build nested closures and a list", duels(&results.growth), Each(10.0)),
        ("OCaml's top level, `fib` in the REPL", duels(&results.repl), Mean(8.0)),
        ("a ring of 100 threads, a hand-over in a ring of 1,000", duels(&results.ring), Each(2.0)),
        ("native code, on the VM", all(|row| row.ratio(Vm, &[Native])), Target::None),
        ("Lua, on the VM", all(|row| row.ratio(Vm, &[Lua])), Target::None),
    ]
}

fn rewritten(results: &Results) -> Option<Spread> {
    let seconds = |name| results.rows.iter().find(|row| row.name == name)?.seconds(Native);
    Spread::of([(REWRITTEN.0, seconds(REWRITTEN.0)? / seconds(REWRITTEN.1)?)].into_iter())
}

pub fn targets(results: &Results) -> Option<String> {
    let row = |(what, spread, target): (&str, Option<Spread>, Target)| {
        let spread = spread?;
        let cells =
            [what.to_owned(), spread.count.to_string(), format!("{:.2}", spread.mean), spread.range()];
        Some(cells.into_iter().chain(target.judge(&spread)).collect())
    };
    let rows: Vec<_> = figures(results).into_iter().filter_map(row).collect();
    markdown::table(&["L3's time over", "cases", "mean", "range (worst)", "target", "met"], &rows)
}

pub fn headlines(results: &Results) -> Option<String> {
    let row = |(group, name)| {
        let cell = |peers: &[_]| {
            let spread = results.against(group, peers)?;
            Some(format!("**{:.2}** over {} programs; {}", spread.mean, spread.count, spread.range()))
        };
        Some(vec![String::from(name), cell(C)?, cell(&[Ocaml])?])
    };
    let rows: Vec<_> =
        [(Kernels, "kernels"), (Large, "large programs")].into_iter().filter_map(row).collect();
    markdown::table(
        &["L3's time over", "C: the faster of `clang -O2` and `gcc -O3`", "OCaml: `ocamlopt`"],
        &rows,
    )
}
