//! The options that say how a program is to be read: `--store`, `--int` and `--variant`.

use clap::ValueEnum;
use clap::builder::{PossibleValue, PossibleValuesParser};
use num_bigint::BigInt;

use super::{Error, Outcome};
use crate::dialect::{CellSetting, Dialect, Ints, Literal, Variants};
use crate::source::Source;
use crate::types::{self, Analysis};

const HEADING: &str = "Language options";

#[derive(clap::Args, Clone, Debug)]
pub struct DialectArgs {
    /// Override or add store cells, as in 'l1=3,l2=0'
    #[arg(long, value_name = "CELLS", value_parser = parse_store, help_heading = HEADING)]
    store: Vec<Store>,

    /// What `int` is
    #[arg(long, value_enum, value_name = "KIND", default_value = "64", help_heading = HEADING)]
    int: IntKind,

    /// Use alternative rules (a comma-separated list)
    #[arg(long, value_parser = PossibleValuesParser::new(variants()), value_name = "VARIANTS", value_delimiter = ',', help_heading = HEADING)]
    variant: Vec<String>,
}

#[derive(Clone, Debug)]
struct Store(Vec<CellSetting>);

#[derive(Clone, Copy, Debug, ValueEnum)]
enum IntKind {
    /// 64 bits; a result out of range stops the program
    #[value(name = "64")]
    Checked,
    /// Integers of any size
    Big,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum Variant {
    /// An argument, or a `let` of a plain name, is evaluated at each use
    CallByName,
    /// Arithmetic and comparisons evaluate their right operand first
    RightToLeft,
    /// Either operand may step (for `step`, `explore` and `--engine small`)
    AnyOrder,
    /// `e1 := e2` has the value of `e2`, and `;` drops a value of any type
    AssignValue,
    /// The name of a store cell reads the cell
    ImplicitDeref,
}

pub fn variants() -> impl Iterator<Item = PossibleValue> {
    Variant::value_variants().iter().filter_map(Variant::to_possible_value)
}

impl DialectArgs {
    pub fn variant_names(&self) -> &[String] {
        &self.variant
    }

    /// For a command that has let any name through, in case it was a sheet's.
    pub fn require_known_variants(&self) -> Outcome {
        let Some(unknown) = self.variant.iter().find(|name| Variant::from_str(name, false).is_err()) else {
            return Ok(());
        };
        let known: Vec<_> = variants().map(|variant| variant.get_name().to_owned()).collect();
        Err(Error::usage(format!("invalid value '{unknown}' for '--variant <VARIANTS>'"))
            .help(format!("possible values: {}", known.join(", "))))
    }

    pub fn dialect(&self) -> Dialect {
        let has = |variant| self.variant.iter().any(|name| Variant::from_str(name, false) == Ok(variant));
        let ints = match self.int {
            IntKind::Checked => Ints::Checked,
            IntKind::Big => Ints::Big,
        };
        let variants = Variants {
            call_by_name: has(Variant::CallByName),
            right_to_left: has(Variant::RightToLeft),
            any_order: has(Variant::AnyOrder),
            assign_value: has(Variant::AssignValue),
            implicit_deref: has(Variant::ImplicitDeref),
        };
        Dialect { ints, variants }
    }

    pub fn cells(&self) -> Vec<CellSetting> {
        self.store.iter().flat_map(|store| store.0.clone()).collect()
    }

    pub fn analyse(&self, source: &Source) -> Analysis {
        types::analyse(source, self.dialect(), &self.cells())
    }

    /// Adds a cell after those of `--store`.
    pub fn set(&mut self, cell: CellSetting) {
        self.store.push(Store(vec![cell]));
    }
}

/// Braces are allowed, so that the store that one run prints can start the next.
fn parse_store(text: &str) -> Result<Store, String> {
    let text = text.trim();
    let cells = text.strip_prefix('{').and_then(|rest| rest.strip_suffix('}')).unwrap_or(text);
    cells
        .split(',')
        .filter(|cell| !cell.trim().is_empty())
        .map(parse_cell)
        .collect::<Result<_, _>>()
        .map(Store)
}

pub fn parse_cell(text: &str) -> Result<CellSetting, String> {
    let (name, value) = ["=", "->", "↦"]
        .iter()
        .find_map(|separator| text.split_once(separator))
        .map(|(name, value)| (name.trim(), value.trim()))
        .ok_or_else(|| format!("`{}` has no value; write a cell as NAME=VALUE, as in `l1=3`", text.trim()))?;
    if !is_name(name) {
        return Err(format!("`{name}` cannot be the name of a cell"));
    }
    let value = parse_literal(value).ok_or_else(|| {
        format!("the value of `{name}` must be an integer, `true` or `false`, not `{value}`")
    })?;
    Ok(CellSetting { name: name.to_owned(), value })
}

pub fn cell_text(CellSetting { name, value }: &CellSetting) -> String {
    match value {
        Literal::Int(number) => format!("{name} = {number}"),
        Literal::Bool(truth) => format!("{name} = {truth}"),
    }
}

fn is_name(text: &str) -> bool {
    text.starts_with(|first: char| first.is_alphabetic() || first == '_')
        && text.chars().all(|letter| letter.is_alphanumeric() || letter == '_' || letter == '\'')
}

fn parse_literal(text: &str) -> Option<Literal> {
    if let Ok(truth) = text.parse() {
        return Some(Literal::Bool(truth));
    }
    text.replace(['~', '−'], "-").parse::<BigInt>().ok().map(Literal::Int)
}
