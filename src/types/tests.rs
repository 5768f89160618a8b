//! Whatever the checker accepts has a valid derivation, and whatever it rejects has errors that can be shown.

use fastrand::Rng;

use super::analyse;
use crate::fuzzing;
use crate::generator::{Generator, for_each_seed};
use crate::semantics::typing::verify;
use crate::source::Source;
use crate::syntax::tree::{Expr, Pat};
use crate::syntax::{Mode, parse};

/// Blanks out about half of the annotations on parameters and ascriptions, to leave more to inference.
fn with_fewer_annotations(text: &str, rng: &mut Rng) -> String {
    let syntax = parse(&Source::new("", text), Mode::Program).syntax;
    let in_patterns = syntax.patterns.iter().filter_map(|pattern| match pattern.kind {
        Pat::Annotated(inner, _) => Some(syntax.patterns[inner].span.end..pattern.span.end),
        _ => None,
    });
    let in_expressions = syntax.expressions.iter().filter_map(|expression| match expression.kind {
        Expr::Ascribe(inner, _) => Some(syntax.expressions[inner].span.end..expression.span.end),
        _ => None,
    });
    let mut bytes = text.as_bytes().to_vec();
    for range in in_patterns.chain(in_expressions).filter(|_| rng.bool()) {
        bytes[range.start as usize..range.end as usize].fill(b' ');
    }
    String::from_utf8(bytes).unwrap()
}

fn with_a_token_replaced(text: &str, rng: &mut Rng) -> String {
    let lexemes = parse(&Source::new("", text), Mode::Program).syntax.lexemes;
    let [old, new] = [(); 2].map(|()| lexemes[rng.usize(..lexemes.len())].span.range());
    format!("{} {} {}", &text[..old.start], &text[new], &text[old.end..])
}

#[test]
fn generated_programs_have_valid_derivations() {
    for_each_seed(40, |seed| {
        let sample = Generator::new(seed).sequential_program();
        let source = Source::new("", sample.text());
        let analysis = analyse(&source, sample.dialect, &[]);
        assert!(!analysis.is_rejected(), "{}\n{:?}", sample.text(), analysis.diagnostics);
        assert_eq!(verify(&analysis.program, &source), Ok(()), "{}", sample.text());
    });
}

#[test]
fn altered_programs_are_valid_or_explained() {
    for_each_seed(40, |seed| {
        let (text, mut rng) = (Generator::new(seed).sequential_program().text(), Rng::with_seed(seed));
        fuzzing::checker(&with_fewer_annotations(&text, &mut rng));
        fuzzing::checker(&with_a_token_replaced(&text, &mut rng));
    });
}
