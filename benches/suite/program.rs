//! A benchmark program, and one checked run of it.

use std::fs;
use std::io::{self, Write};
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::Instant;

use wait4::Wait4;

use crate::{Outcome, repository};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Size {
    Small,
    Full,
}

pub struct Program {
    pub name: String,
    input: String,
    output: String,
}

/// What one run took.
#[derive(Clone, Copy)]
pub struct Sample {
    pub seconds: f64,
    /// Resident, at the peak.
    pub megabytes: f64,
}

impl Program {
    /// Those with these names, or all if there are none.
    pub fn select(names: &[String], size: Size) -> Outcome<Vec<Self>> {
        let table = fs::read_to_string(repository("benches/programs/inputs.tsv"))?;
        let rows = table
            .lines()
            .skip(1)
            .map(|line| Self::parse(line, size).ok_or(format!("inputs.tsv: bad line `{line}`")));
        let mut programs = rows.collect::<Result<Vec<_>, _>>()?;
        if let Some(unknown) = names.iter().find(|&name| programs.iter().all(|program| program.name != *name))
        {
            return Err(format!("benches/programs/inputs.tsv has no program `{unknown}`").into());
        }
        programs.retain(|program| names.is_empty() || names.contains(&program.name));
        Ok(programs)
    }

    fn parse(line: &str, size: Size) -> Option<Self> {
        let [name, small, small_output, full, full_output] =
            line.split('\t').collect::<Vec<_>>().try_into().ok()?;
        let (input, output) = if size == Size::Small { (small, small_output) } else { (full, full_output) };
        Some(Self { name: name.to_owned(), input: input.to_owned(), output: output.to_owned() })
    }

    pub fn source(&self, extension: &str) -> PathBuf {
        repository("benches/programs").join(&self.name).with_extension(extension)
    }

    pub fn run(&self, command: &mut Command) -> Outcome<Sample> {
        let start = Instant::now();
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
        writeln!(child.stdin.take().ok_or("no input pipe")?, "{}", self.input)?;
        let output = io::read_to_string(child.stdout.take().ok_or("no output pipe")?)?;
        let ended = child.wait4()?;
        let seconds = start.elapsed().as_secs_f64();
        if !ended.status.success() || output.trim() != self.output {
            return Err(
                format!("expected {}, but it printed {output:?} ({})", self.output, ended.status).into()
            );
        }
        Ok(Sample { seconds, megabytes: ended.rusage.maxrss as f64 / f64::from(1 << 20) })
    }
}
