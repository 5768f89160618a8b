//! Tests of the generator itself: weak programs would make every other test here pass.

use std::collections::{BTreeSet, HashSet};
use std::fmt::Debug;
use std::mem::discriminant;

use super::grammar::Generator;
use super::sample::Sample;
use super::subject::{BUDGET, Subject};
use crate::flat::Interval;
use crate::generator::theorems::Engine;
use crate::level::Level;
use crate::pipeline::to_flat;
use crate::types::tree::{
    Arithmetic, Arm, Comparison, Kind, NodeId, PatternId, PatternKind, Predefined, Program,
};
use crate::types::{EXN, Type, TypeId, library_names};

const NODES: &str = "And Apply Arithmetic Ascribe Assign Await Bool Case CellContents Choice Compare Component \
    Concatenate Cons Constructor Datatypes Deref DoReturn Element Exception Field Fix For Function Handle If Inject \
    Int Let LetRec Library List Lock Negate Not Or Parallel Predefined Raise RaiseValue Record Ref Sequence \
    SetElement Skip String Try Tuple Unlock Upcast Variable While";
const PATTERNS: &str =
    "Annotated As Bind Bool Cons Constructor Inject Int List Or Record Skip String Tuple Wildcard";
const PREDEFINED: &str = "Array Bitwise Chr EmptyArray Explode Fst Hd Implode IsEmpty Length Not Ord Print Read ReadLine Show Size Snd Tl";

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
    let bitwise = kinds().filter_map(|kind| match kind {
        Kind::Predefined(Predefined::Bitwise(operation)) => Some(operation),
        _ => None,
    });
    assert_eq!(variant_names(bitwise), "And Or ShiftLeft ShiftRight Xor");
    let library =
        kinds().filter_map(|kind| if let Kind::Library(name, _) = kind { Some(&**name) } else { None });
    assert_eq!(BTreeSet::from_iter(library), BTreeSet::from_iter(library_names()));

    let datatypes = programs.iter().flat_map(|program| program.types.datatypes.iter().skip(EXN.index() + 1));
    let sizes = BTreeSet::from_iter(datatypes.map(|datatype| datatype.constructors.len()));
    assert_eq!(sizes, BTreeSet::from_iter(1..=6));
}

