//! The command layer: arguments, files, the terminal and exit statuses. Each command has a file.

// What the commands share.
mod compiling;
mod dialect;
mod error;
mod files;
#[cfg_attr(not(feature = "native"), path = "without_llvm.rs")]
mod native;
mod out_of_memory;
mod program;
#[cfg_attr(target_family = "wasm", path = "without_terminal.rs")]
mod progress;
mod scratch;
mod sheets;
mod showing;
mod streams;
mod terminal;

// The commands. A page has no use for those that need a terminal or a shell.
#[cfg(not(target_family = "wasm"))]
mod bench;
mod build;
mod check;
#[cfg(not(target_family = "wasm"))]
mod completions;
mod derive;
mod explore;
mod fmt;
mod library;
mod lsp;
#[cfg(not(target_family = "wasm"))]
mod manual;
#[cfg(not(target_family = "wasm"))]
mod repl;
mod run;
mod sheet;
mod step;
mod theorems;
mod verify;

use std::ffi::OsString;
use std::path::Path;
use std::process::ExitCode;
use std::sync::LazyLock;

use clap::{Parser, Subcommand};

use crate::runtime::allocator;
use crate::{stack, system};
use error::{Error, Outcome, Status};

static VERSION: LazyLock<String> =
    LazyLock::new(|| format!("{} ({})", env!("CARGO_PKG_VERSION"), native::version()));

const AFTER_HELP: &str = "\
Examples:
  l3 run prog.l3          Compile and run a program (`l3 prog.l3` is short for this)
  l3 run -e '6 * 7'       Run a program given on the command line
  l3 build prog.l3        Write the executable ./prog
  l3 help step            Show the options of one command

Exit status:
  0 success; 1 the program was rejected; 2 wrong usage, or a missing file or tool;
  3 a run-time error or a step limit; 70 a bug in l3";

/// A native compiler for L3, the small typed ML of semantics courses
#[derive(Parser)]
#[command(name = "l3", version = VERSION.as_str(), after_help = AFTER_HELP, max_term_width = 100)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

/// The doc comment on each `Args` is the command's help.
#[derive(Subcommand)]
enum Command {
    Build(build::Args),
    Run(run::Args),
    Check(check::Args),
    Fmt(fmt::Args),
    Step(step::Args),
    Derive(derive::Args),
    Explore(explore::Args),
    Sheet(sheet::Args),
    Verify(verify::Args),
    Theorems(theorems::Args),
    #[cfg(not(target_family = "wasm"))]
    Repl(repl::Args),
    #[cfg(not(target_family = "wasm"))]
    Bench(bench::Args),
    Library(library::Args),
    Lsp(lsp::Args),
    #[cfg(not(target_family = "wasm"))]
    Completions(completions::Args),
    #[cfg(not(target_family = "wasm"))]
    Manual(manual::Args),
}

impl Command {
    fn run(self) -> Outcome {
        match self {
            Self::Build(args) => build::run(args),
            Self::Run(args) => run::run(args),
            Self::Check(args) => check::run(args),
            Self::Fmt(args) => fmt::run(args),
            Self::Step(args) => step::run(args),
            Self::Derive(args) => derive::run(args),
            Self::Explore(args) => explore::run(args),
            Self::Sheet(args) => sheet::run(args),
            Self::Verify(args) => verify::run(args),
            Self::Theorems(args) => theorems::run(args),
            #[cfg(not(target_family = "wasm"))]
            Self::Repl(args) => {
                system::prepare_terminal_for_editing();
                repl::run(args)
            }
            #[cfg(not(target_family = "wasm"))]
            Self::Bench(args) => bench::run(args),
            Self::Library(library::Args) => library::run(),
            Self::Lsp(args) => lsp::run(args),
            #[cfg(not(target_family = "wasm"))]
            Self::Completions(args) => completions::run(args),
            #[cfg(not(target_family = "wasm"))]
            Self::Manual(args) => manual::run(args),
        }
    }
}

/// Runs the `l3` command with this process's arguments.
pub fn main() -> ExitCode {
    std::panic::set_hook(Box::new(|panic| {
        // Libraries panic when they cannot map a stack, for a thread or a new segment.
        allocator::end_if_exhausted();
        Error::internal(panic).report();
    }));
    let status = stack::on_new_segment(|| {
        allocator::start(out_of_memory::report);
        system::signals::survive_file_size_limit();
        conclude(|| match Cli::try_parse_from(arguments()) {
            Ok(cli) => cli.command.run(),
            Err(reply) => answer(&reply),
        })
    });
    ExitCode::from(status as u8)
}

/// Runs a command and reports its error. A panic has been reported by the time that it is caught.
fn conclude(command: fn() -> Outcome) -> Status {
    match std::panic::catch_unwind(command) {
        Ok(Ok(())) => Status::Success,
        Ok(Err(error)) => {
            error.report();
            error.status()
        }
        Err(_) => Status::Internal,
    }
}

/// The process's arguments, with `run` put in where a program stands in the place of a command.
fn arguments() -> Vec<OsString> {
    let mut arguments: Vec<_> = system::arguments().collect();
    if arguments.get(1).is_some_and(|first| implies_run(&first.to_string_lossy())) {
        arguments.insert(1, "run".into());
    }
    arguments
}

fn implies_run(first: &str) -> bool {
    let is_own =
        Command::has_subcommand(first) || ["help", "-h", "--help", "-V", "--version"].contains(&first);
    !is_own
        && (first.starts_with('-')
            || first.contains(['.', '/', std::path::MAIN_SEPARATOR])
            || Path::new(first).is_file())
}

/// Prints what clap has to say instead of a command: the help, the version or a usage error.
fn answer(reply: &clap::Error) -> Outcome {
    let text = |has_colour| if has_colour { reply.render().ansi().to_string() } else { reply.to_string() };
    if reply.use_stderr() {
        terminal::note(text(terminal::stderr_has_colour()).trim_end());
        Err(Error::already_reported(Status::Usage))
    } else {
        terminal::print(text(terminal::stdout_has_colour()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_exits_70() {
        assert_eq!(conclude(|| panic!("a bug")) as u8, 70);
    }
}
