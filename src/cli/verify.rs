//! `l3 verify`: checks a derivation or a trace against a sheet.

use std::path::PathBuf;

use clap::ValueHint;
use serde_json::{Value, json};

use super::program::decode;
use super::sheets::{self, VariantArgs};
use super::{Error, Outcome, Status, files, terminal};
use crate::sheet::text::Printer;
use crate::source::limits::{self, counted};

/// Check a derivation or a trace that someone wrote, line by line
#[derive(clap::Args)]
#[command(after_help = "Examples:
  l3 verify homework.txt --sheet l1
  l3 derive --sheet l3 -e 'ref 1' --format outline | l3 verify - --sheet l3")]
pub struct Args {
    /// The derivation's file, or `-` for standard input
    #[arg(required_unless_present = "text", value_hint = ValueHint::FilePath)]
    file: Option<PathBuf>,

    /// The derivation itself, in place of FILE
    #[arg(short = 'e', value_name = "TEXT", allow_hyphen_values = true)]
    text: Option<String>,

    /// The rules to check it by: l1, l3, func, verona, while, or a sheet's file
    #[arg(long, value_name = "SHEET", value_hint = ValueHint::FilePath)]
    sheet: String,

    #[command(flatten)]
    variants: VariantArgs,

    /// What to write
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    /// A message for each wrong line, and a summary
    Text,
    /// For graders
    Json,
}

pub fn run(args: Args) -> Outcome {
    let sheet = sheets::load(&args.sheet, &args.variants.variant)?;
    let (name, bytes) = files::read_file_or_text(args.file.as_deref(), args.text.as_deref())?;
    let source = decode(&name, &bytes)?;
    let verdict = sheet.verify(&source);
    let wrong = verdict.diagnostics.iter().filter(|it| it.is_error()).count();
    let holes = verdict.diagnostics.len() - wrong;
    match args.format {
        Format::Json => {
            let printer = Printer::new(&sheet.grammar).within(limits::FILE_SIZE / verdict.lines.max(1));
            let report = json!({
                "correct": wrong == 0,
                "complete": holes == 0,
                "stops_early": verdict.stops_early,
                "lines": verdict.lines,
                "conclusions": verdict.conclusions.iter().map(|it| printer.text(it)).collect::<Value>(),
                "diagnostics": verdict.diagnostics.iter().map(|it| it.to_json(&source)).collect::<Value>(),
            });
            terminal::print(format_args!("{report}\n"))?;
        }
        Format::Text => {
            terminal::report(&verdict.diagnostics, &source);
            let (lines, errors, gaps) =
                (counted(verdict.lines, "line"), counted(wrong, "error"), counted(holes, "hole"));
            terminal::print(match (wrong, holes) {
                (0, 0) if verdict.stops_early => format!("correct: {lines}, after which the run goes on\n"),
                (0, 0) => format!("correct and complete: {lines}\n"),
                (0, _) => format!("incomplete: {gaps} in {lines}\n"),
                (_, 0) => format!("wrong: {errors} in {lines}\n"),
                _ => format!("wrong: {errors} and {gaps} in {lines}\n"),
            })?;
        }
    }
    if verdict.diagnostics.is_empty() { Ok(()) } else { Err(Error::already_reported(Status::Rejected)) }
}
