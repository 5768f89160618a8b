//! The implementations that are compared, and how each builds and runs a program.

use std::path::Path;
use std::process::Command;
use std::{fmt, fs};

use crate::Outcome;
use crate::program::Program;

const L3: &str = env!("CARGO_BIN_EXE_l3");
/// The programs that show what `--int big` costs while integers stay small.
const ARITHMETIC: [&str; 2] = ["fib", "collatz"];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, clap::ValueEnum)]
pub enum Contestant {
    Native,
    C,
    Ocaml,
    Big,
    Vm,
    Lua,
}

impl fmt::Display for Contestant {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::Native => "L3",
            Self::C => "C",
            Self::Ocaml => "OCaml",
            Self::Big => "L3 `--int big`",
            Self::Vm => "L3 VM",
            Self::Lua => "Lua",
        })
    }
}

impl Contestant {
    /// Debian's name for it.
    pub fn package(self) -> &'static str {
        match self {
            Self::Native | Self::Big | Self::Vm => "l3",
            Self::C => "clang-19",
            Self::Ocaml => "ocaml-nox",
            Self::Lua => "lua5.4",
        }
    }

    /// The names that its tool may have, and the flag that asks for its version.
    fn tools(self) -> (&'static [&'static str], &'static str) {
        match self {
            Self::Native | Self::Big | Self::Vm => (&[L3], "--version"),
            Self::C => (&["clang-19", "clang"], "--version"),
            Self::Ocaml => (&["ocamlopt"], "-v"),
            Self::Lua => (&["lua5.4"], "-v"),
        }
    }

    /// The tool that is installed, and what it says of itself.
    fn find(self) -> Option<(&'static str, String)> {
        let (tools, flag) = self.tools();
        tools.iter().find_map(|&tool| {
            Some((tool, String::from_utf8(Command::new(tool).arg(flag).output().ok()?.stdout).ok()?))
        })
    }

    /// `None` if it is not installed.
    pub fn version(self) -> Option<String> {
        let (_, banner) = self.find()?;
        let is_number = |word: &&str| word.starts_with(|first: char| first.is_ascii_digit());
        Some(banner.split_whitespace().find(is_number).unwrap_or_default().to_owned())
    }

    pub fn most_rounds(self) -> usize {
        if matches!(self, Self::Vm | Self::Lua) { 1 } else { usize::MAX }
    }

    pub fn takes_part(self, program: &Program) -> bool {
        match self {
            Self::Big => ARITHMETIC.contains(&program.name.as_str()),
            Self::Lua => program.source("lua").exists(),
            _ => true,
        }
    }

    /// Builds the program in `folder` if it needs building, and gives the command that runs it.
    pub fn prepare(self, program: &Program, folder: &Path) -> Outcome<Command> {
        let (extension, flags): (_, &[_]) = match self {
            Self::Native => ("l3", &["build"]),
            Self::Big => ("l3", &["build", "--int", "big"]),
            Self::Vm => ("l3", &["run", "--engine", "vm"]),
            Self::C => ("c", &["-O2"]),
            Self::Ocaml => ("ml", &["-O3", "-inline", "200"]),
            Self::Lua => ("lua", &[]),
        };
        // `ocamlopt` leaves files beside its source.
        let source = folder.join(&program.name).with_extension(extension);
        fs::copy(program.source(extension), &source)?;
        let mut command = Command::new(self.find().ok_or("the tool has gone")?.0);
        command.args(flags).arg(source);
        if matches!(self, Self::Vm | Self::Lua) {
            return Ok(command);
        }
        let executable = folder.join(format!("{}-{self:?}", program.name));
        let built = command.arg("-o").arg(&executable).output()?;
        if !built.status.success() {
            return Err(format!("{command:?} failed:\n{}", String::from_utf8_lossy(&built.stderr)).into());
        }
        Ok(Command::new(executable))
    }
}
