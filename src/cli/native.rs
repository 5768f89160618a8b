//! From a checked program to machine code and an executable, for the commands that compile.

use std::path::{Path, PathBuf};

use super::error::reason;
use super::program::Loaded;
use super::scratch::Scratch;
use super::{Error, Outcome};
use crate::level::Level;
use crate::types::tree::Program;
use crate::{link, llvm, pipeline};

#[derive(clap::Args, Clone, Copy, Debug)]
pub struct LevelArg {
    /// How hard to optimise, from 0 to 3
    #[arg(short = 'O', value_name = "LEVEL", default_value = "2", value_parser = parse_level)]
    pub level: Level,
}

fn parse_level(text: &str) -> Result<Level, &'static str> {
    match text {
        "0" => Ok(Level::O0),
        "1" => Ok(Level::O1),
        "2" => Ok(Level::O2),
        "3" => Ok(Level::O3),
        _ => Err("the levels are 0, 1, 2 and 3"),
    }
}

#[derive(Clone, Debug, Default)]
pub struct Options {
    pub level: Level,
    /// The source's path, if there is to be debugging information.
    pub debug_info: Option<PathBuf>,
}

/// An executable in a temporary folder, which goes when this does.
pub struct Executable {
    path: PathBuf,
    _folder: Scratch,
}

impl Executable {
    pub fn path(&self) -> &Path {
        &self.path
    }
}

/// Refuses a program whose operands have no fixed order, which only the small-step rules can run.
pub fn require_fixed_order(program: &Program) -> Outcome {
    if program.dialect.variants.any_order {
        let help = "use `l3 run --engine small`, `l3 step` or `l3 explore`";
        return Err(Error::usage("`--variant any-order` has only small-step rules").help(help));
    }
    Ok(())
}

pub fn compile(loaded: &Loaded, options: &Options, format: llvm::Format) -> Outcome<Vec<u8>> {
    require_fixed_order(&loaded.program)?;
    let options = llvm::Options { level: options.level, debug_info: options.debug_info.clone(), format };
    pipeline::to_native(&loaded.program, &loaded.source, &options).map_err(Error::internal)
}

pub fn executable(loaded: &Loaded, options: &Options) -> Outcome<Executable> {
    let object = compile(loaded, options, llvm::Format::Object)?;
    let folder = Scratch::new_in(&temporary_root()).map_err(link::Error::Folder)?;
    let options =
        link::Options { ints: loaded.program.dialect.ints, keep_symbols: options.debug_info.is_some() };
    Ok(Executable { path: pipeline::to_executable(&object, options, folder.path())?, _folder: folder })
}

fn temporary_root() -> PathBuf {
    Some(std::env::temp_dir()).filter(|root| !root.as_os_str().is_empty()).unwrap_or_else(|| "/tmp".into())
}

impl From<link::Error> for Error {
    fn from(error: link::Error) -> Self {
        match error {
            link::Error::Folder(cause) => Self::file("write temporary files in", &temporary_root(), &cause)
                .help("set TMPDIR to a folder that can be written"),
            link::Error::CannotStart { compiler, cause } => Self::usage(format!(
                "cannot run the C compiler `{compiler}`, which links the program: {}",
                reason(&cause)
            ))
            .help("install one (the package `gcc`) or name one in CC; `l3 run --engine vm` needs none"),
            link::Error::Missing { library, package } => Self::usage(format!("{library} is not installed"))
                .help(format!("on Debian or Ubuntu, install the package `{package}`")),
            link::Error::Failed { compiler, output } => {
                Self::usage(format!("`{compiler}` could not link the program: {output}"))
            }
        }
    }
}
