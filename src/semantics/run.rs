//! Runs a whole program on either engine.

use super::Halt;
use super::big::{Binding, Evaluator};
use super::live::Live;
use super::small::relation::Configuration;
use super::small::scheduler::Scheduler;
use super::term::{Detail, Term};
use super::world::World;
use crate::diagnostic::Diagnostic;
use crate::execution::{Console, Stop};
use crate::types::Type;
use crate::types::tree::{Kind, Program};

/// The program must be one that [`big_step_refusal`] lets through.
pub fn run_big(program: &Program, seed: u64, console: &mut dyn Console) -> Result<(), Stop> {
    run(program, Live::new(console, seed), |term, world, live| {
        Evaluator { program, binding: Binding::Environments, world, live, observer: None }.run(term)
    })
    .map_err(stop)
}

pub fn run_small(program: &Program, seed: u64, console: &mut dyn Console) -> Result<(), Stop> {
    run(program, Live::new(console, seed), |term, world, live| {
        Scheduler::new(program, world, live, &[]).run(term)
    })
    .map_err(stop)
}

/// Why the program has no big-step derivation, if it has none.
pub fn big_step_refusal(program: &Program) -> Option<Diagnostic> {
    let parallel = program
        .nodes
        .iter()
        .filter(|node| matches!(node.kind, Kind::Parallel(..)))
        .map(|node| node.span)
        .min();
    let mut refusal = match parallel {
        Some(span) => {
            Diagnostic::error(span, "`||` has no big-step rule, since its sides interleave step by step")
        }
        None if program.dialect.variants.any_order => {
            let message =
                "`--variant any-order` has no big-step rule, since operands interleave step by step";
            Diagnostic::error(program.nodes[program.body].span, message)
        }
        None => return None,
    };
    refusal.notes.push("use the small-step rules: `l3 run --engine small`, `l3 step` or `l3 explore`".into());
    Some(refusal)
}

pub fn run(
    program: &Program,
    mut live: Live,
    engine: impl FnOnce(Term, &mut World, &mut Live) -> Result<Term, Halt>,
) -> Result<(), Halt> {
    let Configuration { term, mut world } = Configuration::start(program, Detail::Running);
    let result = engine(term, &mut world, &mut live);
    if let Ok(value) = &result {
        print_result(program, value, &mut world);
        print_store(program, &mut world);
    }
    live.conclude(result, &mut world).map(drop)
}

fn stop(halt: Halt) -> Stop {
    halt.into_stop().expect("nothing cuts a whole run short")
}

pub fn print_result(program: &Program, value: &Term, world: &mut World) {
    let ty = program.nodes[program.body].ty;
    if !matches!(program.types[ty], Type::Unit | Type::Proc) {
        world.print(world.show(value, ty, &program.types));
    }
}

pub fn print_store(program: &Program, world: &mut World) {
    if program.store.is_some() {
        world.print(world.show_cells(&program.types));
    }
}
