//! Every engine does what the rules say, at every level and however often it collects.

use super::campaign::hold;
use super::grammar::Generator;
use super::subject::{Run, Runner, Subject};
use crate::pipeline::Level;
use crate::rules::theorems::{Engine, Reduction};
use crate::runtime::heap::Pace;

/// The default level half of the time.
fn optimised(subject: &Subject) -> Level {
    [Level::O2, Level::O1, Level::O2, Level::O3][subject.seed as usize % 4]
}

/// A sequential program has one right run. A concurrent one has a set, which several seeds sample.
fn conforms(subject: &Subject, engine: &str, run: impl Fn(u64) -> Run) -> Result<(), String> {
    if subject.program.is_deterministic() {
        let (expected, actual) = (subject.expected().unwrap(), run(0));
        return require(actual == *expected, || {
            format!("{engine} gave {actual:?}\nbut big-step gave {expected:?}")
        });
    }
    let outcomes = subject.outcomes().unwrap();
    (1..=6).try_for_each(|seed| {
        let actual = run(seed);
        let is_allowed = outcomes.iter().any(|outcome| actual.is(outcome));
        require(is_allowed, || {
            format!("{engine} with --seed {seed} gave {actual:?}\nbut the rules allow {outcomes:#?}")
        })
    })
}

fn require(holds: bool, fault: impl FnOnce() -> String) -> Result<(), String> {
    if holds { Ok(()) } else { Err(fault()) }
}

fn rules_conform(subject: &Subject, engine: Engine) -> Result<(), String> {
    conforms(subject, &format!("{engine:?}"), |seed| subject.by_rules(engine, seed))
}

fn compiled_conforms<'a>(
    subject: &'a Subject,
    engine: &str,
    compile: fn(&'a Subject, Level) -> Runner<'a>,
    level: Level,
) -> Result<(), String> {
    // The compiler has no `any-order`.
    if subject.program.dialect.variants.any_order {
        return Ok(());
    }
    let run = compile(subject, level);
    conforms(subject, &format!("{engine} at -{level:?}"), |seed| run(Pace::Normal, seed))?;
    conforms(subject, &format!("{engine} at -{level:?} with L3_GC_STRESS=1"), |seed| run(Pace::Stress, seed))
}

#[test]
fn sequential_programs_run_alike_on_every_engine() {
    hold(
        60,
        Generator::sequential_program,
        |subject| subject.expected().is_some(),
        &[
            |subject| rules_conform(subject, Engine::Small),
            |subject| rules_conform(subject, Engine::Substituting),
            |subject| compiled_conforms(subject, "vm", Subject::on_vm, Level::O0),
            |subject| compiled_conforms(subject, "vm", Subject::on_vm, optimised(subject)),
            |subject| compiled_conforms(subject, "native", Subject::natively, Level::O0),
            |subject| compiled_conforms(subject, "native", Subject::natively, optimised(subject)),
        ],
    );
}

#[test]
fn concurrent_programs_end_only_as_the_rules_allow() {
    hold(
        40,
        Generator::concurrent_program,
        |subject| subject.outcomes().is_some(),
        &[
            |subject| {
                let (reduced, plain) = (subject.search(Reduction::Reduced), subject.outcomes());
                require(reduced.as_ref() == plain, || {
                    format!("explore found {reduced:#?}\nand not {plain:#?}")
                })
            },
            |subject| rules_conform(subject, Engine::Small),
            |subject| compiled_conforms(subject, "vm", Subject::on_vm, Level::O0),
            |subject| compiled_conforms(subject, "vm", Subject::on_vm, optimised(subject)),
            |subject| compiled_conforms(subject, "native", Subject::natively, Level::O0),
            |subject| compiled_conforms(subject, "native", Subject::natively, optimised(subject)),
        ],
    );
}
