//! The arguments that name a program, and the way from them to its typed tree.

use std::path::{Path, PathBuf};

use clap::ValueHint;

use super::dialect::DialectArgs;
use super::{Error, Outcome, Status, files, out_of_memory, terminal};
use crate::source::{self, Source};
use crate::types::Analysis;
use crate::types::tree::Program;

#[derive(clap::Args, Clone, Debug)]
pub struct ProgramArgs {
    /// The program's file, or `-` for standard input
    #[arg(required_unless_present = "text", value_hint = ValueHint::FilePath)]
    pub file: Option<PathBuf>,

    /// The program itself, in place of FILE
    #[arg(short = 'e', value_name = "TEXT", allow_hyphen_values = true)]
    pub text: Option<String>,

    #[command(flatten)]
    pub language: DialectArgs,
}

/// A program that was accepted.
pub struct Loaded {
    pub source: Source,
    pub program: Program,
}

impl ProgramArgs {
    /// The file that the program is in, if it is in one.
    pub fn path(&self) -> Option<&Path> {
        self.file.as_deref().filter(|path| !files::is_standard_stream(path))
    }

    /// The program's name in messages, and its bytes.
    pub fn read(&self) -> Outcome<(String, Vec<u8>)> {
        match (&self.file, &self.text) {
            (Some(path), None) => Ok((files::name(path), files::read(path)?)),
            (None, Some(text)) => Ok(("<text>".to_owned(), text.clone().into_bytes())),
            _ => Err(Error::usage("give either FILE or `-e TEXT`, not both")),
        }
    }

    /// Reads and checks the program, and leaves its diagnostics to the caller.
    pub fn analyse(&self) -> Outcome<(Source, Analysis)> {
        let (name, bytes) = self.read()?;
        let source = decode(&name, &bytes)?;
        out_of_memory::note_source(&source);
        let analysis = self.language.analyse(&source);
        Ok((source, analysis))
    }

    /// Reads and checks the program or open term, and prints its errors and warnings.
    pub fn load_term(&self) -> Outcome<Loaded> {
        let (source, analysis) = self.analyse()?;
        terminal::report(&analysis.diagnostics, &source);
        if analysis.is_rejected() {
            return Err(Error::already_reported(Status::Rejected));
        }
        Ok(Loaded { source, program: analysis.program })
    }

    /// The same, for a program that is to be run.
    pub fn load(&self) -> Outcome<Loaded> {
        self.load_term()?.closed()
    }
}

impl Loaded {
    /// Refuses an open term.
    pub fn closed(self) -> Outcome<Self> {
        let Some(refusal) = self.program.open_term_refusal() else { return Ok(self) };
        terminal::report(&[refusal], &self.source);
        Err(Error::already_reported(Status::Rejected))
    }
}

/// The text of a source file. Bytes that are no text are reported, as a rejected program.
pub fn decode(name: &str, bytes: &[u8]) -> Outcome<Source> {
    source::decode(name, bytes).map_err(|error| {
        terminal::note(error);
        Error::already_reported(Status::Rejected)
    })
}
