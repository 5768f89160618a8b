//! On broken variants of the examples, nothing panics, and no suggestion makes a program worse.

use std::fs;

use fastrand::Rng;

use crate::diagnostic::Diagnostic;
use crate::dialect::Dialect;
use crate::generator::for_each_seed;
use crate::source::Source;
use crate::syntax::{Mode, parse};
use crate::types::analyse;

/// What the rules look for, so that they fire in places that they were not written for.
const FOREIGN: &str = "done begin end fi fun val def return function where and data int var repeat until downto elif \
    lambda λx handle incr printf tt List.hd main else if for in ; ;; , : :: . .. | || ( ) [ ] { } = += ++ -- <- -> => \
    @ $ ? ` # \\ ' ! * 7→ – // |> ⟨ ⟩ \
    x x x 1 1 () (x) let fn func case of do then while and or <";

fn examples() -> Vec<String> {
    let folder = fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/examples")).unwrap();
    let mut paths: Vec<_> = folder.map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|it| it == "l3"));
    paths.sort();
    paths.iter().map(|path| fs::read_to_string(path).unwrap()).collect()
}

/// Drops, doubles or replaces a token, or puts a foreign one before it.
fn broken(text: &str, rng: &mut Rng) -> String {
    let lexemes = parse(&Source::new("", text), Mode::Program).syntax.lexemes;
    let place = lexemes[rng.usize(..lexemes.len())].span.range();
    let (old, foreign) =
        (&text[place.clone()], rng.choice(Vec::from_iter(FOREIGN.split_whitespace())).unwrap());
    let new = match rng.u32(..5) {
        0 | 1 => String::new(),
        2 => format!("{old} {old}"),
        3 => format!("{foreign} {old}"),
        _ => foreign.to_owned(),
    };
    format!("{}{new}{}", &text[..place.start], &text[place.end..])
}

fn diagnostics(text: &str) -> Vec<Diagnostic> {
    analyse(&Source::new("", text), Dialect::default(), &[]).diagnostics
}

fn error_count(diagnostics: &[Diagnostic]) -> usize {
    diagnostics.iter().filter(|it| it.is_error()).count()
}

fn assert_no_suggestion_adds_an_error(text: &str) {
    let before = diagnostics(text);
    for suggestion in before.iter().flat_map(|it| &it.suggestions) {
        let after = diagnostics(&suggestion.apply(text));
        assert!(error_count(&after) <= error_count(&before), "{suggestion:?} harms {text:?}");
    }
}

#[test]
fn broken_examples() {
    let examples = examples();
    for_each_seed(200, |seed| {
        let mut rng = Rng::with_seed(seed);
        let example = rng.choice(&examples).unwrap().clone();
        assert_no_suggestion_adds_an_error(
            &(0..rng.u32(1..=2)).fold(example, |text, _| broken(&text, &mut rng)),
        );
    });
}

/// Short texts put the rules at the very start and end, where they have no neighbours to look at.
#[test]
fn jumbled_tokens() {
    let tokens = Vec::from_iter(FOREIGN.split_whitespace());
    for_each_seed(1500, |seed| {
        let mut rng = Rng::with_seed(seed);
        let words = (0..rng.u32(1..8))
            .flat_map(|_| [tokens[rng.usize(..tokens.len())], ["", " ", " ", "\n"][rng.usize(..4)]]);
        assert_no_suggestion_adds_an_error(&words.collect::<String>());
    });
}
