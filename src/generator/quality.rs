//! Tests of the generator itself: weak programs would make every other test here pass.

use std::collections::BTreeSet;
use std::fmt::Debug;

use super::grammar::Generator;
use super::sample::Sample;
use super::subject::{BUDGET, Subject};
use crate::generator::theorems::Engine;
use crate::types::tree::{Arm, Kind, NodeId, PatternId, PatternKind, Program};

const NODES: &str = "And Apply Arithmetic Ascribe Assign Await Bool Case CellContents Choice Compare Component \
    Concatenate Cons Constructor Datatypes Deref DoReturn Element Field Fix For Function If Inject Int Let \
    LetRec List Lock Negate Not Or Parallel Predefined Raise Record Ref Sequence SetElement Skip String Try \
    Tuple Unlock Upcast Variable While";
const PATTERNS: &str = "Annotated Bind Bool Cons Constructor Inject Int List Skip Tuple Wildcard";
const PREDEFINED: &str =
    "Array Bitwise Chr Explode Fst Hd Implode IsEmpty Length Not Ord Print Read Show Size Snd Tl";

fn subjects(count: u64, make: fn(Generator) -> Sample) -> impl Iterator<Item = Subject> {
    (0..count).map(move |seed| Subject::new(&make(Generator::new(seed)), seed).unwrap())
}

fn variant_names(values: impl Iterator<Item = impl Debug>) -> String {
    let name = |value| format!("{value:?}").chars().take_while(char::is_ascii_alphabetic).collect::<String>();
    Vec::from_iter(values.map(name).collect::<BTreeSet<_>>()).join(" ")
}

#[test]
fn every_construct_is_generated() {
    let all = subjects(150, Generator::sequential_program).chain(subjects(30, Generator::concurrent_program));
    let programs: Vec<_> = all.map(|subject| subject.program).collect();
    let kinds = || programs.iter().flat_map(|program| &program.nodes).map(|node| &node.kind);
    assert_eq!(variant_names(kinds()), NODES);
    assert_eq!(
        variant_names(programs.iter().flat_map(|program| &program.patterns).map(|p| &p.kind)),
        PATTERNS
    );
    let predefined =
        kinds().filter_map(|kind| if let Kind::Predefined(name) = kind { Some(name) } else { None });
    assert_eq!(variant_names(predefined), PREDEFINED);
}

/// How many programs in a hundred have a node of this shape.
fn percent_with(shape: fn(&Program, &Kind) -> bool) -> usize {
    let has_shape = |program: &Program| program.nodes.iter().any(|node| shape(program, &node.kind));
    subjects(100, Generator::sequential_program).filter(|subject| has_shape(&subject.program)).count()
}

fn is_skip(program: &Program, node: NodeId) -> bool {
    matches!(program.nodes[node].kind, Kind::Skip)
}

#[test]
fn some_branches_are_empty() {
    let ifs = percent_with(|program, kind| {
        let Kind::If { then, otherwise: Some(otherwise), .. } = *kind else { return false };
        is_skip(program, then) && is_skip(program, otherwise)
    });
    let cases = percent_with(|program, kind| {
        let Kind::Case { arms, .. } = kind else { return false };
        arms.len() > 1 && arms.iter().all(|arm| is_skip(program, arm.body))
    });
    assert!(ifs >= 5 && cases >= 5, "{ifs} {cases}");
}

#[test]
fn some_calls_are_followed_by_skip() {
    let percent = percent_with(|program, kind| {
        let (Kind::Sequence(first, second) | Kind::DoReturn(first, second)) = *kind else { return false };
        let Kind::Apply { function, .. } = program.nodes[first].kind else { return false };
        matches!(program.nodes[function].kind, Kind::Variable(_)) && is_skip(program, second)
    });
    assert!(percent >= 10, "{percent}");
}

#[test]
fn some_patterns_are_wide_and_sparse() {
    let percent = percent_with(|program, kind| {
        let is_test = |part: &&PatternId| {
            matches!(program.patterns[**part].kind, PatternKind::Int(_) | PatternKind::Bool(_))
        };
        let is_sparse = |arm: &&Arm| {
            let PatternKind::Tuple(parts) = &program.patterns[arm.pattern].kind else { return false };
            parts.len() >= 12 && (1..=3).contains(&parts.iter().filter(is_test).count())
        };
        matches!(kind, Kind::Case { arms, .. } if arms.iter().filter(is_sparse).count() >= 10)
    });
    assert!(percent >= 5, "{percent}");
}

#[test]
fn most_programs_print_much_and_run_to_their_end() {
    let runs: Vec<_> = subjects(200, Generator::sequential_program)
        .filter_map(|subject| subject.by_rules(Engine::Big, 0, BUDGET))
        .collect();
    let failed = runs.iter().filter(|run| run.error.is_some()).count();
    let talkative = runs.iter().filter(|run| run.output.lines().count() >= 5).count();
    assert!(
        runs.len() >= 180 && (5..=60).contains(&failed) && talkative >= 130,
        "{} {failed} {talkative}",
        runs.len()
    );
}

#[test]
fn shrinking_keeps_the_fault_and_little_else() {
    let loops = |sample: &_| {
        let is_loop = |kind: &Kind| matches!(kind, Kind::While { .. });
        Subject::new(sample, 0)
            .is_ok_and(|subject| subject.program.nodes.iter().any(|node| is_loop(&node.kind)))
    };
    let mut samples = (0..).map(|seed| Generator::new(seed).sequential_program());
    let large = samples.find(|sample| sample.body.to_string().len() > 3000 && loops(sample)).unwrap();
    let small = large.shrink(loops);
    assert!(loops(&small) && small.body.to_string().len() < 400, "{small}");
}
