//! The arguments that name a rule sheet, and the way from them to a sheet and a goal.

use std::ffi::OsStr;
use std::path::Path;

use clap::builder::{PossibleValue, StringValueParser, TypedValueParser};
use clap::{Arg, Command, ValueHint};

use super::program::{ProgramArgs, decode};
use super::{Error, Outcome, Status, dialect, files, terminal};
use crate::sheet::limits::Bound;
use crate::sheet::term::Term;
use crate::sheet::{self, Refusal, Report, Sheet, built_in, query};
use crate::source::{self, Source};

/// A command that has these also calls [`any_variant`].
#[derive(clap::Args)]
pub struct SheetArgs {
    /// Use only this sheet's grammar and rules: l1, l3, func, verona, while, or a file
    #[arg(long, value_name = "SHEET", value_hint = ValueHint::FilePath)]
    sheet: Option<String>,
}

#[derive(clap::Args)]
pub struct VariantArgs {
    /// Use these sections of the sheet's alternative rules (a comma-separated list)
    #[arg(long, value_name = "VARIANTS", value_delimiter = ',')]
    pub variant: Vec<String>,
}

/// A sheet, and what a text asks of it.
pub struct Question {
    pub sheet: Sheet,
    pub source: Source,
    pub goal: Term,
}

/// Lists the language's variants in the help, but lets any name through, since a sheet has its own.
#[derive(Clone)]
struct AnyVariant;

impl TypedValueParser for AnyVariant {
    type Value = String;

    fn parse_ref(
        &self,
        command: &Command,
        argument: Option<&Arg>,
        value: &OsStr,
    ) -> Result<String, clap::Error> {
        StringValueParser::new().parse_ref(command, argument, value)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        Some(Box::new(dialect::variants()))
    }
}

pub fn any_variant(argument: Arg) -> Arg {
    if argument.get_id() == "variant" { argument.value_parser(AnyVariant) } else { argument }
}

impl SheetArgs {
    /// `None` without `--sheet`. `judgement` is the one that a bare program is asked about.
    pub fn question(&self, program: &ProgramArgs, judgement: &str) -> Outcome<Option<Question>> {
        let Some(name) = &self.sheet else { return program.language.require_known_variants().map(|()| None) };
        let sheet = load(name, program.language.variant_names())?;
        let (file, bytes) = program.read()?;
        let source = decode(&file, &bytes)?;
        let cells: Vec<_> = program.language.cells().iter().map(dialect::cell_text).collect();
        let missing = || {
            Error::usage(format!("the sheet `{}` has no judgement `{judgement}` for this", sheet.name()))
                .help(advice(&sheet))
        };
        match sheet.goal(&source, judgement, &cells.join(", ")) {
            Ok(goal) if judgement != "step" || sheet.is_step(&goal) => {
                Ok(Some(Question { sheet, source, goal }))
            }
            Ok(_) | Err(query::Refusal::NoJudgement) => Err(missing()),
            Err(query::Refusal::Cells) => Err(Error::usage(format!(
                "the sheet `{}` has no store that holds the cells of `--store`",
                sheet.name()
            ))),
            Err(query::Refusal::Unreadable(error)) => {
                terminal::report(&[error], &source);
                Err(Error::already_reported(Status::Rejected))
            }
        }
    }
}

fn advice(sheet: &Sheet) -> String {
    let commands =
        [("type", "`l3 derive`"), ("eval", "`l3 derive --eval`"), ("step", "`l3 step`, `l3 explore`")];
    let served = commands
        .iter()
        .filter(|(name, _)| sheet.judgements_named(name).next().is_some())
        .map(|(_, command)| *command);
    let whole = "`l3 derive` of a whole judgement, with `?` for its outputs";
    format!("it serves {}", served.chain([whole]).collect::<Vec<_>>().join(", "))
}

/// Prints what is wrong with the sheet.
pub fn load(name: &str, variants: &[String]) -> Outcome<Sheet> {
    let mut report = Report::default();
    let sheet = load_quietly(name, variants, &mut report);
    for (source, diagnostic) in report.diagnostics {
        terminal::report(&[diagnostic], &source);
    }
    sheet
}

/// A built-in name comes before a file, so that it means the same in every folder.
pub fn load_quietly(name: &str, variants: &[String], report: &mut Report) -> Outcome<Sheet> {
    let source = match built_in::source(name) {
        Some(source) => source,
        None => {
            let (path, names) = (file(Path::new(""), name), built_in::names().collect::<Vec<_>>().join(", "));
            let bytes = files::read(&path)
                .map_err(|error| error.help(format!("a sheet is a file, or one of {names}")))?;
            decode(&files::name(&path), &bytes)?
        }
    };
    sheet::load(source, variants, &mut parent, report).map_err(|refusal| match refusal {
        Refusal::Faulty => Error::already_reported(Status::Rejected),
        Refusal::NoVariant(variant, known) => Error::usage(format!("the sheet has no variant `{variant}`"))
            .help(if known.is_empty() {
                "it has none".into()
            } else {
                format!("it has {}", known.join(", "))
            }),
    })
}

/// The name may leave out `.sheet`, and be capitalised as a sheet's title is.
fn file(folder: &Path, name: &str) -> std::path::PathBuf {
    let names = [name.to_owned(), format!("{name}.sheet"), format!("{}.sheet", name.to_lowercase())];
    names
        .iter()
        .map(|name| folder.join(name))
        .find(|path| name != "-" && path.is_file())
        .unwrap_or_else(|| folder.join(name))
}

fn parent(child: &Source, name: &str) -> Result<Source, String> {
    let path = file(Path::new(child.name()).parent().unwrap_or(Path::new("")), name);
    let bytes = path.is_file().then(|| files::read(&path).ok()).flatten();
    let bytes = bytes.ok_or_else(|| {
        format!("there is no built-in sheet `{name}`, and `{}` cannot be read", path.display())
    })?;
    source::decode(&files::name(&path), &bytes).map_err(|error| error.to_string())
}

/// The end of a command whose search met a bound.
pub fn stopped(what: &str, bound: &Bound) -> Error {
    let error = Error::new(Status::Failed, format!("{what}: {bound}"));
    match bound {
        Bound::Judgements(_) | Bound::Depth(_) | Bound::Loop(_) => {
            error.help("the program, or a rule, may never end")
        }
        _ => error,
    }
}
