//! Whatever the checker accepts has a valid derivation, and whatever it rejects has errors that can be shown.
//! Inference keeps the four guarantees that `solver` states.

mod algorithm_w;
mod constraints;

use std::sync::atomic::{AtomicU64, Ordering};

use fastrand::Rng;

use self::algorithm_w::Term;
use super::analyse;
use crate::dialect::Dialect;
use crate::fuzzing;
use crate::generator::{Generator, for_each_seed, generator};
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
        let (text, mut rng) = (generator(seed, 2).sequential_program().text(), Rng::with_seed(seed));
        fuzzing::checker(&with_fewer_annotations(&text, &mut rng));
        fuzzing::checker(&with_a_token_replaced(&text, &mut rng));
    });
}

/// The type that `l3 check` prints, unless it rejects the program.
fn type_of(text: &str) -> Option<String> {
    let analysis = analyse(&Source::new("", text), Dialect::default(), &[]);
    let program = &analysis.program;
    (!analysis.is_rejected()).then(|| program.types.display(program.nodes[program.body].ty))
}

/// Runs `test` on many seeds. It says whether its program was accepted, which must be neither rare nor the rule.
fn with_both_verdicts(quick: u64, test: impl Fn(u64) -> bool + Sync) {
    let counts = [AtomicU64::new(0), AtomicU64::new(0)];
    for_each_seed(quick, |seed| _ = counts[usize::from(test(seed))].fetch_add(1, Ordering::Relaxed));
    let [rejected, accepted] = counts.map(AtomicU64::into_inner);
    let all = rejected + accepted;
    assert!(all < quick || rejected.min(accepted) * 5 >= all, "{accepted} of {all} were accepted");
}

#[test]
fn accepted_constraints_hold_ever_after_and_refused_ones_change_nothing() {
    for_each_seed(1000, constraints::solve_at_random);
}

#[test]
fn without_subtyping_every_typable_program_gets_its_principal_type() {
    with_both_verdicts(1000, |seed| {
        let term = Term::random(&mut Rng::with_seed(seed));
        let principal = term.principal_type();
        assert_eq!(type_of(&term.to_string()), principal, "{term}");
        principal.is_some()
    });
}

#[test]
fn the_order_of_a_calls_arguments_does_not_matter() {
    with_both_verdicts(300, |seed| {
        let (types, mut rng) = (Generator::new(seed).similar_types::<3>(), Rng::with_seed(seed));
        let shapes = ["@", "@", "@", "(@ * int)", "{a: @}", "@ list", "@ ref"];
        let mut arguments = vec![("g : 'a -> 'b".to_owned(), "(fn r => r)".to_owned())];
        let mut context = String::new();
        for (name, ty) in ["x", "y", "z"].into_iter().zip(types) {
            let shape = shapes[rng.usize(..shapes.len())];
            context += &format!("fn ({name} : {}) => ", shape.replace('@', &ty.to_string()));
            arguments.push((format!("{name} : {}", shape.replace('@', "'a")), name.to_owned()));
        }
        let calls = [(); 3].map(|()| {
            rng.shuffle(&mut arguments);
            let separator = if rng.bool() { ", " } else { ") (" };
            let (parameters, values): (Vec<_>, Vec<_>) = arguments.iter().cloned().unzip();
            let [parameters, values] = [parameters, values].map(|parts| parts.join(separator));
            format!("let f ({parameters}) : 'a list * 'b list = ([], []) in {context}f ({values})")
        });
        let found = calls.each_ref().map(|call| type_of(call));
        assert!(found.iter().all(|ty| *ty == found[0]), "{calls:#?} have the types {found:#?}");
        found[0].is_some()
    });
}

#[test]
fn a_function_argument_sees_the_types_of_the_data_arguments() {
    for_each_seed(100, |seed| {
        let [ty] = Generator::new(seed).similar_types();
        let rows = format!("fn (rows : {{x: {ty}, y: int}} list) => ");
        let expected = type_of(&format!("{rows}map (fn (r : {{x: {ty}, y: int}}) => (#x r, r)) rows"));
        assert!(
            expected.is_some() && type_of(&format!("{rows}map (fn r => (#x r, r)) rows")) == expected,
            "{ty}"
        );
    });
}

#[test]
fn with_subtyping_a_type_need_not_be_principal_and_an_annotation_can_save_a_program() {
    assert_eq!(type_of("fn r => (#x r, r)").unwrap(), "{x: 'a} -> 'a * {x: 'a}");
    let programs = [
        (
            "let f (r@) = (#x r, r) in do f {x = true, y = 1} return #y (snd (f {x = 1, y = 2}))",
            " : {x: 'a, y: int}",
        ),
        ("fn (f@) => (f {x = 1, y = 2}, f {x = 1})", " : {x: int} -> int"),
    ];
    for (program, annotation) in programs {
        assert_eq!(type_of(&program.replace('@', "")), None, "{program}");
        assert!(type_of(&program.replace('@', annotation)).is_some(), "{program}");
    }
}
