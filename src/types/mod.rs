//! Type inference and subtyping: from the syntax tree to the typed tree.

mod binders;
mod check;
mod context;
mod coverage;
mod display;
mod equality;
mod label_order;
mod library;
mod mono;
mod solver;
mod substitution;
pub mod symbols;
#[cfg(test)]
mod tests;
pub mod tree;
mod ty;

pub use check::predefined_names;
pub use context::{Context, Declared, Undecided};
pub use display::TypeNamer;
pub use equality::Equality;
pub use label_order::LabelOrders;
pub use library::{LIBRARY, library_names};
pub use mono::monomorphise;
pub use substitution::Substitution;
pub use ty::{
    ConstructorId, Datatype, DatatypeId, EXN, FAILURES, Generics, Name, Type, TypeId, TypeVariable,
    TypeVariableId, Types,
};

use crate::diagnostic::{self, Diagnostic, Findings};
use crate::dialect::{CellSetting, Dialect};
use crate::source::{Source, limits};
use crate::syntax::habits::{self, Evidence};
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
    /// At the prompt, what later inputs may still decide.
    pub undecided: Undecided,
    pub symbols: symbols::Symbols,
}

impl Analysis {
    pub fn is_rejected(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }
}

impl Context {
    /// Takes in what an accepted program, checked in this context, declared and inferred.
    pub fn extend(&mut self, analysis: Analysis) {
        (self.types, self.undecided) = (analysis.program.types, analysis.undecided);
        self.declared.extend(analysis.declared);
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
    let check = |source: &Source| examine(source, dialect, settings, context);
    let (mut analysis, findings) = check(source);
    analysis.diagnostics = diagnostic::review(source, findings, |draft| check(draft).1);
    if !analysis.is_rejected()
        && let Some(refusal) = mono::check_limits(&analysis.program)
    {
        let start = refusal.primary.span.start;
        let earlier = analysis.diagnostics.partition_point(|it| it.primary.span.start <= start);
        analysis.diagnostics.insert(earlier, refusal);
    }
    analysis
}

/// Parses and checks once. The diagnostics are left in the findings, with their suggestions untried.
fn examine(
    source: &Source,
    dialect: Dialect,
    settings: &[CellSetting],
    context: &Context,
) -> (Analysis, Findings) {
    let parse = syntax::parse(source, context.mode);
    let (mut analysis, steps) = check::check(source, &parse.syntax, dialect, settings, context);
    analysis.parsed = parse.verdict == Verdict::Sound;
    analysis.unfinished = parse.verdict == Verdict::Unfinished;
    let cost = source.text().len() + steps;
    let is_faulty = !analysis.parsed || analysis.is_rejected();
    let causes = if is_faulty && cost <= limits::REPAIR_WORK && parse.verdict != Verdict::Abandoned {
        habits::recognise(source, &parse, &evidence(&analysis))
    } else {
        Vec::new()
    };
    let stuck = parse.stuck.map(|index| parse.syntax.lexemes.get(index).map_or(0, |it| it.span.start));
    let (mut diagnostics, mut withheld) = (parse.diagnostics, parse.withheld);
    if parse.verdict > Verdict::Repaired {
        // Type errors in a tree that is a guess would mostly be about the guess.
        withheld.extend(analysis.diagnostics.drain(..).map(|it| it.primary.span));
    }
    diagnostics.append(&mut analysis.diagnostics);
    diagnostics.sort_by_key(|diagnostic| diagnostic.primary.span.start);
    (analysis, Findings { diagnostics, causes, stuck, withheld, cost })
}

fn evidence(analysis: &Analysis) -> Evidence<'_> {
    let unbound = analysis.program.nodes.iter().filter(|node| matches!(node.kind, tree::Kind::Unbound(_)));
    let values =
        analysis.symbols.definitions.iter().filter(|it| !matches!(it.symbol, symbols::Symbol::Type(..)));
    let errors = analysis.diagnostics.iter().filter(|it| it.is_error());
    Evidence {
        unbound: unbound.map(|node| node.span).collect(),
        defined: values.map(|definition| &*definition.name).collect(),
        blamed: errors
            .flat_map(|it| it.related.iter().chain([&it.primary]))
            .map(|label| label.span)
            .collect(),
    }
}
