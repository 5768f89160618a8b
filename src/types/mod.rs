//! Type inference and subtyping: from the syntax tree to the typed tree.

mod check;
mod context;
mod coverage;
mod display;
mod solver;
pub mod symbols;
#[cfg(test)]
mod tests;
pub mod tree;
mod ty;

pub use context::{Context, Declared};
pub use display::TypeNamer;
pub use ty::{Constructor, ConstructorId, Datatype, DatatypeId, Name, Type, TypeId, Types};

use crate::diagnostic::Diagnostic;
use crate::dialect::{CellSetting, Dialect};
use crate::source::Source;
use crate::syntax::{self, Verdict};

/// All that parsing and checking found out. Even a rejected program has a tree.
#[derive(Debug)]
pub struct Analysis {
    pub program: tree::Program,
    /// Errors and warnings, in the order of their places.
    pub diagnostics: Vec<Diagnostic>,
    /// There was no syntax error.
    pub parsed: bool,
    /// The text stops in the middle of something, and more of it could make a program.
    pub unfinished: bool,
    /// The store's cells and the outermost declarations, in order.
    pub declared: Vec<Declared>,
    /// The variable of each cell and variable in `declared`.
    pub declared_variables: Vec<tree::VariableId>,
    pub symbols: symbols::Symbols,
}

impl Analysis {
    pub fn is_rejected(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }
}

/// Parses and checks a whole program.
pub fn analyse(source: &Source, dialect: Dialect, settings: &[CellSetting]) -> Analysis {
    analyse_in(source, dialect, settings, &Context::default())
}

/// Parses and checks a program that may use what `context` declares.
pub fn analyse_in(
    source: &Source,
    dialect: Dialect,
    settings: &[CellSetting],
    context: &Context,
) -> Analysis {
    let parse = syntax::parse(source, context.mode);
    let mut analysis = check::check(source, &parse.syntax, dialect, settings, context);
    if parse.verdict > Verdict::Repaired {
        // Type errors in a tree that is a guess would mostly be about the guess.
        analysis.diagnostics.clear();
    }
    analysis.diagnostics.extend(parse.diagnostics);
    analysis.diagnostics.sort_by_key(|diagnostic| diagnostic.primary.span.start);
    analysis.parsed = parse.verdict == Verdict::Sound;
    analysis.unfinished = parse.verdict == Verdict::Unfinished;
    analysis
}
