//! Tests of the generator itself: weak programs would make every other test here pass.

use std::collections::BTreeSet;
use std::fmt::Debug;

use super::grammar::Generator;
use super::sample::Sample;
use super::subject::{BUDGET, Subject};
use crate::generator::theorems::Engine;
use crate::types::tree::Kind;

const NODES: &str = "And Apply Arithmetic Ascribe Assign Await Bool Case CellContents Choice Compare Component \
    Concatenate Cons Constructor Datatypes Deref DoReturn Element Field Fix For Function If Inject Int Let \
    LetRec List Lock Negate Not Or Parallel Predefined Raise Record Ref Sequence SetElement Skip String Try \
    Tuple Unlock Upcast Variable While";
const PATTERNS: &str = "Annotated Bind Bool Cons Constructor Inject Int List Skip Tuple Wildcard";
const PREDEFINED: &str = "Array Fst Hd IsEmpty Length Not Print Read Show Snd Tl";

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
