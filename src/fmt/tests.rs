//! Properties of the formatter, on generated programs with comments and line breaks put in at random.

use fastrand::Rng;

use super::format;
use crate::dialect::Dialect;
use crate::fuzzing;
use crate::generator::{Generator, Sample, for_each_seed};
use crate::source::Source;
use crate::syntax::{Mode, Verdict, parse};
use crate::types::analyse;
use crate::types::tree::Kind;

const FILLERS: [&str; 7] = [
    " (* short *) ",
    " -- to the end\n",
    "\n// on its own\n",
    "\n\n(* over\n  two lines *)\n\n",
    "\n",
    "\n\n\n",
    "\t ",
];

fn sample(seed: u64) -> Sample {
    let generator = Generator::new(seed);
    if seed.is_multiple_of(4) { generator.concurrent_program() } else { generator.sequential_program() }
}

/// New lines are indented far enough to continue any declaration.
fn with_fillers(text: &str, seed: u64) -> String {
    let (mut rng, mut filled, mut copied) = (Rng::with_seed(seed), String::new(), 0);
    for lexeme in parse(&Source::new("", text), Mode::Program).syntax.lexemes {
        if rng.u8(..8) == 0 && !lexeme.starts_line && !lexeme.token.starts_declaration() {
            let start = lexeme.span.start as usize;
            filled.extend([&text[copied..start], FILLERS[rng.usize(..FILLERS.len())], &" ".repeat(200)]);
            copied = start;
        }
    }
    filled + &text[copied..]
}

/// The typed tree without its places. `¬e` may become `not e`, so that is left out.
fn meaning(text: &str, dialect: Dialect) -> Vec<String> {
    let analysis = analyse(&Source::new("", text), dialect, &[]);
    assert!(!analysis.is_rejected(), "{text}\n{:?}", analysis.diagnostics);
    let program = &analysis.program;
    let describe = |kind: &Kind, ty| match kind {
        Kind::Not(_) | Kind::Apply { .. } | Kind::Predefined(_) => None,
        Kind::Variable(variable) => Some(format!("{variable:?}")),
        _ => Some(format!("{:?} : {}", std::mem::discriminant(kind), program.types.display(ty))),
    };
    program.nodes.iter().filter_map(|node| describe(&node.kind, node.ty)).collect()
}

#[test]
fn the_typed_tree_is_the_same_afterwards() {
    for_each_seed(40, |seed| {
        let sample = sample(seed);
        let formatted = format(&Source::new("", sample.text())).unwrap().text;
        assert_eq!(meaning(&formatted, sample.dialect), meaning(&sample.text(), sample.dialect));
    });
}

#[test]
fn comments_are_kept_and_formatting_twice_changes_nothing() {
    for_each_seed(40, |seed| {
        fuzzing::formatter(&with_fillers(&sample(seed).text(), seed));
    });
}

#[test]
fn generated_programs_come_out_tidy() {
    for_each_seed(40, |seed| assert_tidy(&sample(seed).text()));
}

#[test]
fn any_line_breaks_come_out_tidy() {
    let layouts = [
        include_str!("../../tests/formatting/tidy.txt"),
        include_str!("../../tests/formatting/programs.txt"),
    ];
    let named = layouts.iter().flat_map(|text| text.split("=== "));
    let programs: Vec<_> = named.filter_map(|text| Some(text.split_once('\n')?.1)).collect();
    for_each_seed(400, |seed| {
        let mut rng = Rng::with_seed(seed);
        let program = programs[rng.usize(..programs.len())];
        let mut variants = std::iter::repeat_with(|| with_other_breaks(program, &mut rng));
        let parses = |text: &String| parse(&Source::new("", text), Mode::Program).verdict == Verdict::Sound;
        assert_tidy(&variants.find(parses).unwrap());
    });
}

/// Splits and joins lines at random, which may well give another program, or none.
fn with_other_breaks(text: &str, rng: &mut Rng) -> String {
    let rarity = rng.u8(3..40);
    let respace = |character: char| match character {
        '\n' if rng.u8(..rarity) == 0 => " ".to_owned(),
        ' ' if rng.u8(..rarity) == 0 => {
            FILLERS[rng.usize(..FILLERS.len())].to_owned() + &" ".repeat(rng.usize(..12))
        }
        _ => character.to_string(),
    };
    text.chars().map(respace).collect()
}

/// Once formatted, the text is settled, earns no warning about its layout, and has no `end end`.
fn assert_tidy(text: &str) {
    let formatted = format(&Source::new("", text)).unwrap_or_else(|why| panic!("{why:?}:\n{text}")).text;
    let again = format(&Source::new("", formatted.as_str())).unwrap();
    assert!(again.text == formatted, "{text}\ngives\n{formatted}\nand then\n{}", again.text);
    assert!(again.warnings.is_empty(), "{formatted}\n{:?}", again.warnings);
    assert!(!formatted.contains("end end"), "{formatted}");
}
