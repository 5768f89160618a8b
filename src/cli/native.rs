//! From a checked program to machine code and an executable, for the commands that compile. It needs Linux.

use std::fs::{self, File};
use std::io;
use std::os::fd::AsRawFd;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::{Path, PathBuf};
use std::process::Command;

use super::compiling::{Options, Product, require_fixed_order};
use super::error::reason;
use super::program::Loaded;
use super::progress::while_compiling;
use super::scratch::Scratch;
use super::{Error, Outcome};
use crate::{link, llvm, pipeline};

pub const IS_AVAILABLE: bool = true;

pub fn version() -> String {
    format!("LLVM {}", llvm::version())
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

pub fn build(loaded: &Loaded, options: &Options, product: Product) -> Outcome<Vec<u8>> {
    match product {
        Product::Ir => compile(loaded, options, llvm::Format::Ir),
        Product::Assembly => compile(loaded, options, llvm::Format::Assembly),
        Product::Object => compile(loaded, options, llvm::Format::Object),
        Product::Executable => {
            let executable = executable(loaded, options)?;
            fs::read(executable.path()).map_err(|cause| Error::file("read", executable.path(), &cause))
        }
    }
}

pub fn run(loaded: &Loaded, options: &Options, seed: u64) -> Outcome {
    become_program(while_compiling(&loaded.source, || executable(loaded, options))?, seed)
}

fn compile(loaded: &Loaded, options: &Options, format: llvm::Format) -> Outcome<Vec<u8>> {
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

/// Replaces this process with the program, so that its status, its signals and its limits are its own.
/// The file is deleted first and started through a descriptor, since nobody will be left to tidy up.
fn become_program(executable: Executable, seed: u64) -> Outcome {
    let start = |path: &Path| {
        let mut command = Command::new(path);
        command.arg0("l3 run").arg("--seed").arg(seed.to_string());
        command
    };
    let file = File::open(executable.path()).map_err(cannot_start)?;
    let descriptor = format!("/proc/self/fd/{}", file.as_raw_fd());
    if Path::new(&descriptor).exists() {
        drop(executable);
        return Err(cannot_start(start(descriptor.as_ref()).exec()));
    }
    // Without `/proc`, the program runs as a child.
    let ended = start(executable.path()).status().map_err(cannot_start)?;
    drop(executable);
    std::process::exit(ended.code().unwrap_or_else(|| 128 + ended.signal().unwrap_or(0)))
}

fn cannot_start(cause: io::Error) -> Error {
    Error::usage(format!("cannot start the compiled program: {}", reason(&cause)))
        .help("set TMPDIR to a folder from which programs may run, or use `--engine vm`")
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
