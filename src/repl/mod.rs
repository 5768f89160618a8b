//! An interactive session: each input is checked among the earlier declarations, and run once.

mod archive;
mod engines;
pub mod input;
mod inputs;
mod quote;
mod replay;
mod report;
#[cfg(test)]
mod tests;
mod whole;

use std::sync::atomic::AtomicBool;

use crate::derivation::stepper::Stepping;
use crate::derivation::trace::Trace;
use crate::derivation::{Derivation, evaluation_from};
use crate::diagnostic::Diagnostic;
use crate::dialect::{CellSetting, Dialect};
use crate::execution::Console;
use crate::semantics::rule::RuleSet;
use crate::semantics::{Ending, Entry, Session, Unfinished, Value};
use crate::source::Source;
use crate::syntax::Mode;
use crate::types::tree::{Kind, Program, VariableId};
use crate::types::{self, Analysis, ConstructorId, Context, DatatypeId, Declared, Name, Types};
use archive::{Archive, Names};
use engines::{Engines, PATIENCE};
pub use inputs::Inputs;
use replay::Replay;

/// As many steps as anyone will read at a prompt.
const LONGEST_TRACE: u64 = 1_000;

pub struct Repl {
    dialect: Dialect,
    context: Context,
    engines: Engines,
    /// For each variable and cell in `context`, in order: its value, and its name in the archive.
    values: Vec<(Value, VariableId)>,
    pub inputs: Inputs,
}

/// An input that has been checked, and may be used until the next one is run.
pub struct Checked {
    pub source: Source,
    analysis: Analysis,
}

/// What a run may use of the world outside.
pub struct Surroundings<'a> {
    pub console: &'a mut dyn Console,
    pub interrupt: &'a AtomicBool,
    pub seed: u64,
}

pub struct Reply {
    /// A line for each declaration that was completed, and one for the result.
    pub lines: Vec<String>,
    pub unfinished: Option<Unfinished>,
}

impl Checked {
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.analysis.diagnostics
    }

    pub fn is_rejected(&self) -> bool {
        self.analysis.is_rejected()
    }

    pub fn program(&self) -> &Program {
        &self.analysis.program
    }
}

impl Repl {
    pub fn new(dialect: Dialect) -> Self {
        let context = Context { mode: Mode::Interactive, ..Context::default() };
        let engines =
            Engines { session: Session::default(), archive: Archive::default(), patience: PATIENCE };
        Self { dialect, context, engines, values: Vec::new(), inputs: Inputs::default() }
    }

    pub fn check(&self, source: Source, cells: &[CellSetting]) -> Checked {
        Checked { analysis: types::analyse_in(&source, self.dialect, cells, &self.context), source }
    }

    /// The names of the variables, cells, types and constructors that have been declared.
    pub fn names(&self) -> Vec<String> {
        let types = &self.context.types;
        let constructor = |&id: &ConstructorId| &types.constructors[id].name;
        let names = self.context.declared.iter().flat_map(|declared| match declared {
            Declared::Variable(name, ..) | Declared::Cell(name, _) | Declared::Abbreviation(name, ..) => {
                vec![name]
            }
            Declared::Exception(id) => vec![constructor(id)],
            Declared::Datatype(id) => {
                let datatype = &types.datatypes[*id];
                datatype.constructors.iter().map(constructor).chain([&datatype.name]).collect()
            }
        });
        names.map(Name::to_string).collect()
    }

