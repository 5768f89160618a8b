//! Splits the space of values by the heads that the patterns test, until one arm or none is left for each part.

use std::collections::BTreeSet;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::shape::{Head, Shape, has_choice, matches_anything};
use super::value::write_value;
use crate::source::limits;
use crate::stack::with_room;
use crate::types::tree::{PatternId, Program};

/// What keeping one row costs, so that the budget bounds memory too.
const STEPS_TO_REMEMBER: usize = 4;

/// The search took more steps than it may.
pub(super) struct TooLong;

/// A value that no arm matches, if there is one.
pub(super) fn witness(program: &Program, patterns: &[PatternId]) -> Result<Option<String>, TooLong> {
    if patterns.iter().any(|&pattern| matches_anything(program, pattern)) {
        return Ok(None);
    }
    let mut search = Search::new(program, Goal::Witness, limits::EXHAUSTIVENESS_STEPS);
    let missed = search.run(&Vec::from_iter(patterns.iter().map(|&pattern| (pattern, false))))?;
    Ok(missed.map(|heads| write_value(&program.types, &mut heads.into_iter().rev())))
}

/// For each arm, whether some value reaches it. An arm is its pattern, and whether it has a guard.
pub(super) fn useful_arms(program: &Program, arms: &[(PatternId, bool)]) -> Result<Vec<bool>, TooLong> {
    let mut search = Search::new(program, Goal::UsefulArms, limits::REDUNDANCY_STEPS);
    search.run(arms)?;
    Ok(search.reached)
}

/// What is sought. Each goal lets the search skip different parts of the space.
#[derive(Clone, Copy, PartialEq)]
enum Goal {
    Witness,
    UsefulArms,
}

/// What one arm still has to match. An arm with choices in its pattern may have several rows.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Row {
    arm: u32,
    /// The first of its tests, in [`Search::tests`].
    tests: Option<u32>,
    /// A value that it matches may still go on to later rows.
    is_guarded: bool,
}

/// A pattern that can tell values apart, in a list that rows share.
#[derive(Clone, Copy)]
struct Test {
    shape: Shape,
    /// Which of the values still to be matched it is for, counting from the last.
    column: u32,
    next: Option<u32>,
}

/// The heads of some missed values, rightmost and innermost first, with `None` for any value.
type Missed = Vec<Option<Head>>;

/// The rows that test for one head, with the patterns of its arguments.
type Group = Vec<(Row, Vec<Option<Shape>>)>;

/// Each row's arm and first test, which fixes its other tests.
type Matrix = Vec<(u32, Option<Shape>)>;

struct Search<'p> {
    program: &'p Program,
    goal: Goal,
    tests: Vec<Test>,
    reached: Vec<bool>,
    /// The matrices met so far, if there are choices. The sides of a choice all lead to the rest of their
    /// pattern, so `(A | B, A | B, …)` would otherwise take twice as long for each component.
    seen: Option<FxHashSet<Matrix>>,
    steps: usize,
    budget: usize,
    depth: usize,
}

impl<'p> Search<'p> {
    fn new(program: &'p Program, goal: Goal, budget: usize) -> Self {
        Self { program, goal, tests: Vec::new(), reached: Vec::new(), seen: None, steps: 0, budget, depth: 0 }
    }

    fn is_exhausted(&self) -> bool {
        self.steps > self.budget
    }

    fn run(&mut self, arms: &[(PatternId, bool)]) -> Result<Option<Missed>, TooLong> {
        self.reached = vec![false; arms.len()];
        self.seen =
            arms.iter().any(|&(pattern, _)| has_choice(self.program, pattern)).then(FxHashSet::default);
        let row = |(arm, &(pattern, is_guarded))| {
            self.with_tests(Row { arm, tests: None, is_guarded }, &[Shape::of(self.program, pattern)], 0)
        };
        let rows = (0..).zip(arms).map(row).collect();
        let missed = self.split(rows, 1);
        if self.is_exhausted() { Err(TooLong) } else { Ok(missed) }
    }

    /// Puts `shapes` in front of a row that has `width` columns.
    fn with_tests(&mut self, mut row: Row, shapes: &[Option<Shape>], width: u32) -> Row {
        self.steps += shapes.len();
        for (column, shape) in (width..).zip(shapes.iter().rev()) {
            if let Some(shape) = *shape {
                self.tests.push(Test { shape, column, next: row.tests });
                row.tests = Some(self.tests.len() as u32 - 1);
            }
        }
        row
    }

