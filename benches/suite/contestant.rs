//! The implementations that are compared, and how each builds and runs a program.

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::Outcome;
use crate::job::{Job, L3};
use crate::program::Program;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Contestant {
    Native,
    Clang,
    Gcc,
    /// gcc, for this very processor
    Tuned,
    Ocaml,
    Big,
    Vm,
    Lua,
}

impl Contestant {
    /// Debian's name for it.
    pub fn package(self) -> &'static str {
        match self {
            Self::Native | Self::Big | Self::Vm => "l3",
            Self::Clang => "clang-19",
            Self::Gcc | Self::Tuned => "gcc",
            Self::Ocaml => "ocaml-nox",
            Self::Lua => "lua5.4",
        }
    }

    /// The names that its tool may have, and the flag that asks for its version.
    fn tools(self) -> (&'static [&'static str], &'static str) {
        match self {
            Self::Native | Self::Big | Self::Vm => (&[L3], "--version"),
            Self::Clang => (&["clang-19", "clang"], "--version"),
            Self::Gcc | Self::Tuned => (&["gcc"], "-dumpfullversion"),
            Self::Ocaml => (&["ocamlopt"], "-v"),
            Self::Lua => (&["lua5.4"], "-v"),
        }
    }

    /// The extension of its sources, and its flags.
    fn recipe(self) -> (&'static str, &'static [&'static str]) {
        match self {
            Self::Native => ("l3", &["build"]),
            Self::Big => ("l3", &["build", "--int", "big"]),
            Self::Vm => ("l3", &["run", "--engine", "vm"]),
            Self::Clang => ("c", &["-O2"]),
            Self::Gcc => ("c", &["-O3"]),
            Self::Tuned => ("c", &["-O3", "-march=native"]),
            Self::Ocaml => ("ml", &["-O3", "-inline", "200"]),
            Self::Lua => ("lua", &[]),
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

    /// The VM is slow enough to be run only where it has a peer.
    pub fn takes_part(self, program: &Program) -> bool {
        program.source(if self == Self::Vm { "lua" } else { self.recipe().0 }).exists()
    }

    /// Builds the program in `folder` if it needs building, and gives the job that runs it.
    pub fn prepare(self, program: &Program, folder: &Path) -> Outcome<Job> {
        let (extension, flags) = self.recipe();
        // `ocamlopt` leaves files beside its source.
        let source = folder.join(&program.name).with_extension(extension);
        fs::copy(program.source(extension), &source)?;
        let mut command = Command::new(self.find().ok_or("the tool has gone")?.0);
        command.args(flags).arg(source);
        if matches!(self, Self::Vm | Self::Lua) {
            return Ok(Job { most_rounds: 1, ..Job::answering(command, &program.input, &program.output) });
        }
        let executable = folder.join(format!("{}-{self:?}", program.name));
        let built = command.arg("-o").arg(&executable).output()?;
        if !built.status.success() {
            return Err(format!("{command:?} failed:\n{}", String::from_utf8_lossy(&built.stderr)).into());
        }
        Ok(Job::answering(Command::new(executable), &program.input, &program.output))
    }
}
