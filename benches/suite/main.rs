//! `make bench`: times the programs in `benches/programs` under L3 and its peers.

mod chart;
mod contestant;
mod program;
mod report;
mod results;

use std::error::Error;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::{Parser, ValueEnum};
use indicatif::{ProgressBar, ProgressStyle};

use contestant::Contestant;
use program::{Program, Size};
use results::Results;

type Outcome<T = ()> = Result<T, Box<dyn Error>>;

/// Times the benchmark programs. A run of all of them rewrites the results in docs/performance.md.
#[derive(Parser)]
#[command(bin_name = "make bench ARGS=")]
struct Args {
    /// The programs to run [default: all]
    programs: Vec<String>,
    /// The contestants to run [default: all]
    #[arg(long, value_delimiter = ',')]
    only: Vec<Contestant>,
    /// How many times to run each; the VM and Lua run once
    #[arg(long, default_value_t = 5, value_parser = clap::value_parser!(u16).range(1..))]
    rounds: u16,
    /// Use the small inputs, to check the outputs quickly
    #[arg(long)]
    small: bool,
    /// `cargo bench` gives this, and `cargo test --all-targets` does not
    #[arg(long, hide = true)]
    bench: bool,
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
    let programs = Program::select(&args.programs, size)?;
    let mut contestants =
        if args.only.is_empty() { Contestant::value_variants().to_vec() } else { args.only.clone() };
    let wanted = contestants.len();
    contestants.retain(|contestant| {
        let is_installed = contestant.version().is_some();
        if !is_installed {
            eprintln!("skipping {contestant}: install the package {}", contestant.package());
        }
        is_installed
    });

    let results = race(&programs, &contestants, args.rounds.into())?;
    let report = report::markdown(&results, args.rounds.into());
    println!("{report}");
    if size == Size::Full && args.programs.is_empty() && args.only.is_empty() {
        if contestants.len() < wanted {
            eprintln!("docs/performance.md now leaves out the contestants that were skipped");
        }
        report::replace_section(&repository("docs/performance.md"), &report)?;
        fs::write(repository("docs/benchmarks.svg"), chart::svg(&results))?;
        eprintln!("wrote docs/performance.md and docs/benchmarks.svg");
    }
    Ok(())
}

/// The contestants take turns on each program, so that a change in the machine's load hits them alike.
fn race(programs: &[Program], contestants: &[Contestant], rounds: usize) -> Outcome<Results> {
    let folder = tempfile::tempdir()?;
    let style = ProgressStyle::with_template("{bar:30} {pos}/{len} {elapsed} {msg}")?;
    let progress = ProgressBar::new((programs.len() * rounds) as u64).with_style(style);
    let mut results = Results::default();
    for program in programs {
        progress.set_message(format!("{}: building", program.name));
        if progress.is_hidden() {
            eprintln!("{}", program.name);
        }
        let mut entries = Vec::new();
        for &contestant in contestants.iter().filter(|contestant| contestant.takes_part(program)) {
            entries.push((contestant, contestant.prepare(program, folder.path())?));
        }
        for round in 0..rounds {
            for (contestant, command) in entries.iter_mut().filter(|entry| round < entry.0.most_rounds()) {
                progress.set_message(format!("{}: {contestant}", program.name));
                let sample = program
                    .run(command)
                    .map_err(|why| format!("{} under {contestant}: {why}", program.name))?;
                results.add(&program.name, *contestant, sample);
            }
            progress.inc(1);
        }
    }
    progress.finish_and_clear();
    Ok(results)
}
