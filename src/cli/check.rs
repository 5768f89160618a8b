//! `l3 check`: a program's type, or what is wrong with it.

use clap::ValueEnum;
use serde_json::{Value, json};

use super::program::ProgramArgs;
use super::{Error, Outcome, Status, terminal};
use crate::source::{self, DecodeError};
use crate::types::tree::Program;

/// Check a program and print its type
#[derive(clap::Args)]
#[command(after_help = "Examples:
  l3 check prog.l3
  l3 check -e 'fn x => x + 1'
  l3 check -e 'x : int, l : int ref |- l := x'
  l3 check prog.l3 --format json")]
pub struct Args {
    #[command(flatten)]
    program: ProgramArgs,

    /// How to report
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    /// The type on standard output, and diagnostics on standard error
    Text,
    /// One object on standard output, with the type and the diagnostics
    Json,
}

pub fn run(args: Args) -> Outcome {
    match args.format {
        Format::Text => terminal::print(type_of(&args.program.load_term()?.program) + "\n"),
        Format::Json => report_json(&args.program),
    }
}

pub fn type_of(program: &Program) -> String {
    program.types.display(program.nodes[program.body].ty)
}

fn report_json(args: &ProgramArgs) -> Outcome {
    let (name, bytes) = args.read()?;
    let (ty, diagnostics) = match source::decode(&name, &bytes) {
        Err(error) => (None, vec![undecodable(&error)]),
        Ok(source) => {
            let analysis = args.language.analyse(&source);
            let diagnostics =
                analysis.diagnostics.iter().map(|diagnostic| diagnostic.to_json(&source)).collect();
            ((!analysis.is_rejected()).then(|| type_of(&analysis.program)), diagnostics)
        }
    };
    let report = json!({"file": name, "ok": ty.is_some(), "type": ty, "diagnostics": diagnostics});
    terminal::print(format_args!("{report:#}\n"))?;
    if ty.is_some() { Ok(()) } else { Err(Error::already_reported(Status::Rejected)) }
}

/// The same fields as any other diagnostic has, though there is no text to point into.
fn undecodable(error: &DecodeError) -> Value {
    let (line, column) = (error.position.line, error.position.column);
    json!({
        "severity": "error", "message": error.message, "label": "", "file": error.file,
        "line": line, "column": column, "end": {"line": line, "column": column},
        "related": [], "notes": [error.help], "mends": [],
    })
}
