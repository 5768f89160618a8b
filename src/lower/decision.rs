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
//! the code is always linear in the patterns. See Maranget, "Compiling pattern matching to good decision
//! trees" (2008).

use std::collections::BTreeMap;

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
    /// With no default, the cases cover every value.
    Test {
        part: PartId,
        cases: Vec<(Key, Decision)>,
        default: Option<Box<Decision>>,
    },
    /// Tries the second tree where the first ends in [`Decision::NoMatch`].
    OrElse(Box<Decision>, Box<Decision>),
}

define_index_type! { pub struct PartId = u32; }

/// A part of the value that is matched, by the way to it from the whole.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Part {
    Whole,
    Component {
        of: PartId,
        position: usize,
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
    Variant(usize),
}

/// How much work one tree may take for each of its arms.
const STEPS_PER_ARM: usize = 200;
/// How many cases one tree may have for each test that its patterns make. With one, it would be no larger
/// than code that tries the arms in turn.
const CASES_PER_TEST: usize = 3;

pub struct Planner<'a> {
    source: &'a tree::Program,
    parts: IndexSet<Part, FxBuildHasher>,
    /// What the tree being made may still take.
    steps_left: usize,
    cases_left: usize,
}

/// An arm, and what must still be tested for it to match.
#[derive(Clone)]
struct Row {
    arm: usize,
    tests: Vec<Test>,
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

    pub fn part(&self, id: PartId) -> Part {
        self.parts[id.index()]
    }

    pub fn plan(&mut self, patterns: impl Iterator<Item = PatternId>) -> Decision {
        let row = |(arm, pattern)| {
            let mut tests = Vec::new();
            self.add_tests(&mut tests, Part::Whole, pattern);
            Row { arm, tests }
        };
        let rows: Vec<_> = patterns.enumerate().map(row).collect();
        self.within_budget(&rows)
    }

    fn within_budget(&mut self, rows: &[Row]) -> Decision {
        self.steps_left = if rows.len() == 1 { usize::MAX } else { rows.len() * STEPS_PER_ARM };
        self.cases_left = CASES_PER_TEST * rows.iter().map(|row| self.count_tests(row)).sum::<usize>();
        self.decide(rows.to_vec()).unwrap_or_else(|| {
            let (first, second) = rows.split_at(rows.len() / 2);
            Decision::OrElse(Box::new(self.within_budget(first)), Box::new(self.within_budget(second)))
        })
    }

    /// How many tests a value passes to match the row.
    fn count_tests(&mut self, row: &Row) -> usize {
        let mut pending = row.tests.clone();
        std::iter::from_fn(|| pending.pop().map(|test| self.pass(test, &mut pending))).count()
    }

    /// Gives `None` if the tree is over budget.
    fn decide(&mut self, rows: Vec<Row>) -> Option<Decision> {
        let Some(first) = rows.first() else { return Some(Decision::NoMatch) };
        let Some(&Test { part, pattern, .. }) = first.tests.first() else {
            return Some(Decision::Arm(first.arm));
        };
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
            Type::Int => None,
            Type::Data(datatype, _) => Some(self.source.types.datatypes[datatype].constructors.len()),
            _ => Some(2),
        }
    }

    /// Gives the key that a test wants, and adds the tests that follow once it has passed.
    fn pass(&mut self, test: Test, tests: &mut Vec<Test>) -> Key {
        let payload = |variant, position| Part::Payload { of: test.part, variant, position };
        let (variant, inner) = match self.source.patterns[test.pattern].kind {
            PatternKind::String(_) | PatternKind::Record(_) | PatternKind::Or(_) | PatternKind::As(..) => {
                todo!()
            }
            PatternKind::Int(ref number) => return Key::Int(number.clone()),
            PatternKind::Bool(truth) => return Key::Bool(truth),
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
            | PatternKind::Tuple(_) => unreachable!("only a pattern that can fail is tested"),
        };
        for (position, pattern) in inner.into_iter().enumerate() {
            self.add_tests(tests, payload(variant, position), pattern);
        }
        Key::Variant(variant)
    }

    fn add_tests(&mut self, tests: &mut Vec<Test>, part: Part, pattern: PatternId) {
        with_room(|| match self.source.patterns[pattern].kind {
            PatternKind::String(_) | PatternKind::Record(_) | PatternKind::Or(_) | PatternKind::As(..) => {
                todo!()
            }
            PatternKind::Wildcard | PatternKind::Bind(_) | PatternKind::Skip => {}
            PatternKind::Annotated(inner, _) => self.add_tests(tests, part, inner),
            PatternKind::Tuple(ref components) => {
                let of = self.intern(part);
                for (position, &component) in components.iter().enumerate() {
                    self.add_tests(tests, Part::Component { of, position }, component);
                }
            }
            PatternKind::Int(_)
            | PatternKind::Bool(_)
            | PatternKind::Inject(..)
            | PatternKind::Constructor(..)
            | PatternKind::Cons(..)
            | PatternKind::List(_) => tests.push(Test { part: self.intern(part), pattern, skipped: 0 }),
        });
    }

    fn intern(&mut self, part: Part) -> PartId {
        PartId::new(self.parts.insert_full(part).0)
    }
}

impl Decision {
    /// Adds one to an arm's count for each leaf that chooses it.
    pub fn count_leaves(&self, counts: &mut [usize]) {
        with_room(|| match self {
            Self::Arm(arm) => counts[*arm] += 1,
            Self::NoMatch => {}
            Self::Test { cases, default, .. } => {
                let subtrees = cases.iter().map(|case| &case.1).chain(default.as_deref());
                subtrees.for_each(|subtree| subtree.count_leaves(counts));
            }
            Self::OrElse(first, second) => [first, second].iter().for_each(|tree| tree.count_leaves(counts)),
        });
    }
}