/// The least percentage of programs that must have a node of some shape.
type Quota = (usize, &'static str, fn(&Program, &Kind) -> bool);

const QUOTAS: &[Quota] = &[
    (5, "an `if` with empty branches", |program, kind| {
        let Kind::If { then, otherwise: Some(otherwise), .. } = *kind else { return false };
        is_skip(program, then) && is_skip(program, otherwise)
    }),
    (5, "a `case` with empty arms", |program, kind| {
        let Kind::Case { arms, .. } = kind else { return false };
        arms.len() > 1 && arms.iter().all(|arm| is_skip(program, arm.body))
    }),
    (10, "a call followed by `skip`", |program, kind| {
        let (Kind::Sequence(first, second) | Kind::DoReturn(first, second)) = *kind else { return false };
        let Kind::Apply { function, .. } = program.nodes[first].kind else { return false };
        matches!(program.nodes[function].kind, Kind::Variable(_)) && is_skip(program, second)
    }),
    (3, "wide and sparse patterns", |program, kind| {
        let is_test = |part: &&PatternId| {
            matches!(program.patterns[**part].kind, PatternKind::Int(_) | PatternKind::Bool(_))
        };
        let is_sparse = |arm: &&Arm| {
            let PatternKind::Tuple(parts) = &program.patterns[arm.pattern].kind else { return false };
            parts.len() >= 12 && (1..=3).contains(&parts.iter().filter(is_test).count())
        };
        matches!(kind, Kind::Case { arms, .. } if arms.iter().filter(is_sparse).count() >= 10)
    }),
    (
        15,
        "a guard",
        |_, kind| matches!(kind, Kind::Case { arms, .. } if arms.iter().any(|arm| arm.guard.is_some())),
    ),
    (
        5,
        "an exception with a value",
        |program, kind| matches!(*kind, Kind::RaiseValue(value) if matches!(program.nodes[value].kind, Kind::Apply { .. })),
    ),
    (5, "equality of datatypes", |program, kind| {
        let Kind::Compare(Comparison::Equal | Comparison::NotEqual, left, _) = *kind else { return false };
        matches!(type_of(program, left), Type::Data(..))
    }),
    (3, "ordered strings", |program, kind| {
        let Kind::Compare(Comparison::Less | Comparison::GreaterOrEqual, left, _) = *kind else {
            return false;
        };
        *type_of(program, left) == Type::String
    }),
    (15, "a datatype with parameters", |program, kind| {
        let Kind::Case { subject, .. } = *kind else { return false };
        matches!(type_of(program, subject), Type::Data(_, arguments) if !arguments.is_empty())
    }),
    (25, "a function used at several representations", is_used_at_several_representations),
    (10, "a coercion of a record inside a record", |program, kind| {
        let Kind::Upcast(value) = *kind else { return false };
        let is_record = |(_, field): &(_, TypeId)| matches!(program.types[*field], Type::Record(_));
        matches!(type_of(program, value), Type::Record(fields) if fields.iter().any(is_record))
    }),
    (
        10,
        "an array of records or tuples",
        |program, kind| matches!(*kind, Kind::SetElement { value, .. } if matches!(type_of(program, value), Type::Record(_) | Type::Tuple(_))),
    ),
    (
        15,
        "a write to a record's ref",
        |program, kind| matches!(*kind, Kind::Assign { target, .. } if matches!(program.nodes[target].kind, Kind::Field(..))),
    ),
    (10, "a multiply-accumulate over an array", |program, kind| {
        let Kind::Arithmetic(Arithmetic::Add, _, term) = *kind else { return false };
        let Kind::Arithmetic(Arithmetic::Multiply, left, right) = program.nodes[term].kind else {
            return false;
        };
        [left, right].iter().all(|&factor| matches!(program.nodes[factor].kind, Kind::Element { .. }))
    }),
    (5, "a branch between two sums", |program, kind| {
        let Kind::If { then, otherwise: Some(otherwise), .. } = *kind else { return false };
        [then, otherwise].iter().all(|&arm| matches!(program.nodes[arm].kind, Kind::Arithmetic(..)))
    }),
    (3, "a midpoint", |program, kind| {
        let Kind::Arithmetic(Arithmetic::Divide, sum, _) = *kind else { return false };
        let Kind::Arithmetic(Arithmetic::Add, low, high) = program.nodes[sum].kind else { return false };
        [low, high].iter().all(|&end| matches!(program.nodes[end].kind, Kind::Variable(_) | Kind::Deref(_)))
    }),
];

fn is_skip(program: &Program, node: NodeId) -> bool {
    matches!(program.nodes[node].kind, Kind::Skip)
}

fn type_of(program: &Program, node: NodeId) -> &Type {
    &program.types[program.nodes[node].ty]
}

/// Whether this is a polymorphic variable that other uses give a different kind of type for a type variable.
fn is_used_at_several_representations(program: &Program, kind: &Kind) -> bool {
    let Kind::Variable(id) = *kind else { return false };
    let (variable, types) = (&program.variables[id], &program.types);
    variable.generics.iter().any(|&generic| {
        let uses =
            program.nodes.iter().filter(|node| matches!(node.kind, Kind::Variable(used) if used == id));
        let instances =
            uses.filter_map(|node| standing_for(program, &Type::Variable(generic), variable.ty, node.ty));
        let unboxed = |ty: &Type| matches!(ty, Type::Unit | Type::Bool | Type::Int).then(|| discriminant(ty));
        let ground = instances.filter(|&ty| !types.has_variable(ty));
        HashSet::<_>::from_iter(ground.map(|ty| unboxed(&types[ty]))).len() > 1
    })
}

/// What `instance` has where `scheme` has `generic`.
fn standing_for(program: &Program, generic: &Type, scheme: TypeId, instance: TypeId) -> Option<TypeId> {
    if program.types[scheme] == *generic {
        return Some(instance);
    }
    let mut parts = program.types[scheme].parts().into_iter().zip(program.types[instance].parts());
    parts.find_map(|(scheme, instance)| standing_for(program, generic, scheme, instance))
}

#[test]
fn the_shapes_that_the_compiler_treats_specially_are_common() {
    let programs: Vec<_> = subjects(200, Generator::sequential_program).map(|it| it.program).collect();
    let missed = QUOTAS.iter().filter_map(|(least, name, shape)| {
        let has_shape = |program: &&Program| program.nodes.iter().any(|node| shape(program, &node.kind));
        let percent = programs.iter().filter(has_shape).count() / 2;
        println!("{percent}% have {name}");
        (percent < *least).then_some(name)
    });
    assert_eq!(Vec::from_iter(missed), Vec::<&&str>::new());
}

#[test]
fn the_optimisations_of_data_are_reached() {
    let programs = subjects(8, Generator::sequential_program);
    let codes: Vec<_> = programs.map(|subject| to_flat(&subject.program, Level::O2)).collect();
    let has_mark = |mark| codes.iter().any(|code| code.to_string().contains(mark));
    assert!(has_mark("set_field"), "no ref is flattened");
    assert!(has_mark("construct_open"), "no recursion under a constructor becomes a loop");
    assert!(has_mark(" = add("), "no overflow check is removed");
    let mut elements = codes.iter().flat_map(|code| code.elements.values());
    assert!(elements.any(|range| range.is_within(Interval::new(-99, 99))), "no array is packed");
}

#[test]
fn some_big_programs_overflow_on_their_first_try() {
    let first_tries = subjects(100, Generator::sequential_program).filter_map(|mut subject| {
        subject.program = subject.program.with_checked_ints()?;
        Some(subject)
    });
    let mut errors = first_tries.filter_map(|subject| subject.by_rules(Engine::Big, 0, BUDGET)?.error);
    assert!(errors.any(|error| error.contains("integer overflow")));
}

#[test]
fn most_programs_print_much_and_run_to_their_end() {
    let runs: Vec<_> = subjects(100, Generator::sequential_program)
        .filter_map(|subject| subject.by_rules(Engine::Big, 0, BUDGET))
        .collect();
    let failed = runs.iter().filter(|run| run.error.is_some()).count();
    let talkative = runs.iter().filter(|run| run.output.lines().count() >= 5).count();
    assert!(
        runs.len() >= 90 && (3..=35).contains(&failed) && talkative >= 65,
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
    assert!(loops(&small) && small.body.to_string().len() < 600, "{small}");
}
