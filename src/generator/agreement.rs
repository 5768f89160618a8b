//! Every engine does what the rules say, at every level and however often it collects.

use super::campaign::{Property, for_seeds, generator, hold};
use super::grammar::Generator;
use super::sample::Sample;
use super::subject::{BUDGET, Run, Runner, Subject};
use crate::generator::theorems::{Engine, Reduction};
use crate::level::Level;
use crate::runtime::heap::Pace;

/// What the rules allow a program to do.
#[derive(Debug)]
enum Allowed {
    Only(Run),
    /// The lines of `explore`.
    AnyOf(Vec<String>),
}

/// A native build costs more than all the rest together, so each program gets one, and one in five is at `-O0`.
const COMPILED: [Property<Allowed>; 3] = [
    |subject, allowed| compiled(subject, allowed, "vm", Subject::on_vm, Level::O0),
    |subject, allowed| compiled(subject, allowed, "vm", Subject::on_vm, optimised(subject)),
    |subject, allowed| {
        let level = if subject.seed % 5 == 4 { Level::O0 } else { optimised(subject) };
        compiled(subject, allowed, "native", Subject::natively, level)
    },
];

/// Tries a program from [`Generator::sequential_program`].
pub fn of_sequential(sample: Sample, seed: u64) -> Result<bool, String> {
    let by_rules: [Property<_>; 2] = [
        |subject, allowed| interpreted(subject, allowed, Engine::Small),
        |subject, allowed| interpreted(subject, allowed, Engine::Substituting),
    ];
    let oracle = |subject: &Subject| subject.by_rules(Engine::Big, 0, BUDGET).map(Allowed::Only);
    hold(sample, seed, oracle, &[&by_rules[..], &COMPILED].concat())
}

/// Tries a program from [`Generator::accompanied_program`].
pub fn of_accompanied(sample: Sample, seed: u64) -> Result<bool, String> {
    let oracle = |subject: &Subject| subject.by_rules(Engine::Small, 0, 3 * BUDGET).map(Allowed::Only);
    hold(sample, seed, oracle, &COMPILED)
}

/// Tries a program from [`Generator::concurrent_program`].
pub fn of_concurrent(sample: Sample, seed: u64) -> Result<bool, String> {
    let by_rules: [Property<_>; 2] = [
        |subject, allowed| match (subject.outcomes(Reduction::Reduced), allowed) {
            (Some(reduced), Allowed::AnyOf(plain)) if reduced == *plain => Ok(()),
            (reduced, _) => Err(format!("explore found {reduced:#?}\nbut the rules allow {allowed:#?}")),
        },
        |subject, allowed| interpreted(subject, allowed, Engine::Small),
    ];
    let oracle = |subject: &Subject| subject.outcomes(Reduction::Plain).map(Allowed::AnyOf);
    hold(sample, seed, oracle, &[&by_rules[..], &COMPILED].concat())
}

#[test]
fn sequential_programs_run_alike_on_every_engine() {
    for_seeds(40, |seed| of_sequential(generator(seed, 8).sequential_program(), seed));
}

#[test]
fn other_threads_and_undone_attempts_leave_a_program_undisturbed() {
    for_seeds(10, |seed| of_accompanied(generator(seed, 6).accompanied_program(), seed));
}

#[test]
fn concurrent_programs_end_only_as_the_rules_allow() {
    for_seeds(20, |seed| of_concurrent(Generator::new(seed).concurrent_program(), seed));
}

/// The default level half of the time.
fn optimised(subject: &Subject) -> Level {
    [Level::O2, Level::O1, Level::O2, Level::O3][subject.seed as usize % 4]
}

fn interpreted(subject: &Subject, allowed: &Allowed, engine: Engine) -> Result<(), String> {
    let run = |seed| subject.by_rules(engine, seed, 100 * BUDGET).expect("the run should end");
    conforms(subject, allowed, &format!("{engine:?}"), run)
}

fn compiled<'a>(
    subject: &'a Subject,
    allowed: &Allowed,
    engine: &str,
    compile: fn(&'a Subject, Level) -> Runner<'a>,
    level: Level,
) -> Result<(), String> {
    // The compiler has no `any-order`.
    if subject.program.dialect.variants.any_order {
        return Ok(());
    }
    let (run, name) = (compile(subject, level), format!("{engine} at -{level:?}"));
    conforms(subject, allowed, &name, |seed| run(Pace::Normal, seed))?;
    conforms(subject, allowed, &format!("{name} with L3_GC_STRESS=1"), |seed| run(Pace::Stress, seed))
}

fn conforms(
    subject: &Subject,
    allowed: &Allowed,
    engine: &str,
    run: impl Fn(u64) -> Run,
) -> Result<(), String> {
    let schedules = if subject.program.is_deterministic() { 1 } else { 4 };
    for seed in 1..=schedules {
        let actual = run(seed);
        let is_allowed = match allowed {
            Allowed::Only(expected) => actual == *expected,
            Allowed::AnyOf(outcomes) => outcomes.iter().any(|outcome| actual.is(outcome)),
        };
        if !is_allowed {
            return Err(format!(
                "{engine}, with --seed {seed}, gave {actual:?}\nbut the rules allow {allowed:?}"
            ));
        }
    }
    Ok(())
}
