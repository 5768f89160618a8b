//! Tries properties on many generated programs, on every core, and shrinks what fails.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};
use std::thread;

use super::grammar::Generator;
use super::sample::Sample;
use super::subject::Subject;

/// Says what is wrong with a program, if anything is.
pub type Property = fn(&Subject) -> Result<(), String>;

/// Shrinking is slow, and one bug tends to fail many programs.
const MOST_FAULTS: usize = 3;

/// Runs `test` on `quick` seeds, or on as many as `L3_PROGRAMS` says, starting from `L3_SEED`.
/// `test` says whether it could judge that seed's program; most must be judged.
pub fn for_seeds(quick: u64, test: impl Fn(u64) -> Result<bool, String> + Sync) {
    let setting = |name| std::env::var(name).ok().map(|text| text.parse::<u64>().expect(name));
    let (first, count) = (setting("L3_SEED").unwrap_or(0), setting("L3_PROGRAMS").unwrap_or(quick));
    let (next, judged, faults) = (AtomicU64::new(first), AtomicU64::new(0), Mutex::new(Vec::new()));
    let work = || {
        while faults.lock().unwrap().len() < MOST_FAULTS {
            let seed = next.fetch_add(1, Ordering::Relaxed);
            if seed >= first + count {
                return;
            }
            if count > quick && seed % 500 == 0 {
                println!("at seed {seed}");
            }
            match catching(|| test(seed)) {
                Ok(was_judged) => _ = judged.fetch_add(was_judged.into(), Ordering::Relaxed),
                Err(fault) => faults.lock().unwrap().push(format!("L3_SEED={seed} L3_PROGRAMS=1: {fault}")),
            }
        }
    };
    thread::scope(|scope| {
        for _ in 0..thread::available_parallelism().map_or(1, usize::from) {
            thread::Builder::new().stack_size(64 << 20).spawn_scoped(scope, work).unwrap();
        }
    });
    let (judged, faults) = (judged.into_inner(), faults.into_inner().unwrap());
    println!("{judged} of {count} programs were judged, from seed {first}");
    assert!(faults.is_empty(), "{}", faults.join("\n\n"));
    assert!(count < 20 || judged * 10 >= count * 8, "too many programs were past a limit");
}

/// Holds each program that `make` generates, and that `is_tractable`, to all the `properties`.
pub fn hold(
    quick: u64,
    make: fn(Generator) -> Sample,
    is_tractable: fn(&Subject) -> bool,
    properties: &[Property],
) {
    for_seeds(quick, |seed| {
        let sample = make(Generator::new(seed));
        let subject =
            Subject::new(&sample, seed).map_err(|errors| format!("rejected:\n{errors}\n{sample}"))?;
        if !is_tractable(&subject) {
            return Ok(false);
        }
        let Some(&broken) = properties.iter().find(|property| catching(|| property(&subject)).is_err())
        else {
            return Ok(true);
        };
        let fault_in = |sample: &Sample| {
            let subject = Subject::new(sample, seed).ok().filter(is_tractable)?;
            catching(|| broken(&subject)).err()
        };
        let smallest = sample.shrink(|candidate| fault_in(candidate).is_some());
        let fault = fault_in(&smallest).unwrap_or_else(|| "a fault that did not happen again".into());
        Err(format!("{fault}\n{smallest}"))
    });
}

fn catching<T>(test: impl FnOnce() -> Result<T, String>) -> Result<T, String> {
    catch_unwind(AssertUnwindSafe(test)).unwrap_or_else(|panic| {
        let message =
            panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        Err(format!("panicked: {}", message.unwrap_or_default()))
    })
}
