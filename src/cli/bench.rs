//! `l3 bench`: one program, timed natively and on the VM.

use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};
use std::time::Instant;

use clap::{ValueEnum, ValueHint};
use indicatif::ProgressBar;
use serde_json::json;

use super::compiling::{Options, require_fixed_order};
use super::program::{Loaded, ProgramArgs};
use super::{Error, Outcome, Status, files, native, terminal};
use crate::execution::Streams;
use crate::flat::{self, Operation, Primitive, Service};
use crate::level::Level;
use crate::runtime::heap::Pace;
use crate::runtime::memory;
use crate::{pipeline, vm};

/// Time a program natively and on the VM, and check that both print the same
#[derive(clap::Args)]
#[command(after_help = "Examples:
  l3 bench prog.l3
  echo 35 | l3 bench fib.l3 --runs 3 --format json")]
pub struct Args {
    #[command(flatten)]
    program: ProgramArgs,

    /// What every run reads [default: standard input, if the program reads]
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    input: Option<PathBuf>,

    /// How many times each engine runs the program
    #[arg(long, value_name = "N", default_value_t = 5, value_parser = clap::value_parser!(u32).range(1..))]
    runs: u32,

    /// The seed of every run of a concurrent program
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,

    /// How to report
    #[arg(long, value_enum, default_value = "table")]
    format: Format,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    #[value(alias = "text")]
    Table,
    Json,
}

/// One run on one engine.
struct Run {
    seconds: f64,
    peak_kilobytes: Option<usize>,
    output: Vec<u8>,
}

/// The figures for one engine.
struct Figures {
    compile_seconds: f64,
    /// The median.
    run_seconds: f64,
    peak_kilobytes: Option<usize>,
    output: Vec<u8>,
}

pub fn run(args: Args) -> Outcome {
    let loaded = args.program.load()?;
    require_fixed_order(&loaded.program)?;
    let ((bytecode, flat), vm_compile_seconds) = timed(|| {
        let flat = pipeline::to_flat(&loaded.program, Level::default());
        (vm::compile(&flat), flat)
    });
    let input = args.read_input(&flat)?;
    let seed = flat.is_random.then_some(args.seed);

    // The VM goes first, so that its peak does not include what LLVM takes.
    let vm = args.repeat(vm_compile_seconds, || run_on_vm(&bytecode, &loaded, &input, seed))?;
    let native = native::IS_AVAILABLE.then(|| {
        let (executable, compile_seconds) = timed(|| native::executable(&loaded, &Options::default()));
        let executable = executable?;
        args.repeat(compile_seconds, || run_natively(executable.path(), &input, args.seed))
    });
    let native = native.transpose()?;

    let agree = native.as_ref().is_none_or(|native| native.output == vm.output);
    if !agree && seed.is_none() {
        return Err(Error::internal("native code and the VM print different things"));
    }
    terminal::print(match args.format {
        Format::Table => table(native.as_ref(), &vm, args.runs, agree),
        Format::Json => json(native.as_ref(), &vm, args.runs, agree),
    })
}

impl Args {
    fn read_input(&self, program: &flat::Program) -> Outcome<Vec<u8>> {
        let inputs = [Service::ReadWord, Service::ReadLine].map(Primitive::Service).map(Operation::Primitive);
        let blocks = program.functions.iter().flat_map(|function| &function.blocks);
        let reads = blocks.flat_map(|block| &block.instructions).any(|step| inputs.contains(&step.operation));
        match &self.input {
            Some(path) => files::read(path),
            None if reads => {
                if io::stdin().is_terminal() {
                    terminal::note("Type the program's input, and then Ctrl-D.");
                }
                files::read(Path::new("-"))
            }
            None => Ok(Vec::new()),
        }
    }

    fn repeat(&self, compile_seconds: f64, mut run: impl FnMut() -> Outcome<Run>) -> Outcome<Figures> {
        let progress = ProgressBar::new(self.runs.into());
        progress.tick();
        let Run { seconds, peak_kilobytes, output } = run()?;
        let mut times = vec![seconds];
        for _ in 1..self.runs {
            progress.inc(1);
            times.push(run()?.seconds);
        }
        times.sort_by(f64::total_cmp);
        let run_seconds = times[times.len() / 2].midpoint(times[(times.len() - 1) / 2]);
        Ok(Figures { compile_seconds, run_seconds, peak_kilobytes, output })
    }
}

fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let start = Instant::now();
    (work(), start.elapsed().as_secs_f64())
}

/// `seed` is given for a program that depends on it.
fn run_on_vm(bytecode: &vm::Bytecode, loaded: &Loaded, input: &[u8], seed: Option<u64>) -> Outcome<Run> {
    let mut console = Streams::new(input, Vec::new());
    let (outcome, seconds) = timed(|| vm::run(bytecode, seed.unwrap_or(0), Pace::Normal, &mut console));
    outcome.map_err(|stop| Error::stopped(stop, &loaded.source, seed))?;
    Ok(Run { seconds, peak_kilobytes: memory::peak_resident_kilobytes(), output: console.output })
}

fn run_natively(executable: &Path, input: &[u8], seed: u64) -> Outcome<Run> {
    let mut command = Command::new(executable);
    command.arg(format!("--seed={seed}")).env("L3_PEAK_MEMORY", "1").env_remove("L3_GC_STRESS");
    let (ended, seconds) = timed(|| converse(&mut command, input));
    let ended = ended.map_err(|cause| Error::file("run", executable, &cause))?;
    let remarks = String::from_utf8_lossy(&ended.stderr);
    if !ended.status.success() {
        terminal::note(remarks.trim_end());
        return Err(Error::new(Status::Failed, format!("the native run failed ({})", ended.status)));
    }
    let peak_kilobytes = remarks.split_whitespace().find_map(|word| word.parse().ok());
    Ok(Run { seconds, peak_kilobytes, output: ended.stdout })
}

fn converse(command: &mut Command, input: &[u8]) -> io::Result<Output> {
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn()?;
    let pipe = child.stdin.take();
    std::thread::scope(|scope| {
        // The program need not read all of it, so a failure to write is no error.
        scope.spawn(move || pipe.map(|mut pipe| pipe.write_all(input)));
        child.wait_with_output()
    })
}

fn table(native: Option<&Figures>, vm: &Figures, runs: u32, agree: bool) -> String {
    let line =
        |[engine, compile, run, peak]: [&str; 4]| format!("{engine:<8}{compile:>12}{run:>14}{peak:>14}\n");
    let row = |engine, figures: &Figures| {
        let [compile, run] =
            [figures.compile_seconds, figures.run_seconds].map(|time| format!("{:.1} ms", time * 1e3));
        let peak =
            figures.peak_kilobytes.map_or("unknown".into(), |peak| format!("{:.1} MB", peak as f64 / 1024.0));
        line([engine, &compile, &run, &peak])
    };
    let verdict =
        if agree { "Both print the same." } else { "Their outputs differ, as their schedules may." };
    let comparison = native.map_or("This `l3` has no LLVM, and so no native code.".into(), |native| {
        let ratio = vm.run_seconds / native.run_seconds;
        format!("Ratio: the VM takes {ratio:.2} times as long as native code. {verdict}")
    });
    format!(
        "{}{}{}\n{comparison}\nEach ran {runs} time{}. The VM's memory includes that of `l3` itself.\n",
        line(["engine", "compile time", "median run", "peak memory"]),
        native.map(|native| row("native", native)).unwrap_or_default(),
        row("vm", vm),
        if runs == 1 { "" } else { "s" },
    )
}

fn json(native: Option<&Figures>, vm: &Figures, runs: u32, agree: bool) -> String {
    let engine = |figures: &Figures| {
        json!({
            "compile_seconds": figures.compile_seconds,
            "median_run_seconds": figures.run_seconds,
            "peak_memory_bytes": figures.peak_kilobytes.map(|peak| peak * 1024),
        })
    };
    let ratio = native.map(|native| vm.run_seconds / native.run_seconds);
    format!(
        "{:#}\n",
        json!({ "native": native.map(engine), "vm": engine(vm), "ratio": ratio, "runs": runs, "same_output": agree })
    )
}
