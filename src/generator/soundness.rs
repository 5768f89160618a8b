//! The theorems of the type system, and what the checker does with programs that are nearly right.

use std::sync::atomic::{AtomicU64, Ordering};

use fastrand::Rng;

use super::campaign::{for_seeds, generator, hold, seeds};
use super::grammar::Generator;
use super::sample::Sample;
use super::subject::Subject;
use crate::dialect::Dialect;
use crate::generator::theorems;

/// Each step types the whole term again, so only the start of a long run is followed.
const STEPS: u64 = 400;

fn steps_soundly(subject: &Subject) -> Result<(), String> {
    theorems::check(&subject.program, &subject.input, subject.seed, STEPS)
}

/// Holds a program to progress, preservation and determinism.
pub fn of_steps(sample: Sample, seed: u64) -> Result<bool, String> {
    hold(sample, seed, |_| Some(()), &[|subject, ()| steps_soundly(subject)])
}

#[test]
fn sequential_steps_are_deterministic_and_keep_progress_and_preservation() {
    for_seeds(60, |seed| of_steps(generator(seed, 4).sequential_program(), seed));
}

#[test]
fn concurrent_steps_keep_progress_and_preservation() {
    for_seeds(60, |seed| of_steps(Generator::new(seed).concurrent_program(), seed));
}

#[test]
fn each_configuration_parses_back_and_has_no_needless_parentheses() {
    for_seeds(30, |seed| {
        let make = if seed % 3 == 0 { Generator::concurrent_program } else { Generator::sequential_program };
        let subject = Subject::new(&make(generator(seed, 2)), seed)?;
        theorems::parses_back(&subject.program, &subject.input, seed, 10).map(|()| true)
    });
}

#[test]
fn the_checker_accepts_exactly_the_subtypes() {
    for_seeds(2000, |seed| {
        let [own, wanted] = Generator::new(seed).similar_types();
        let text = format!("fn (x : {own}) => (x : {wanted})");
        match (Subject::from_text(text.clone(), Dialect::default(), "", seed), own.is_subtype(&wanted)) {
            (Ok(_), false) => Err(format!("accepted {text}")),
            (Err(errors), true) => Err(errors),
            _ => Ok(true),
        }
    });
}

#[test]
fn a_mutant_is_either_rejected_or_sound() {
    const MUTANTS: u64 = 200;
    let (tried, accepted) = (AtomicU64::new(0), AtomicU64::new(0));
    for_seeds(MUTANTS, |seed| {
        let sample = generator(seed, 1).sequential_program();
        let text = mutate(&sample.text(), &mut Rng::with_seed(seed));
        if text == sample.text() {
            return Ok(true);
        }
        tried.fetch_add(1, Ordering::Relaxed);
        if let Ok(subject) = Subject::from_text(text.clone(), sample.dialect, &sample.input, seed) {
            accepted.fetch_add(1, Ordering::Relaxed);
            steps_soundly(&subject).map_err(|fault| format!("{fault}\n{text}"))?;
        }
        Ok(true)
    });
    // Rejecting every mutant would prove nothing. A replay of a few seeds is too short to tell.
    let (tried, accepted) = (tried.into_inner(), accepted.into_inner());
    let is_replay = seeds(MUTANTS).count() < MUTANTS as usize;
    println!("{accepted} of {tried} mutants were accepted");
    assert!(is_replay || accepted * 20 >= tried.max(1), "too few mutants type-check");
}

/// Changes a few words. Most changes keep the syntax, so that they reach the type checker.
fn mutate(text: &str, rng: &mut Rng) -> String {
    const KIN: [&[&str]; 4] = [
        &["int", "bool", "unit", "string", "proc"],
        &["list", "array", "maybe", "ref"],
        &["inl", "inr", "just", "hd", "fst", "snd", "length", "not", "print", "fix"],
        &["true", "skip", "nothing", "nil", "raise", "0", "1"],
    ];
    let mut words = split_words(text);
    for _ in 0..rng.u32(1..=3) {
        let position = rng.usize(..words.len() / 2) * 2;
        let is_name = |word: &str| word.len() > 1 && word[1..].parse::<u32>().is_ok();
        let kin = match KIN.iter().find(|kin| kin.contains(&words[position])) {
            Some(kin) => kin.to_vec(),
            None if is_name(words[position]) => words.iter().copied().filter(|word| is_name(word)).collect(),
            None if rng.u32(..4) == 0 => words.clone(),
            None => continue,
        };
        words[position] = kin[rng.usize(..kin.len())];
    }
    words.concat()
}

/// Words, which may be empty, at the even positions, and what separates them at the odd ones.
fn split_words(text: &str) -> Vec<&str> {
    let mut pieces = Vec::new();
    let mut rest = text;
    while !rest.is_empty() {
        let is_word = pieces.len() % 2 == 0;
        let end = rest.find(|letter: char| letter.is_ascii_alphanumeric() != is_word).unwrap_or(rest.len());
        pieces.push(&rest[..end]);
        rest = &rest[end..];
    }
    pieces
}
