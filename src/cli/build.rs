//! `l3 build`: an executable, or what one of the compiler's stages makes on the way to it.

use std::path::{Path, PathBuf};

use clap::{ValueEnum, ValueHint};

use super::compiling::{LevelArg, Options, Product, require_fixed_order};
use super::files::{self, Mode};
use super::program::{Loaded, ProgramArgs};
use super::progress::while_compiling;
use super::{Outcome, native};
use crate::pipeline;

/// Compile a program to a native executable
#[derive(clap::Args)]
#[command(after_help = "Examples:
  l3 build prog.l3                  Write ./prog, which takes `l1=5` and `--seed N` arguments
  l3 build prog.l3 -g -O0 -o debug  Build for gdb
  l3 build prog.l3 --emit llvm      Print the LLVM IR")]
pub struct Args {
    #[command(flatten)]
    program: ProgramArgs,

    /// Where to write, or `-` for standard output [default: FILE's stem; standard output for text]
    #[arg(short, long, value_name = "OUT", value_hint = ValueHint::FilePath, allow_hyphen_values = true)]
    output: Option<PathBuf>,

    #[command(flatten)]
    optimise: LevelArg,

    /// Add debugging information
    #[arg(short = 'g')]
    debug_info: bool,

    /// What to make
    #[arg(long, value_enum, value_name = "KIND", default_value = "exe")]
    emit: Kind,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Kind {
    /// Core, after the optimiser's passes
    Core,
    /// Flat, after closure conversion
    Flat,
    /// A listing for the virtual machine
    Bytecode,
    /// LLVM IR
    Llvm,
    /// Assembly
    Asm,
    /// An object file
    Obj,
    /// An executable
    Exe,
}

pub fn run(args: Args) -> Outcome {
    let loaded = args.program.load()?;
    let output = args.output.clone().unwrap_or_else(|| default_output(args.program.path(), args.emit));
    files::protect_source(args.program.file.as_deref(), &output)?;

    let source_path = args.program.path().unwrap_or(Path::new(loaded.source.name()));
    let debug_info = args.debug_info.then(|| std::path::absolute(source_path).unwrap_or(source_path.into()));
    let options = Options { level: args.optimise.level, debug_info };
    let bytes = while_compiling(&loaded.source, || make(args.emit, &loaded, &options))?;
    files::write(&output, &bytes, if args.emit == Kind::Exe { Mode::Executable } else { Mode::Data })
}

fn default_output(source: Option<&Path>, kind: Kind) -> PathBuf {
    // The `./` keeps the stem of `-.l3` from meaning standard output.
    let stem = source.and_then(Path::file_stem).map(|stem| Path::new(".").join(stem));
    match kind {
        Kind::Exe => stem.unwrap_or_else(|| "a.out".into()),
        Kind::Obj => stem.unwrap_or_else(|| "a".into()).with_added_extension("o"),
        _ => "-".into(),
    }
}

fn make(kind: Kind, loaded: &Loaded, options: &Options) -> Outcome<Vec<u8>> {
    require_fixed_order(&loaded.program)?;
    let (program, level) = (&loaded.program, options.level);
    match kind {
        Kind::Core => Ok(pipeline::to_core(program, level).to_string().into()),
        Kind::Flat => Ok(pipeline::to_flat(program, level).to_string().into()),
        Kind::Bytecode => Ok(pipeline::to_bytecode(program, level).to_string().into()),
        Kind::Llvm => native::build(loaded, options, Product::Ir),
        Kind::Asm => native::build(loaded, options, Product::Assembly),
        Kind::Obj => native::build(loaded, options, Product::Object),
        Kind::Exe => native::build(loaded, options, Product::Executable),
    }
}
