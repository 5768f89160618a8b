//! Tries properties on many generated programs, on every core, and shrinks what fails.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};
use std::thread;

use super::grammar::Generator;
use super::sample::Sample;
use super::subject::Subject;

/// Says what is wrong with a program, if anything is, given the right answer.
pub type Property<Answer> = fn(&Subject, &Answer) -> Result<(), String>;

/// Shrinking is slow, and one bug tends to fail many programs.
const MOST_FAULTS: usize = 3;

fn setting(name: &str) -> Option<u64> {
    std::env::var(name).ok().map(|text| text.parse().expect(name))
}

/// Runs `test` on `quick` seeds, or on as many as `L3_PROGRAMS` says, starting from `L3_SEED`.
/// `test` says whether it could judge that seed's program; most must be judged.
pub fn for_seeds(quick: u64, test: impl Fn(u64) -> Result<bool, String> + Sync) {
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

/// Like [`for_seeds`], for a test that judges every seed, and fails by panicking.
pub fn for_each_seed(quick: u64, test: impl Fn(u64) + Sync) {
    for_seeds(quick, |seed| {
        test(seed);
        Ok(true)
    });
}

/// Holds each program that `make` generates to all the `properties`, if the `oracle` has an answer for it.
pub fn hold<Answer>(
    quick: u64,
    make: fn(Generator) -> Sample,
    oracle: fn(&Subject) -> Option<Answer>,
    properties: &[Property<Answer>],
) {
    for_seeds(quick, |seed| {
        let mut generator = Generator::new(seed);
        generator.longest = setting("L3_LINES").map_or(generator.longest, |lines| lines.max(1) as usize);
        let sample = make(generator);
        let subject =
            Subject::new(&sample, seed).map_err(|errors| format!("rejected:\n{errors}\n{sample}"))?;
        let Some(answer) = oracle(&subject) else { return Ok(false) };
        let mut faults =
            properties.iter().filter_map(|test| Some((test, catching(|| test(&subject, &answer)).err()?)));
        let Some((broken, mut fault)) = faults.next() else { return Ok(true) };

        println!("seed {seed} fails; shrinking it");
        let fault_in = |sample: &Sample| {
            let subject = Subject::new(sample, seed).ok()?;
            let answer = oracle(&subject)?;
            catching(|| broken(&subject, &answer)).err()
        };
        let smallest = sample.shrink(|candidate| fault_in(candidate).map(|found| fault = found).is_some());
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
