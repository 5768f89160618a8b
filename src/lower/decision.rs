//! Decision trees: the order in which to examine a value so that no part of it is tested twice.
//!
//! ```text
//! case (n, b) of (0, true) => 1              if n is 0 then (if b then 1 else 2)
//!              | (_, false) => 2       ⟹     else (if b then 3 else 2)
//!              | _ => 3
//! ```
//!
//! The first arm that matches is chosen. Where each arm tests a few parts of its own, as in a sparse table,
//! every tree is exponentially large. The arms are then split among several trees that are tried in turn, so
//! the code is always linear in the patterns. An or-pattern makes a row for each side. Where there would be too
//! many, as for `(1 | 2, 1 | 2, …)`, each gets a tree of its own. See Maranget, "Compiling pattern matching to
//! good decision trees" (2008).

use std::collections::BTreeMap;
use std::rc::Rc;

use index_vec::define_index_type;
use indexmap::IndexSet;
use num_bigint::BigInt;
use rustc_hash::FxBuildHasher;

use super::layout::{CONS, NIL, position_of_side, position_of_tag};
use crate::stack::with_room;
use crate::types::Type;
use crate::types::tree::{self, PatternId, PatternKind};

pub enum Decision {
    /// The arm with this index matches.
    Arm(usize),
    NoMatch,
    /// An or-pattern matches, and the rest of its arm is still to be tested.
    Proceed,
    /// With no default, the cases cover every value.
    Test {
        part: PartId,
        cases: Vec<(Key, Decision)>,
        default: Option<Box<Decision>>,
    },
    /// Tries the second tree where the first ends in [`Decision::NoMatch`].
    OrElse(Box<Decision>, Box<Decision>),
    /// Goes on with the second tree where the first ends in [`Decision::Proceed`].
    AndThen(Box<Decision>, Box<Decision>),
}

define_index_type! { pub struct PartId = u32; }

/// A part of the value that is matched, by the way to it from the whole.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Part<'a> {
    Whole,
    Component {
        of: PartId,
        position: usize,
    },
    /// By label, since the value may have more fields than an annotation in the pattern shows.
    Field {
        of: PartId,
        label: &'a str,
    },
    /// A variant's argument, or a list's head (0) or tail (1).
    Payload {
        of: PartId,
        variant: usize,
        position: usize,
    },
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Key {
    Int(BigInt),
    Bool(bool),
    String(Rc<str>),
    Variant(usize),
}

/// How much work one tree may take for each of its arms, and each side of an or-pattern.
const STEPS_PER_ARM: usize = 200;
/// How many cases one tree may have for each test that its patterns make. With one, it would be no larger
/// than code that tries the arms in turn.
const CASES_PER_TEST: usize = 3;

pub struct Planner<'a> {
    source: &'a tree::Program,
    parts: IndexSet<Part<'a>, FxBuildHasher>,
    /// What the tree being made may still take.
    steps_left: usize,
    cases_left: usize,
}

/// An arm, and what must still be tested for it to match.
#[derive(Clone)]
struct Row {
    /// `None` for a side of an or-pattern that has a tree of its own.
    arm: Option<usize>,
    tests: Vec<Test>,
}

impl Row {
    fn matched(&self) -> Decision {
        self.arm.map_or(Decision::Proceed, Decision::Arm)
    }
}

#[derive(Clone, Copy)]
struct Test {
    part: PartId,
    pattern: PatternId,
    /// For a list pattern, how many of its items are already dealt with.
    skipped: usize,
}

impl<'a> Planner<'a> {
    pub fn new(source: &'a tree::Program) -> Self {
        Self { source, parts: IndexSet::default(), steps_left: 0, cases_left: 0 }
    }

