//! `make bench`: times L3 against its peers, and writes the results into the docs.

mod chart;
mod contestant;
mod generated;
mod job;
mod markdown;
mod measure;
mod program;
mod results;
mod spread;
mod summary;
mod tables;

use std::error::Error;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::{Parser, ValueEnum};
use indicatif::{ProgressBar, ProgressStyle};

use contestant::Contestant;
use job::Track;
use measure::Bench;
use program::{Group, Program, Size};
use results::Results;

type Outcome<T = ()> = Result<T, Box<dyn Error>>;

const PARTS: [&str; 7] = ["kernels", "large", "probes", "builds", "growth", "repl", "ring"];

/// Times the benchmarks. A run of them all rewrites the results in docs/performance.md and README.md.
#[derive(Parser)]
#[command(bin_name = "make bench ARGS=")]
struct Args {
    /// Programs, or the parts kernels, large, probes, builds, growth, repl and ring [default: all]
    names: Vec<String>,
    /// The contestants that run the programs [default: all]
    #[arg(long, value_delimiter = ',')]
    only: Vec<Contestant>,
    /// How many times to run each; programs on the VM and Lua run once
    #[arg(long, default_value_t = 3, value_parser = clap::value_parser!(u16).range(1..))]
    rounds: u16,
    /// Use the small inputs, to check the outputs quickly
    #[arg(long)]
    small: bool,
    /// `cargo bench` gives this, and `cargo test --all-targets` does not
    #[arg(long, hide = true)]
    bench: bool,
}

impl Args {
    fn wants(&self, name: &str) -> bool {
        self.names.is_empty() || self.names.iter().any(|own| own == name)
    }

    fn wants_program(&self, program: &Program) -> bool {
        let part = match program.group {
            Group::Kernels => "kernels",
            Group::Large | Group::Rewritten => "large",
            Group::Probes => "probes",
        };
        self.wants(&program.name) || self.wants(part)
    }
}

fn main() -> ExitCode {
    match run(&Args::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

fn run(args: &Args) -> Outcome {
    let size = if args.small || !args.bench { Size::Small } else { Size::Full };
    let results = measure(args, size)?;
    let report = tables::report(&results, args.rounds.into());
    let headlines = summary::headlines(&results).unwrap_or_default();
    println!("{report}\n\n{headlines}");
    if size == Size::Full && args.names.is_empty() && args.only.is_empty() {
        markdown::replace_section("docs/performance.md", &report)?;
        markdown::replace_section("README.md", &headlines)?;
        fs::write(repository("docs/benchmarks.svg"), chart::svg(&results))?;
        eprintln!("wrote docs/performance.md, docs/benchmarks.svg and README.md");
    }
    Ok(())
}

fn measure(args: &Args, size: Size) -> Outcome<Results> {
    let programs = Program::all(size)?;
    let is_known = |name: &str| PARTS.contains(&name) || programs.iter().any(|program| program.name == name);
    if let Some(unknown) = args.names.iter().find(|name| !is_known(name)) {
        return Err(format!("`{unknown}` is in no inputs.tsv, and is none of {}", PARTS.join(", ")).into());
    }
    let mut contestants =
        if args.only.is_empty() { Contestant::value_variants().to_vec() } else { args.only.clone() };
    contestants.retain(|&contestant| is_installed(contestant));

    let folder = tempfile::tempdir()?;
    let progress = ProgressBar::no_length().with_style(ProgressStyle::with_template("{elapsed} {msg}")?);
    let bench = Bench { track: Track { rounds: args.rounds.into(), progress }, size, folder: folder.path() };
    let mut results = Results::default();
    for program in programs.iter().filter(|program| args.wants_program(program)) {
        results.rows.push(bench.program(program, &contestants)?);
    }
    if args.wants("builds") && is_installed(Contestant::Ocaml) {
        bench.builds(&programs, &mut results)?;
    }
    if args.wants("growth") {
        results.growth = bench.growth()?;
    }
    if args.wants("repl") && is_installed(Contestant::Ocaml) {
        results.repl = bench.repl()?;
    }
    if args.wants("ring") {
        results.ring = bench.ring()?;
    }
    Ok(results)
}

fn is_installed(contestant: Contestant) -> bool {
    let is_installed = contestant.version().is_some();
    if !is_installed {
        eprintln!("leaving out what needs the package {}", contestant.package());
    }
    is_installed
}
