//! The rules' theorems as checks, and runs with a limit, for tests on generated programs.

mod notation;

pub use notation::parses_back;

use crate::execution::{Console, Stop, Streams};
use crate::explore::{Search, explore};
use crate::render::notation::{Names, Printer};
use crate::semantics::big::{Binding, Evaluator};
use crate::semantics::live::Live;
use crate::semantics::small::relation::{Configuration, Replay, Successor};
use crate::semantics::small::scheduler::Scheduler;
use crate::semantics::term::{Detail, Term};
use crate::semantics::typing::Preservation;
use crate::semantics::{Halt, run};
use crate::types::tree::{Kind, Program};

#[derive(Clone, Copy, Debug)]
pub enum Engine {
    Big,
    /// The big-step rules of the Verona course.
    Substituting,
    Small,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reduction {
    Reduced,
    Plain,
}

/// Follows one random run for at most `max_steps`, and checks progress, determinism and preservation at each.
pub fn check(program: &Program, input: &str, seed: u64, max_steps: u64) -> Result<(), String> {
    let may_block = program.nodes.iter().any(|node| matches!(node.kind, Kind::Await { .. } | Kind::Lock(_)));
    let mut console = Streams::new(input.as_bytes(), Vec::new());
    let (mut input, mut random) = (Replay::new(&mut console), fastrand::Rng::with_seed(seed));
    let (mut current, mut preservation) =
        (Configuration::start(program, Detail::Reading), Preservation::new(program));
    let names = Names::new(program, &current.world.cells);
    for step in 0..max_steps {
        let fault = |theorem: &str, culprit: &Term| {
            let text = |term| Printer::new(&names).term(term).text().to_owned();
            format!("{theorem} fails after {step} steps, at `{}` in `{}`", text(culprit), text(&current.term))
        };
        preservation.type_of(&current).map_err(|violation| fault("preservation", &violation.term))?;
        let mut successors = match current.successors(program, &mut input, &mut { max_steps }) {
            Err(Halt::Stuck(redex)) => return Err(fault("progress", &redex)),
            other => other.unwrap_or_default(),
        };
        match successors.len() {
            0 if may_block || current.term.is_finished() => break,
            0 => return Err(fault("progress", &current.term)),
            2.. if program.is_deterministic() => return Err(fault("determinism", &current.term)),
            count => match successors.swap_remove(random.usize(..count)).1 {
                Successor::Next(next, _) => current = next,
                _ => break,
            },
        }
    }
    Ok(())
}

/// Runs the program as `l3 run` does, or gives `None` after about `budget` steps.
pub fn run_within(
    engine: Engine,
    program: &Program,
    seed: u64,
    console: &mut dyn Console,
    budget: u64,
) -> Option<Result<(), Stop>> {
    let result = run::run(program, Live { budget, ..Live::new(console, seed) }, |term, world, live| {
        let binding = match engine {
            Engine::Small => return Scheduler::new(program, world, live, &[]).run(term),
            Engine::Big => Binding::Environments,
            Engine::Substituting => Binding::Substitution,
        };
        Evaluator { program, binding, world, live, observer: None }.run(term)
    });
    result.map_or_else(|halt| halt.into_stop().map(Err), |()| Some(Ok(())))
}

/// The lines that `l3 explore` prints, or `None` if the search is incomplete.
pub fn outcomes(
    program: &Program,
    input: &str,
    reduction: Reduction,
    max_states: usize,
) -> Option<Vec<String>> {
    let search = Search { max_states, is_reduced: reduction == Reduction::Reduced, is_recorded: false };
    let graph = explore(program, search, &mut Streams::new(input.as_bytes(), Vec::new()), &mut |_| {});
    graph.is_complete.then(|| graph.outcomes.into_keys().collect())
}