    pub fn part(&self, id: PartId) -> Part<'a> {
        self.parts[id.index()]
    }

    pub fn plan(&mut self, patterns: &[PatternId]) -> Decision {
        let mut rows = Vec::new();
        for (arm, pattern) in patterns.iter().enumerate() {
            let alternatives = self.sides(*pattern).unwrap_or(std::slice::from_ref(pattern));
            rows.extend(self.rows_for(alternatives, Part::Whole, &Row { arm: Some(arm), tests: Vec::new() }));
        }
        self.within_budget(&rows)
    }

    fn sides(&self, pattern: PatternId) -> Option<&'a [PatternId]> {
        if let PatternKind::Or(sides) = &self.source.patterns[pattern].kind { Some(sides) } else { None }
    }

    /// A row for each pattern, which makes its tests and then those of `rest`.
    fn rows_for(&mut self, patterns: &[PatternId], part: Part<'a>, rest: &Row) -> Vec<Row> {
        let row = |&pattern| {
            let mut tests = Vec::new();
            self.add_tests(&mut tests, part, pattern);
            tests.extend(&rest.tests);
            Row { arm: rest.arm, tests }
        };
        patterns.iter().map(row).collect()
    }

    fn within_budget(&mut self, rows: &[Row]) -> Decision {
        if let [row] = rows {
            return self.in_turn(row.clone());
        }
        let (tests, sides) = self.count_tests_and_sides(rows);
        (self.steps_left, self.cases_left) = (STEPS_PER_ARM * (rows.len() + sides), CASES_PER_TEST * tests);
        self.decide(rows.to_vec()).unwrap_or_else(|| {
            let (first, second) = rows.split_at(rows.len() / 2);
            Decision::OrElse(Box::new(self.within_budget(first)), Box::new(self.within_budget(second)))
        })
    }

    fn count_tests_and_sides(&mut self, rows: &[Row]) -> (usize, usize) {
        let (mut tests, mut side_count) = (0, 0);
        let mut pending: Vec<_> = rows.iter().flat_map(|row| &row.tests).copied().collect();
        while let Some(test) = pending.pop() {
            if let Some(sides) = self.sides(test.pattern) {
                side_count += sides.len();
                sides.iter().for_each(|&side| self.add_tests(&mut pending, self.part(test.part), side));
            } else {
                tests += 1;
                self.pass(test, &mut pending);
            }
        }
        (tests, side_count)
    }

    /// The tree for one row, which makes each of its tests once.
    fn in_turn(&mut self, mut row: Row) -> Decision {
        if row.tests.is_empty() {
            return row.matched();
        }
        let test = row.tests.remove(0);
        with_room(|| {
            if let Some(sides) = self.sides(test.pattern) {
                let rows = self.rows_for(sides, self.part(test.part), &Row { arm: None, tests: Vec::new() });
                return Decision::AndThen(Box::new(self.within_budget(&rows)), Box::new(self.in_turn(row)));
            }
            let key = self.pass(test, &mut row.tests);
            let default = (self.alternatives(test.pattern) != Some(1)).then(|| Box::new(Decision::NoMatch));
            Decision::Test { part: test.part, cases: vec![(key, self.in_turn(row))], default }
        })
    }

    /// Gives a row for each side of an or-pattern, until none is left on the part that is tested next.
    fn split_or_patterns(&mut self, mut pending: Vec<Row>) -> Option<Vec<Row>> {
        let mut rows: Vec<Row> = Vec::new();
        pending.reverse();
        while let Some(mut row) = pending.pop() {
            let next = rows.first().unwrap_or(&row).tests.first().map(|test| test.part);
            let index = row.tests.iter().position(|test| Some(test.part) == next);
            match index.and_then(|index| Some((index, self.sides(row.tests[index].pattern)?))) {
                Some((index, sides)) => {
                    let part = self.part(row.tests.remove(index).part);
                    self.spend(sides.len() * (1 + row.tests.len()))?;
                    pending.extend(self.rows_for(sides, part, &row).into_iter().rev());
                }
                None => rows.push(row),
            }
        }
        Some(rows)
    }

    /// Gives `None` if the tree is over budget.
    fn decide(&mut self, rows: Vec<Row>) -> Option<Decision> {
        let rows = self.split_or_patterns(rows)?;
        let Some(first) = rows.first() else { return Some(Decision::NoMatch) };
        let Some(&Test { part, pattern, .. }) = first.tests.first() else { return Some(first.matched()) };
        let mut cases: BTreeMap<Key, Vec<Row>> = BTreeMap::new();
        let mut others: Vec<Row> = Vec::new();
        for mut row in rows {
            let hides_later_rows = row.tests.is_empty();
            if let Some(index) = row.tests.iter().position(|test| test.part == part) {
                let key = self.pass(row.tests.remove(index), &mut row.tests);
                self.spend(1 + if cases.contains_key(&key) { 0 } else { others.len() })?;
                cases.entry(key).or_insert_with(|| others.clone()).push(row);
            } else {
                self.spend(1 + cases.len())?;
                cases.values_mut().for_each(|rows| rows.push(row.clone()));
                others.push(row);
            }
            if hides_later_rows {
                break;
            }
        }
        self.cases_left = self.cases_left.checked_sub(cases.len())?;
        let is_complete = Some(cases.len()) == self.alternatives(pattern);
        with_room(|| {
            let default = if is_complete { None } else { Some(Box::new(self.decide(others)?)) };
            let cases = cases.into_iter().map(|(key, rows)| Some((key, self.decide(rows)?)));
            Some(Decision::Test { part, cases: cases.collect::<Option<_>>()?, default })
        })
    }

    fn spend(&mut self, steps: usize) -> Option<()> {
        self.steps_left = self.steps_left.checked_sub(steps)?;
        Some(())
    }

    /// How many keys there are for the pattern's type.
    fn alternatives(&self, pattern: PatternId) -> Option<usize> {
        match self.source.types[self.source.patterns[pattern].ty] {
            Type::Int | Type::String => None,
            Type::Data(datatype, _) => Some(self.source.types.datatypes[datatype].constructors.len()),
            _ => Some(2),
        }
    }

    /// Gives the key that a test wants, and adds the tests that follow once it has passed.
    fn pass(&mut self, test: Test, tests: &mut Vec<Test>) -> Key {
        let payload = |variant, position| Part::Payload { of: test.part, variant, position };
        let (variant, inner) = match self.source.patterns[test.pattern].kind {
            PatternKind::Int(ref number) => return Key::Int(number.clone()),
            PatternKind::Bool(truth) => return Key::Bool(truth),
            PatternKind::String(ref text) => return Key::String(text.clone()),
            PatternKind::Inject(side, inner) => (position_of_side(side), vec![inner]),
            PatternKind::Constructor(tag, inner) => {
                (position_of_tag(tag, &self.source.types), Vec::from_iter(inner))
            }
            PatternKind::Cons(head, tail) => (CONS, vec![head, tail]),
            PatternKind::List(ref items) if test.skipped == items.len() => (NIL, Vec::new()),
            PatternKind::List(ref items) => {
                tests.push(Test { part: self.intern(payload(CONS, 1)), skipped: test.skipped + 1, ..test });
                (CONS, vec![items[test.skipped]])
            }
            PatternKind::Wildcard
            | PatternKind::Bind(_)
            | PatternKind::Skip
            | PatternKind::Annotated(_, _)
            | PatternKind::As(..)
            | PatternKind::Record(_)
            | PatternKind::Or(_)
            | PatternKind::Tuple(_) => unreachable!("the pattern has no key"),
        };
        for (position, pattern) in inner.into_iter().enumerate() {
            self.add_tests(tests, payload(variant, position), pattern);
        }
        Key::Variant(variant)
    }

    fn add_tests(&mut self, tests: &mut Vec<Test>, part: Part<'a>, pattern: PatternId) {
        with_room(|| match self.source.patterns[pattern].kind {
            PatternKind::Wildcard | PatternKind::Bind(_) | PatternKind::Skip => {}
            PatternKind::Annotated(inner, _) | PatternKind::As(inner, _) => {
                self.add_tests(tests, part, inner)
            }
            PatternKind::Record(ref fields) => {
                let of = self.intern(part);
                fields
                    .iter()
                    .for_each(|(label, field)| self.add_tests(tests, Part::Field { of, label }, *field));
            }
            PatternKind::Tuple(ref components) => {
                let of = self.intern(part);
                for (position, &component) in components.iter().enumerate() {
                    self.add_tests(tests, Part::Component { of, position }, component);
                }
            }
            PatternKind::Int(_)
            | PatternKind::Bool(_)
            | PatternKind::String(_)
            | PatternKind::Or(_)
            | PatternKind::Inject(..)
            | PatternKind::Constructor(..)
            | PatternKind::Cons(..)
            | PatternKind::List(_) => tests.push(Test { part: self.intern(part), pattern, skipped: 0 }),
        });
    }

    fn intern(&mut self, part: Part<'a>) -> PartId {
        PartId::new(self.parts.insert_full(part).0)
    }
}

impl Decision {
    /// Adds one to an arm's count for each leaf that chooses it.
    pub fn count_leaves(&self, counts: &mut [usize]) {
        with_room(|| match self {
            Self::Arm(arm) => counts[*arm] += 1,
            Self::NoMatch | Self::Proceed => {}
            Self::Test { cases, default, .. } => {
                let subtrees = cases.iter().map(|case| &case.1).chain(default.as_deref());
                subtrees.for_each(|subtree| subtree.count_leaves(counts));
            }
            Self::OrElse(first, second) | Self::AndThen(first, second) => {
                [first, second].iter().for_each(|tree| tree.count_leaves(counts))
            }
        });
    }
}
