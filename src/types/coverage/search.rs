//! Splits the space of values by the heads that the patterns test, until one arm or none is left for each part.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::shape::{Head, Shape, matches_anything, write_value};
use crate::source::limits;
use crate::stack::with_room;
use crate::types::tree::{PatternId, Program};

/// The search took more steps than it may.
pub(super) struct TooLong;

/// A value that no arm matches, if there is one.
pub(super) fn witness(program: &Program, patterns: &[PatternId]) -> Result<Option<String>, TooLong> {
    if patterns.iter().any(|&pattern| matches_anything(program, pattern)) {
        return Ok(None);
    }
    let mut search = Search::new(program, Goal::Witness, limits::EXHAUSTIVENESS_STEPS);
    let missed = search.run(patterns)?;
    Ok(missed.map(|heads| write_value(&program.types, &mut heads.into_iter().rev())))
}

/// For each arm, whether some value reaches it.
pub(super) fn useful_arms(program: &Program, patterns: &[PatternId]) -> Result<Vec<bool>, TooLong> {
    let mut search = Search::new(program, Goal::UsefulArms, limits::REDUNDANCY_STEPS);
    search.run(patterns)?;
    Ok(search.reached)
}

/// What is sought. Each goal lets the search skip different parts of the space.
#[derive(Clone, Copy, PartialEq)]
enum Goal {
    Witness,
    UsefulArms,
}

/// What one arm still has to match.
#[derive(Clone, Copy)]
struct Row {
    arm: u32,
    /// The first of its tests, in [`Search::tests`].
    tests: Option<u32>,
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

struct Search<'p> {
    program: &'p Program,
    goal: Goal,
    tests: Vec<Test>,
    reached: Vec<bool>,
    steps: usize,
    budget: usize,
    depth: usize,
}

impl<'p> Search<'p> {
    fn new(program: &'p Program, goal: Goal, budget: usize) -> Self {
        Self { program, goal, tests: Vec::new(), reached: Vec::new(), steps: 0, budget, depth: 0 }
    }

    fn is_exhausted(&self) -> bool {
        self.steps > self.budget
    }

    fn run(&mut self, patterns: &[PatternId]) -> Result<Option<Missed>, TooLong> {
        self.reached = vec![false; patterns.len()];
        let row = |(arm, &pattern)| {
            self.with_tests(Row { arm, tests: None }, &[Shape::of(self.program, pattern)], 0)
        };
        let rows = (0..).zip(patterns).map(row).collect();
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
        if let Some(catch_all) = rows.iter().position(|row| row.tests.is_none()) {
            rows.truncate(catch_all + 1);
        }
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
            Some(Row { arm, tests: None }) => {
                self.reached[*arm as usize] = true;
                None
            }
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

    fn split_first_tested(&mut self, rows: &[Row], width: u32) -> Option<Missed> {
        let first_test = |row: &Row| row.tests.map(|index| self.tests[index as usize]);
        let column = rows.iter().filter_map(first_test).map(|test| test.column).max()?;
        let (mut groups, mut others) = (IndexMap::<Head, Group, FxBuildHasher>::default(), Vec::new());
        for row in rows {
            match first_test(row).filter(|test| test.column == column) {
                Some(test) => {
                    let (head, arguments) = test.shape.split(self.program);
                    groups.entry(head).or_default().push((Row { tests: test.next, ..*row }, arguments));
                }
                None => others.push(*row),
            }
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
            rows.sort_by_key(|row| row.arm);
            if let Some(mut inner) = self.split(rows, column + head.arity(types) as u32) {
                inner.push(Some(head));
                missed = Some(inner);
            }
        }
        missed.as_mut()?.extend(std::iter::repeat_n(None, (width - 1 - column) as usize));
        missed
    }
}
