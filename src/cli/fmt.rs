//! `l3 fmt`: lays programs out in the standard way.

use std::path::{Path, PathBuf};

use clap::ValueHint;

use super::dialect::DialectArgs;
use super::files::{self, Mode};
use super::{Error, Outcome, Status, program, terminal};
use crate::dialect::Dialect;
use crate::fmt::{self, Refusal};
use crate::source::Source;
use crate::types::analyse;

/// Rewrite programs in the standard layout and spellings
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  l3 fmt prog.l3\n  l3 fmt --check *.l3\n  l3 fmt - < prog.l3")]
pub struct Args {
    /// The files to rewrite, or `-` to filter standard input
    #[arg(value_name = "FILE", required_unless_present = "text", value_hint = ValueHint::FilePath)]
    files: Vec<PathBuf>,

    /// Format this program onto standard output
    #[arg(short = 'e', value_name = "TEXT", allow_hyphen_values = true, conflicts_with = "files")]
    text: Option<String>,

    /// Change nothing: name the files that are not formatted, and exit with 1 if there are any
    #[arg(long)]
    check: bool,

    // The layout does not depend on these, but a script may give them to every command.
    #[command(flatten)]
    _language: DialectArgs,
}

/// A file that fails does not stop the others. The worst failure gives the exit status.
pub fn run(args: Args) -> Outcome {
    if let Some(text) = &args.text {
        return rewrite("<text>", text.as_bytes(), Path::new("-"), args.check);
    }
    let format_file = |path: &PathBuf| rewrite(&files::name(path), &files::read(path)?, path, args.check);
    let failures = args.files.iter().filter_map(|path| format_file(path).err()).inspect(Error::report);
    let worst = failures.map(|error| error.status()).max_by_key(|&status| status as u8);
    worst.map_or(Ok(()), |status| Err(Error::already_reported(status)))
}

fn rewrite(name: &str, bytes: &[u8], destination: &Path, only_check: bool) -> Outcome {
    let source = program::decode(name, bytes)?;
    let formatted = source.encode(&format(&source)?);
    match (only_check, formatted != bytes) {
        (true, true) => {
            terminal::print(format_args!("{name} is not formatted\n"))?;
            Err(Error::already_reported(Status::Rejected))
        }
        (false, differs) if differs || files::is_standard_stream(destination) => {
            files::write(destination, &formatted, Mode::Data)
        }
        _ => Ok(()),
    }
}

fn format(source: &Source) -> Outcome<String> {
    match fmt::format(source) {
        Ok(formatted) => {
            terminal::report(&formatted.warnings, source);
            Ok(formatted.text)
        }
        Err(Refusal::Syntax) => {
            // The parser's own suggestions have not been tried out.
            terminal::report(&analyse(source, Dialect::default(), &[]).diagnostics, source);
            Err(Error::already_reported(Status::Rejected))
        }
        Err(Refusal::TooLarge) => {
            let message = format!("{} would be past the limits on size once formatted", source.name());
            Err(Error::new(Status::Rejected, message))
        }
        Err(Refusal::MeaningChanged) => {
            Err(Error::internal(format!("formatting would change the meaning of {}", source.name())))
        }
    }
}
