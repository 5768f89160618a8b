//! `l3 sheet`: the built-in rule sheets, and any sheet typeset.

use super::sheets::{self, VariantArgs};
use super::{Outcome, terminal};
use crate::render::sheet::page;
use crate::sheet::built_in::SHEETS;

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
}

pub fn run(args: Args) -> Outcome {
    let Some(name) = &args.name else {
        return terminal::stream(|output| {
            SHEETS.iter().try_for_each(|(name, about, _)| writeln!(output, "{name:8} {about}"))
        });
    };
    let sheet = sheets::load(name, &args.variants.variant)?;
    terminal::stream(|output| match args.format {
        Format::Text => sheet
            .text
            .documents
            .last()
            .into_iter()
            .try_for_each(|own| write!(output, "{}", own.source.text())),
        Format::Latex => page::latex(&sheet, output),
        Format::Html => page::html(&sheet, output),
    })
}