    /// Marks the rows that some `width` values reach, and finds values that reach none.
    fn split(&mut self, mut rows: Vec<Row>, width: u32) -> Option<Missed> {
        // Each level holds memory while it waits, so going deep costs more than going wide.
        self.steps += rows.len() + if self.depth > limits::CHAIN { self.budget } else { 1 };
        self.prune(&mut rows);
        let has_nothing_to_find = match self.goal {
            Goal::Witness => rows.last().is_some_and(|row| row.tests.is_none()),
            Goal::UsefulArms => rows.iter().all(|row| self.reached[row.arm as usize]),
        };
        match rows.first() {
            _ if has_nothing_to_find || self.is_exhausted() => None,
            None => {
                self.steps += width as usize;
                Some(vec![None; width as usize])
            }
            Some(Row { arm, tests: None, .. }) => {
                self.reached[*arm as usize] = true;
                None
            }
            Some(_) if self.is_repeated(&rows) => None,
            Some(_) => {
                let tests = self.tests.len();
                self.depth += 1;
                let missed = with_room(|| self.split_first_tested(&rows, width));
                self.depth -= 1;
                self.tests.truncate(tests);
                missed
            }
        }
    }

    /// Puts the rows in order, and drops those that can tell no more.
    fn prune(&mut self, rows: &mut Vec<Row>) {
        rows.sort();
        rows.dedup();
        if let Some(catch_all) = rows.iter().position(|row| row.tests.is_none() && !row.is_guarded) {
            rows.truncate(catch_all + 1);
        }
        for row in rows.iter().take_while(|row| row.is_guarded).filter(|row| row.tests.is_none()) {
            self.reached[row.arm as usize] = true;
        }
        rows.retain(|row| !(row.is_guarded && self.reached[row.arm as usize]));
    }

    /// Had the same rows missed a value before, the search would be over.
    fn is_repeated(&mut self, rows: &[Row]) -> bool {
        let Some(seen) = &mut self.seen else { return false };
        self.steps += STEPS_TO_REMEMBER * rows.len();
        !seen.insert(
            rows.iter().map(|row| (row.arm, row.tests.map(|it| self.tests[it as usize].shape))).collect(),
        )
    }

    /// The rows that test `column`, by the head that they test for, and the other rows.
    fn group(&mut self, rows: &[Row], column: u32) -> (IndexMap<Head, Group, FxBuildHasher>, Vec<Row>) {
        let (mut testing, mut others) = (Vec::new(), Vec::new());
        for row in rows {
            let Some(test) = self.first_test(row).filter(|test| test.column == column) else {
                others.push(*row);
                continue;
            };
            let rest = Row { tests: test.next, ..*row };
            for side in test.shape.sides(self.program) {
                match side {
                    Some(shape) => testing.push((rest, shape)),
                    None => others.push(rest),
                }
            }
        }
        let fields = testing.iter().flat_map(|(_, shape)| shape.fields(self.program));
        let labels = BTreeSet::from_iter(fields.map(|(label, _)| label)).into_iter().cloned().collect();
        let mut groups = IndexMap::<_, Group, _>::default();
        self.steps += testing.len().saturating_sub(rows.len());
        for (row, shape) in testing {
            let (head, arguments) = shape.split(self.program, &labels);
            self.steps += labels.len();
            groups.entry(head).or_default().push((row, arguments));
            if self.is_exhausted() {
                break;
            }
        }
        (groups, others)
    }

    fn first_test(&self, row: &Row) -> Option<Test> {
        row.tests.map(|index| self.tests[index as usize])
    }

    fn split_first_tested(&mut self, rows: &[Row], width: u32) -> Option<Missed> {
        let column = rows.iter().filter_map(|row| self.first_test(row)).map(|test| test.column).max()?;
        let (groups, others) = self.group(rows, column);
        if groups.is_empty() {
            // All that tested the column were choices such as `_ | _`.
            return self.split(others, width);
        }
        let types = &self.program.types;
        let untested = groups.first()?.0.siblings(types).find(|head| !groups.contains_key(head));
        // The rows that take an untested head take every other head too, so no other need be tried.
        let is_decided = self.goal == Goal::Witness && untested.is_some();
        let mut missed = untested.and_then(|head| {
            let mut missed = self.split(others.clone(), column)?;
            missed.extend(std::iter::repeat_n(None, head.arity(types)).chain([Some(head)]));
            Some(missed)
        });
        for (head, group) in groups {
            if is_decided || missed.is_some() || self.is_exhausted() {
                break;
            }
            let mut rows: Vec<_> =
                group.iter().map(|(row, arguments)| self.with_tests(*row, arguments, column)).collect();
            rows.extend(&others);
            if let Some(mut inner) = self.split(rows, column + head.arity(types) as u32) {
                inner.push(Some(head));
                missed = Some(inner);
            }
        }
        missed.as_mut()?.extend(std::iter::repeat_n(None, (width - 1 - column) as usize));
        missed
    }
}
