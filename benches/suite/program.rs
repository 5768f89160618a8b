//! The benchmark programs, with their inputs and outputs.

use std::fs;
use std::path::PathBuf;

use crate::{Outcome, repository};

/// A program that is another written with the library, and that other.
pub const REWRITTEN: (&str, &str) = ("life_library", "life");

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Size {
    Small,
    Full,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Group {
    Kernels,
    Large,
    /// These two have no twins, and are in no mean.
    Rewritten,
    Probes,
}

pub struct Program {
    pub name: String,
    pub group: Group,
    pub input: String,
    pub output: String,
}

impl Group {
    fn folder(self) -> PathBuf {
        repository(match self {
            Self::Kernels => "benches/programs",
            Self::Large | Self::Rewritten => "benches/programs/large",
            Self::Probes => "benches/programs/probes",
        })
    }
}

impl Program {
    pub fn all(size: Size) -> Outcome<Vec<Self>> {
        let mut programs = Vec::new();
        for group in [Group::Kernels, Group::Large, Group::Probes] {
            let table = group.folder().join("inputs.tsv");
            for line in fs::read_to_string(&table)?.lines().skip(1) {
                let bad_line = || format!("{}: bad line `{line}`", table.display());
                programs.push(Self::parse(line, group, size).ok_or_else(bad_line)?);
            }
        }
        Ok(programs)
    }

    fn parse(line: &str, group: Group, size: Size) -> Option<Self> {
        let [name, small, small_output, full, full_output] =
            line.split('\t').collect::<Vec<_>>().try_into().ok()?;
        let (input, output) = if size == Size::Small { (small, small_output) } else { (full, full_output) };
        let group = if name == REWRITTEN.0 { Group::Rewritten } else { group };
        Some(Self { name: name.to_owned(), group, input: input.to_owned(), output: output.to_owned() })
    }

    pub fn source(&self, extension: &str) -> PathBuf {
        self.group.folder().join(&self.name).with_extension(extension)
    }
}
