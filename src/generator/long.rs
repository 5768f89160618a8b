//! The run of `make test-long`, which holds each of many programs to every property.
//!
//! The VM and LLVM run inside the test's process, so a miscompiled program can hang or crash it. The test
//! therefore starts itself again for each batch of seeds, and goes on after the seed at which a batch stopped.

use std::ops::Range;
use std::sync::Mutex;
use std::time::{Duration, Instant};
use std::{env, process};

use assert_cmd::Command;
use fastrand::Rng;

use super::campaign::{STACK, catching, generator, on_every_core, seeds};
use super::grammar::Generator;
use super::sample::Sample;
use super::{agreement, soundness};

const BATCH: usize = 25;
const REPORT_EVERY: usize = 500;
/// Enough for a batch, and for shrinking one of its programs.
const PATIENCE: Duration = Duration::from_secs(150);

/// Set in the process that tries a batch, which prints one of the two words for each seed that does not fail.
const IN_BATCH: &str = "L3_IN_BATCH";
const PASSED: &str = "passed";
const PAST_A_LIMIT: &str = "unjudged";

#[derive(Default)]
struct Tally {
    passed: usize,
    past_a_limit: usize,
    failed: Vec<u64>,
}

impl Tally {
    fn tried(&self) -> usize {
        self.passed + self.past_a_limit + self.failed.len()
    }
}

#[test]
#[ignore = "`make test-long` runs it"]
fn progress_preservation_and_agreement_hold() {
    let seeds = seeds(100);
    if env::var_os(IN_BATCH).is_some() {
        return try_batch(seeds);
    }
    let (start, count, tally) = (Instant::now(), seeds.clone().count(), Mutex::new(Tally::default()));
    on_every_core(seeds.clone().step_by(BATCH), |first| {
        let mut left = first..seeds.end.min(first + BATCH as u64);
        while !left.is_empty() {
            let Tally { passed, past_a_limit, failed } = supervise(left.clone());
            let tally = &mut *tally.lock().unwrap();
            let before = tally.tried();
            tally.passed += passed;
            tally.past_a_limit += past_a_limit;
            tally.failed.extend(failed);
            left.start += (tally.tried() - before) as u64;
            if tally.tried() / REPORT_EVERY > before / REPORT_EVERY {
                println!(
                    "{} of {count} in {:.0?}: {} failed",
                    tally.tried(),
                    start.elapsed(),
                    tally.failed.len()
                );
            }
        }
    });
    let Tally { passed, past_a_limit, failed } = tally.into_inner().unwrap();
    println!("{count} programs: {passed} passed, {past_a_limit} were past a limit, {} failed", failed.len());
    assert!(failed.is_empty(), "these seeds failed: {failed:?}");
    assert!(count < 100 || past_a_limit * 20 <= count, "too many programs were past a limit");
}

/// Tries the seeds in another process, up to the first that fails, and reports that one.
fn supervise(seeds: Range<u64>) -> Tally {
    let ended = Command::new(env::current_exe().unwrap())
        .args(["generator::long", "--ignored", "--nocapture", "--quiet"])
        .envs([("L3_SEED", seeds.start.to_string()), ("L3_PROGRAMS", (seeds.end - seeds.start).to_string())])
        .envs([(IN_BATCH, "1"), ("RUST_BACKTRACE", "0"), ("RUST_MIN_STACK", &STACK.to_string())])
        .timeout(PATIENCE)
        .output()
        .unwrap();
    let [output, errors] = [&ended.stdout, &ended.stderr].map(|bytes| String::from_utf8_lossy(bytes));
    let [passed, past_a_limit] =
        [PASSED, PAST_A_LIMIT].map(|word| output.lines().filter(|it| *it == word).count());
    let seed = seeds.start + (passed + past_a_limit) as u64;
    if seed == seeds.end {
        return Tally { passed, past_a_limit, failed: Vec::new() };
    }
    let is_said_of_it = |line: &&str| !["", "running 1 test", PASSED, PAST_A_LIMIT].contains(line);
    let mut report = Vec::from_iter(output.lines().filter(is_said_of_it).map(str::to_owned));
    if ended.status.code() != Some(1) {
        report.push(format!("it crashed or hung ({})\n{errors}{}", ended.status, trial(seed).0));
    }
    println!("\nFAILED: make test-long SEED={seed} PROGRAMS=1\n{}\n", report.join("\n"));
    Tally { passed, past_a_limit, failed: vec![seed] }
}

fn try_batch(seeds: Range<u64>) {
    for seed in seeds {
        let (sample, engines_agree) = trial(seed);
        match catching(|| Ok(soundness::of_steps(sample.clone(), seed)? && engines_agree(sample, seed)?)) {
            Ok(was_judged) => println!("{}", if was_judged { PASSED } else { PAST_A_LIMIT }),
            Err(fault) => {
                println!("{fault}");
                process::exit(1);
            }
        }
    }
}

type Agreement = fn(Sample, u64) -> Result<bool, String>;

/// LLVM's time grows with a program's length, so most have few lines, and are the shortest of a few drafts.
fn trial(seed: u64) -> (Sample, Agreement) {
    let mut rng = Rng::with_seed(!seed);
    let (lines, drafts) = if rng.u32(..100) == 0 { (14, 1) } else { (rng.usize(1..=2), rng.u32(2..=3)) };
    let (make, agreement, drafts): (fn(_) -> Sample, Agreement, _) = match rng.u32(..20) {
        0 => (Generator::accompanied_program, agreement::of_accompanied, drafts),
        1..=2 => (Generator::concurrent_program, agreement::of_concurrent, 1),
        _ => (Generator::sequential_program, agreement::of_sequential, drafts),
    };
    let samples = (0..drafts).map(|_| make(generator(rng.u64(..), lines)));
    let sample = samples.min_by_key(|sample| sample.body.to_string().len()).unwrap();
    (sample, agreement)
}
