//! Links an object file and the runtime into an executable, with the system's C compiler.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs, io};

use crate::dialect::Ints;
use crate::runtime;

#[derive(Clone, Copy, Debug)]
pub struct Options {
    pub ints: Ints,
    pub keep_symbols: bool,
}

#[derive(Debug)]
pub enum Error {
    /// The linker's inputs could not be written.
    Folder(io::Error),
    CannotStart {
        compiler: String,
        cause: io::Error,
    },
    /// A library is missing; `package` is the Debian package that has it.
    Missing {
        library: &'static str,
        package: &'static str,
    },
    Failed {
        compiler: String,
        output: String,
    },
}

/// What a linker mentions when a library is missing, the library, and its package.
const LIBRARIES: [(&str, &str, &str); 2] =
    [("-lgmp", "GMP, which `--int big` needs,", "libgmp-dev"), ("crt1.o", "the C library", "libc6-dev")];

/// Padding, and an index for unwinding, which nothing does, would add a sixth to a small executable.
/// The gold linker refuses the first of these, so it is run again without them.
const SAVINGS: &[&str] = &["-Wl,-z,noseparate-code", "-Wl,--no-eh-frame-hdr"];

/// Makes an executable in `folder`, which also takes the temporary files, and gives its path.
pub fn link(object: &[u8], options: Options, folder: &Path) -> Result<PathBuf, Error> {
    let [program, support, executable] = ["program.o", "runtime.o", "program"].map(|name| folder.join(name));
    fs::write(&program, object).and_then(|()| fs::write(&support, runtime::OBJECT)).map_err(Error::Folder)?;

    let run = |savings| run_linker([&program, &support], &executable, savings, options, folder);
    match run(SAVINGS) {
        Err(Error::Failed { output, .. }) if output.contains("noseparate-code") => run(&[])?,
        linked => linked?,
    }
    Ok(executable)
}

fn run_linker(
    objects: [&Path; 2],
    executable: &Path,
    savings: &[&str],
    options: Options,
    folder: &Path,
) -> Result<(), Error> {
    let mut command = c_compiler();
    command.args(objects).arg("-o").arg(executable).arg("-Wl,--gc-sections");
    if !options.keep_symbols {
        command.arg("-s").args(savings);
    }
    if options.ints == Ints::Big {
        command.arg("-lgmp");
    }
    // Standard input belongs to the program that `l3 run` is about to start.
    command.stdin(Stdio::null()).env("TMPDIR", folder).env("LC_ALL", "C");

    let compiler = command.get_program().display().to_string();
    match command.output() {
        Ok(ended) if ended.status.success() && executable.is_file() => Ok(()),
        Ok(ended) => {
            Err(diagnose(compiler, format!("{}\n{}", ended.status, String::from_utf8_lossy(&ended.stderr))))
        }
        Err(cause) => Err(Error::CannotStart { compiler, cause }),
    }
}

/// `$CC`, which may carry arguments as it may for `make`, or else `cc`.
fn c_compiler() -> Command {
    let setting = env::var_os("CC").unwrap_or_default();
    let words = match setting.to_str().and_then(shlex::split) {
        Some(words) if !Path::new(&setting).is_file() => words.into_iter().map(OsString::from).collect(),
        _ => vec![setting],
    };
    let mut words = words.into_iter();
    let mut command = Command::new(words.next().unwrap_or_else(|| "cc".into()));
    command.args(words);
    command
}

fn diagnose(compiler: String, output: String) -> Error {
    match LIBRARIES.iter().find(|(sign, ..)| output.lines().any(|line| is_about_missing(line, sign))) {
        Some(&(_, library, package)) => Error::Missing { library, package },
        None => Error::Failed { compiler, output: output.trim_end().to_owned() },
    }
}

fn is_about_missing(line: &str, sign: &str) -> bool {
    line.contains(sign) && ["find", "found", "No such"].iter().any(|word| line.contains(word))
}
