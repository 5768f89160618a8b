//! `l3 sheet`: the built-in rule sheets, and any sheet typeset.

use std::io::{self, Write};

use serde_json::{Value, json};

use super::sheets::{self, VariantArgs};
use super::{Outcome, terminal};
use crate::render::sheet::page;
use crate::sheet::built_in::SHEETS;
use crate::sheet::{Report, Sheet};

/// List the built-in rule sheets, print one to edit, or typeset one
#[derive(clap::Args)]
#[command(after_help = "Examples:
  l3 sheet
  l3 sheet l1 > mine.sheet
  l3 sheet mine.sheet --format latex > mine.tex")]
pub struct Args {
    /// A built-in sheet's name, or a sheet's file
    #[arg(value_hint = clap::ValueHint::FilePath)]
    name: Option<String>,

    /// What to write
    #[arg(long, value_enum, default_value = "text", requires = "name")]
    format: Format,

    #[command(flatten)]
    variants: VariantArgs,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    /// The sheet as it is written
    Text,
    /// A whole document for pdflatex
    Latex,
    /// One self-contained page
    Html,
    /// Its errors and warnings, for an editor
    Json,
}

pub fn run(args: Args) -> Outcome {
    let Some(name) = &args.name else {
        return terminal::stream(|output| {
            SHEETS.iter().try_for_each(|(name, about, _)| writeln!(output, "{name:8} {about}"))
        });
    };
    let variants = &args.variants.variant;
    let write = |writer: fn(&Sheet, &mut dyn Write) -> io::Result<()>| {
        let sheet = sheets::load(name, variants)?;
        terminal::stream(|output| writer(&sheet, output))
    };
    match args.format {
        Format::Text => write(as_written),
        Format::Latex => write(page::latex),
        Format::Html => write(page::html),
        Format::Json => report_json(name, variants),
    }
}

fn as_written(sheet: &Sheet, output: &mut dyn Write) -> io::Result<()> {
    sheet.text.documents.last().into_iter().try_for_each(|own| write!(output, "{}", own.source.text()))
}

fn report_json(name: &str, variants: &[String]) -> Outcome {
    let mut report = Report::default();
    let loaded = sheets::load_quietly(name, variants, &mut report).map(drop);
    let diagnostics: Value =
        report.diagnostics.iter().map(|(source, diagnostic)| diagnostic.to_json(source)).collect();
    terminal::print(format_args!("{:#}\n", json!({"ok": loaded.is_ok(), "diagnostics": diagnostics})))?;
    loaded
}
