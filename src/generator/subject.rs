//! A generated program once it is checked, and what each engine makes of it.

use std::time::Duration;

use assert_cmd::Command;

use super::sample::Sample;
use crate::dialect::Dialect;
use crate::execution::{Console, Stop, Streams};
use crate::generator::theorems::{self, Engine, Reduction};
use crate::level::Level;
use crate::runtime::heap::Pace;
use crate::source::Source;
use crate::types::tree::Program;
use crate::{link, llvm, pipeline, types, vm};

/// A program that needs more steps than this is taken to be endless.
pub const BUDGET: u64 = 60_000;
const MOST_STATES: usize = 20_000;

pub struct Subject {
    source: Source,
    pub program: Program,
    pub input: String,
    pub seed: u64,
}

/// What can be seen of a run.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Run {
    pub output: String,
    /// The report of a run-time error, with its place.
    pub error: Option<String>,
}

/// Runs a compiled program with a seed for its scheduler.
pub type Runner<'a> = Box<dyn Fn(Pace, u64) -> Run + 'a>;

impl Subject {
    pub fn new(sample: &Sample, seed: u64) -> Result<Self, String> {
        Self::from_text(sample.text(), sample.dialect, &sample.input, seed)
    }

    /// Gives the checker's messages if the program is rejected.
    pub fn from_text(text: String, dialect: Dialect, input: &str, seed: u64) -> Result<Self, String> {
        let source = Source::new("generated.l3", text);
        let analysis = types::analyse(&source, dialect, &[]);
        if analysis.is_rejected() {
            return Err(analysis
                .diagnostics
                .iter()
                .map(|diagnostic| diagnostic.render(&source, false))
                .collect());
        }
        Ok(Self { source, program: analysis.program, input: input.to_owned(), seed })
    }

    /// Every outcome, unless there are too many states.
    pub fn outcomes(&self, reduction: Reduction) -> Option<Vec<String>> {
        theorems::outcomes(&self.program, &self.input, reduction, MOST_STATES)
    }

    /// A run by the rules, unless it takes more than about `budget` steps.
    pub fn by_rules(&self, engine: Engine, seed: u64, budget: u64) -> Option<Run> {
        self.watch(|console| theorems::run_within(engine, &self.program, seed, console, budget))
    }

    pub fn on_vm(&self, level: Level) -> Runner<'_> {
        let bytecode = pipeline::to_bytecode(&self.program, level);
        Box::new(move |pace, seed| {
            self.watch(|console| Some(vm::run(&bytecode, seed, pace, console))).unwrap()
        })
    }

    pub fn natively(&self, level: Level) -> Runner<'_> {
        // DWARF changes the code that is written, and LLVM verifies it too.
        let debug_info = self.seed.is_multiple_of(7).then(|| self.source.name().into());
        let options = llvm::Options { level, debug_info, format: llvm::Format::Object };
        let object = pipeline::to_native(&self.program, &self.source, &options).unwrap();
        let folder = tempfile::tempdir().unwrap();
        let options = link::Options { ints: self.program.dialect.ints, keep_symbols: false };
        let executable = pipeline::to_executable(&object, options, folder.path()).unwrap();
        Box::new(move |pace, seed| {
            let mut command = Command::new(&executable);
            command.current_dir(folder.path()).args(["--seed", &seed.to_string()]).write_stdin(&*self.input);
            command.env("L3_GC_STRESS", if matches!(pace, Pace::Stress) { "1" } else { "0" });
            Run::of_process(command.timeout(Duration::from_secs(20)).output().unwrap())
        })
    }

    fn watch(&self, run: impl FnOnce(&mut dyn Console) -> Option<Result<(), Stop>>) -> Option<Run> {
        let mut console = Streams::new(self.input.as_bytes(), Vec::new());
        let error = run(&mut console)?.err().map(|stop| match stop {
            Stop::Failed(failure) => failure.render(&self.source, None),
            Stop::Output(cause) => cause.to_string(),
        });
        Some(Run { output: String::from_utf8_lossy(&console.output).into_owned(), error })
    }
}

impl Run {
    fn of_process(ended: std::process::Output) -> Self {
        let report = String::from_utf8_lossy(&ended.stderr);
        let error = match ended.status.code() {
            Some(0) if report.is_empty() => None,
            Some(3) => Some(report.split("\nnote: replay").next().unwrap_or_default().trim_end().to_owned()),
            _ => Some(format!("{}: {report}", ended.status)),
        };
        Self { output: String::from_utf8_lossy(&ended.stdout).into_owned(), error }
    }

    /// Whether `explore` would describe this run as `outcome`. A run that fails does not print its store.
    pub fn is(&self, outcome: &str) -> bool {
        let mut parts: Vec<_> = self.output.lines().collect();
        let Some(report) = &self.error else { return parts.join(" / ") == outcome };
        let cause = report.lines().next().and_then(|line| Some(&line[line.find(": error: ")? + 2..]));
        parts.push(cause.map_or(report, |cause| if cause == "error: deadlock" { "deadlock" } else { cause }));
        outcome.starts_with(&parts.join(" / "))
    }
}
