//! The arguments that name a program, and the way from them to its typed tree.

use std::path::{Path, PathBuf};

use clap::ValueHint;

use super::dialect::DialectArgs;
use super::{Error, Outcome, files};
use crate::source::Source;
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

    pub fn source(&self) -> Outcome<Source> {
        let (name, bytes) = match (&self.file, &self.text) {
            (Some(path), None) => (files::name(path), files::read(path)?),
            (None, Some(text)) => ("<text>".to_owned(), text.clone().into_bytes()),
            _ => return Err(Error::usage("give either FILE or `-e TEXT`, not both")),
        };
        Ok(Source::new(name, String::from_utf8_lossy(&bytes)))
    }

    /// Reads and checks the program, and prints its errors and warnings.
    pub fn load(&self) -> Outcome<Loaded> {
        self.source()?;
        Err(Error::internal("the type checker is not connected"))
    }
}
