//! The arguments that name a program, and the way from them to its typed tree.

use std::path::{Path, PathBuf};

use clap::ValueHint;

use super::dialect::DialectArgs;
use super::{Error, Outcome, Status, files, out_of_memory, terminal};
use crate::diagnostic::Diagnostic;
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
        files::read_file_or_text(self.file.as_deref(), self.text.as_deref())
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
        let loaded = self.load_term()?;
        require_closed(&loaded.program, &loaded.source)?;
        Ok(loaded)
    }
}

/// Refuses an open term, such as `x : int ⊢ x + 1`, which has a type but no value.
pub fn require_closed(program: &Program, source: &Source) -> Outcome {
    let Some(first) = program.assumptions.first().map(|&it| &program.variables[it]) else { return Ok(()) };
    let refusal = Diagnostic::error(first.span, "a judgement with a context cannot be run")
        .label(format!("the context gives `{}` a type, but no value", first.name))
        .note(
            "`l3 check` and `l3 derive` type an open term; to run it, bind its names with `let` or `store`",
        );
    terminal::report(&[refusal], source);
    Err(Error::already_reported(Status::Rejected))
}

/// The text of a source file. Bytes that are no text are reported, as a rejected program.
pub fn decode(name: &str, bytes: &[u8]) -> Outcome<Source> {
    source::decode(name, bytes).map_err(|error| {
        terminal::note(error);
        Error::already_reported(Status::Rejected)
    })
}
