//! Tries properties on many generated programs, on every core, and shrinks what fails.

use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};
use std::thread;
use std::time::{Duration, Instant};

use super::grammar::Generator;
use super::sample::Sample;
use super::subject::Subject;

/// Says what is wrong with a program, if anything is, given the right answer.
pub type Property<Answer> = fn(&Subject, &Answer) -> Result<(), String>;

/// Shrinking is slow, and one bug tends to fail many programs.
const MOST_FAULTS: usize = 3;
const SHRINKING_TIME: Duration = Duration::from_secs(60);
pub const STACK: usize = 64 << 20;

fn setting(name: &str) -> Option<u64> {
    std::env::var(name).ok().map(|text| text.parse().expect(name))
}

/// `quick` seeds, or as many as `L3_PROGRAMS` says, starting from `L3_SEED`.
pub fn seeds(quick: u64) -> Range<u64> {
    let first = setting("L3_SEED").unwrap_or(0);
    first..first + setting("L3_PROGRAMS").unwrap_or(quick)
}

pub fn on_every_core<Job>(jobs: impl Iterator<Item = Job> + Send, work: impl Fn(Job) + Sync) {
    let jobs = Mutex::new(jobs);
    let worker = || std::iter::from_fn(|| jobs.lock().unwrap().next()).for_each(&work);
    thread::scope(|scope| {
        for _ in 0..thread::available_parallelism().map_or(1, usize::from) {
            thread::Builder::new().stack_size(STACK).spawn_scoped(scope, worker).unwrap();
        }
    });
}

/// Runs `test` on the [`seeds`]. It says whether it could judge that seed's program; most must be judged.
pub fn for_seeds(quick: u64, test: impl Fn(u64) -> Result<bool, String> + Sync) {
    let (seeds, judged, faults) = (seeds(quick), AtomicU64::new(0), Mutex::new(Vec::new()));
    let (first, count) = (seeds.start, seeds.end - seeds.start);
    on_every_core(seeds.take_while(|_| faults.lock().unwrap().len() < MOST_FAULTS), |seed| {
        match catching(|| test(seed)) {
            Ok(was_judged) => _ = judged.fetch_add(was_judged.into(), Ordering::Relaxed),
            Err(fault) => faults.lock().unwrap().push(format!("L3_SEED={seed} L3_PROGRAMS=1: {fault}")),
        }
    });
    let (judged, faults) = (judged.into_inner(), faults.into_inner().unwrap());
    println!("{judged} of {count} programs were judged, from seed {first}");
    assert!(faults.is_empty(), "{}", faults.join("\n\n"));
    assert!(count < 10 || judged * 10 >= count * 8, "too many programs were past a limit");
}

/// Like [`for_seeds`], for a test that judges every seed, and fails by panicking.
pub fn for_each_seed(quick: u64, test: impl Fn(u64) + Sync) {
    for_seeds(quick, |seed| {
        test(seed);
        Ok(true)
    });
}

/// The generator for a seed, whose programs have at most `longest` lines unless `L3_LINES` says otherwise.
pub fn generator(seed: u64, longest: usize) -> Generator {
    let mut generator = Generator::new(seed);
    generator.longest = setting("L3_LINES").map_or(longest, |lines| lines.max(1) as usize);
    generator
}

/// Holds a program to all the `properties`, and says whether the `oracle` had an answer for it.
pub fn hold<Answer>(
    sample: Sample,
    seed: u64,
    oracle: fn(&Subject) -> Option<Answer>,
    properties: &[Property<Answer>],
) -> Result<bool, String> {
    let prepare = |sample: &Sample| {
        catching(|| {
            let subject = Subject::new(sample, seed).map_err(|errors| format!("rejected:\n{errors}"))?;
            Ok(oracle(&subject).map(|answer| (subject, answer)))
        })
    };
    let Some((subject, answer)) = prepare(&sample).map_err(|fault| format!("{fault}\n{sample}"))? else {
        return Ok(false);
    };
    let mut faults =
        properties.iter().filter_map(|test| Some((test, catching(|| test(&subject, &answer)).err()?)));
    let Some((broken, mut fault)) = faults.next() else { return Ok(true) };

    println!("shrinking the program of seed {seed}");
    let start = Instant::now();
    let fault_in = |sample: &Sample| {
        let (subject, answer) = (start.elapsed() < SHRINKING_TIME).then(|| prepare(sample))?.ok()??;
        catching(|| broken(&subject, &answer)).err()
    };
    let smallest = sample.shrink(|candidate| fault_in(candidate).map(|found| fault = found).is_some());
    Err(format!("{fault}\n{smallest}"))
}

/// Makes a panic a fault like any other.
pub fn catching<T>(test: impl FnOnce() -> Result<T, String>) -> Result<T, String> {
    catch_unwind(AssertUnwindSafe(test)).unwrap_or_else(|panic| {
        let message =
            panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        Err(format!("panicked: {}", message.unwrap_or_default()))
    })
}
