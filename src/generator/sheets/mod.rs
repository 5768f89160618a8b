//! The rule sheets as the compiler's specification, on programs that are generated from each sheet's own rules.
//!
//! `make test-sheets` tries 5,000 for each sheet.

mod citations;
mod compiler;
mod homework;
mod programs;
mod theorems;

use std::cell::OnceCell;
use std::collections::BTreeSet;
use std::sync::Mutex;

use programs::Course;

use super::campaign::for_seeds;

/// What the programs of one run were like.
#[derive(Default)]
struct Tally {
    texts: BTreeSet<String>,
    rules: BTreeSet<String>,
    /// Those on which the language means to differ from its sheet.
    replaced: usize,
}

/// Holds the compiler and `verify` to a sheet.
fn hold(name: &'static str, quick: u64) {
    thread_local!(static COURSE: OnceCell<Course> = const { OnceCell::new() });
    let tally = Mutex::new(Tally::default());
    let try_seed = |course: &Course, seed| {
        for sample in course.samples(seed) {
            let tried =
                homework::check(course, &sample, seed).and_then(|()| compiler::check(course, &sample, seed));
            let is_judged = tried.map_err(|fault| format!("{fault}\n{}", sample.text))?;
            let (rules, mut tally) = (sample.rules(course), tally.lock().unwrap());
            if is_judged {
                tally.rules.extend(rules);
                tally.texts.insert(sample.text);
                return Ok(true);
            }
            tally.replaced += 1;
        }
        Err("no program was well typed, and ended".to_owned())
    };
    for_seeds(quick, |seed| COURSE.with(|course| try_seed(course.get_or_init(|| Course::new(name)), seed)));
    let (Tally { texts, rules, replaced }, sheet) = (tally.into_inner().unwrap(), Course::new(name).sheet);
    let length = texts.iter().map(String::len).sum::<usize>() / texts.len();
    let unused: BTreeSet<_> =
        sheet.rules.iter().map(|rule| &*rule.name).filter(|it| !rules.contains(*it)).collect();
    println!(
        "{name}: {} different programs, of {length} bytes on average; {replaced} were replaced",
        texts.len()
    );
    println!("{name}: none used {unused:?}");
}

#[test]
fn l1() {
    hold("l1", 4);
}

#[test]
fn l3() {
    hold("l3", 4);
}

#[test]
fn func() {
    hold("func", 4);
}

#[test]
fn verona() {
    hold("verona", 6);
}

#[test]
fn r#while() {
    hold("while", 4);
}