    /// Runs an accepted input. If it stops early, the declarations that it completed are kept.
    pub fn run(&mut self, checked: Checked, surroundings: Surroundings) -> Reply {
        let Checked { source, mut analysis } = checked;
        self.inputs.add(source, &mut analysis.program);
        let mut scope = self.scope();
        let mut names: Names =
            (0..).map(VariableId::new).zip(self.values.iter().map(|known| known.1)).collect();
        for (cell, location) in self.engines.session.declare_cells(&analysis.program) {
            self.engines.archive.add_variable(&analysis.program, cell, &mut names);
            scope.push((cell, location));
        }
        let result = self.run_spine(&analysis.program, &mut scope, &mut names, surroundings);

        let types = &analysis.program.types;
        let mut lines = Vec::new();
        let mut variables = analysis.declared_variables.iter();
        for declared in &analysis.declared {
            lines.push(match declared {
                Declared::Variable(name, ..) | Declared::Cell(name, _) => {
                    let variable = variables.next().copied();
                    let Some((variable, value)) = scope.iter().rfind(|(own, _)| Some(*own) == variable)
                    else {
                        break;
                    };
                    self.values.push((value.clone(), names[variable]));
                    let ty = analysis.program.variables[*variable].ty;
                    let shown = self.engines.session.show(value, ty, types).map(|text| format!(" = {text}"));
                    format!("{name} : {}{}", types.display(ty), shown.unwrap_or_default())
                }
                Declared::Abbreviation(name, parameters, ty) => {
                    format!("type {} = {}", types.head(name, parameters), types.display(*ty))
                }
                Declared::Datatype(id) => describe_datatype(types, *id),
                Declared::Exception(id) => format!("exception {}", describe_constructor(types, *id)),
            });
        }
        let completed = lines.len();
        if let Ok(Some(value)) = &result {
            let ty = analysis.program.nodes[analysis.program.body].ty;
            let shown = self.engines.session.show(value, ty, types).unwrap_or_default();
            lines.push(format!("{shown} : {}", types.display(ty)));
        }
        // Even a run that stopped may have stored values, so the types that it settled must stay settled.
        analysis.declared.truncate(completed);
        self.context.extend(analysis);
        Reply { lines, unfinished: result.err() }
    }

    /// The small-step trace of an accepted input, which changes no cell of the session.
    pub fn trace<'a>(&self, checked: &'a Checked, console: &'a mut dyn Console) -> Trace<'a> {
        let start = self.engines.session.configuration(checked.program(), &self.scope());
        Trace::starting_at(checked.program(), start, Stepping { seed: 0, max_steps: LONGEST_TRACE }, console)
    }

    /// The big-step derivation of an accepted input, which likewise changes nothing.
    pub fn evaluation<'a>(
        &self,
        checked: &'a Checked,
        rule_set: RuleSet,
        console: &mut dyn Console,
    ) -> (Option<Derivation<'a>>, Ending) {
        let start = self.engines.session.configuration(checked.program(), &self.scope());
        let stepping = Stepping { seed: 0, max_steps: LONGEST_TRACE };
        evaluation_from(start, checked.program(), rule_set, stepping, console)
    }

    /// The checker numbers the context's variables from zero.
    fn scope(&self) -> Vec<(VariableId, Value)> {
        (0..).map(VariableId::new).zip(self.values.iter().map(|known| known.0.clone())).collect()
    }

    /// Runs the outermost declarations one at a time, adding to `scope`, and then what follows them.
    /// Gives its value, unless the input ends with a declaration.
    fn run_spine(
        &mut self,
        program: &Program,
        scope: &mut Vec<(VariableId, Value)>,
        names: &mut Names,
        Surroundings { console, interrupt, seed }: Surroundings,
    ) -> Result<Option<Value>, Unfinished> {
        let (engines, mut node) = (&mut self.engines, program.body);
        loop {
            let (entry, console) = (&Entry { program, scope, seed }, &mut Replay::new(console, interrupt));
            node = match program.nodes[node].kind {
                Kind::Let { body, .. } | Kind::LetRec { body, .. } => {
                    let bound = engines.declare(entry, node, names, console)?;
                    scope.extend(bound);
                    body
                }
                Kind::Sequence(first, rest) => {
                    engines.evaluate(entry, first, names, console).map(|_| rest)?
                }
                Kind::Datatypes { body, .. } | Kind::Exception { body, .. } => body,
                _ if program.nodes[node].is_implicit => return Ok(None),
                _ => return engines.evaluate(entry, node, names, console).map(Some),
            };
        }
    }
}

fn describe_datatype(types: &Types, id: DatatypeId) -> String {
    let datatype = &types.datatypes[id];
    let constructors: Vec<_> =
        datatype.constructors.iter().map(|&id| describe_constructor(types, id)).collect();
    format!("datatype {} = {}", types.head(&datatype.name, &datatype.parameters), constructors.join(" | "))
}

fn describe_constructor(types: &Types, id: ConstructorId) -> String {
    let constructor = &types.constructors[id];
    match constructor.argument {
        Some(argument) => format!("{} of {}", constructor.name, types.display(argument)),
        None => constructor.name.to_string(),
    }
}
