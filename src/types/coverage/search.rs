//! Splits the space of values by the heads that the patterns test, until one arm or none is left for each part.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::shape::{Head, Shape, is_erroneous, write_value};
use crate::source::limits;
use crate::stack::with_room;
use crate::types::tree::{PatternId, Program};

pub(super) struct Coverage {
    /// A value that no arm matches.
    pub missed: Option<String>,
    /// For each arm, whether some value reaches it.
    pub reached: Vec<bool>,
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

pub(super) struct Search<'p> {
    program: &'p Program,
    tests: Vec<Test>,
    reached: Vec<bool>,
    steps: usize,
    depth: usize,
}

impl<'p> Search<'p> {
    pub fn new(program: &'p Program) -> Self {
        Self { program, tests: Vec::new(), reached: Vec::new(), steps: 0, depth: 0 }
    }

    pub fn is_exhausted(&self) -> bool {
        self.steps > limits::COVERAGE_STEPS
    }

    /// `None` if the patterns have type errors.
    pub fn run(&mut self, patterns: &[PatternId]) -> Option<Coverage> {
        if patterns.iter().any(|&pattern| is_erroneous(self.program, pattern)) {
            return None;
        }
        self.tests.clear();
        self.reached = vec![false; patterns.len()];
        let row = |(arm, &pattern)| {
            self.with_tests(Row { arm, tests: None }, &[Shape::of(self.program, pattern)], 0)
        };
        let rows = (0..).zip(patterns).map(row).collect();
        let missed =
            self.split(rows, 1).map(|heads| write_value(&self.program.types, &mut heads.into_iter().rev()));
        Some(Coverage { missed, reached: std::mem::take(&mut self.reached) })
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
        self.steps += rows.len() + if self.depth > limits::CHAIN { limits::COVERAGE_STEPS } else { 1 };
        if let Some(catch_all) = rows.iter().position(|row| row.tests.is_none()) {
            rows.truncate(catch_all + 1);
        }
        match rows.first() {
            _ if self.is_exhausted() => None,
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
        let mut missed = untested.and_then(|head| {
            let mut missed = self.split(others.clone(), column)?;
            missed.extend(std::iter::repeat_n(None, head.arity(types)).chain([Some(head)]));
            Some(missed)
        });
        for (head, group) in groups {
            if self.is_exhausted() {
                return None;
            }
            let mut rows: Vec<_> =
                group.iter().map(|(row, arguments)| self.with_tests(*row, arguments, column)).collect();
            rows.extend(&others);
            rows.sort_by_key(|row| row.arm);
            if let Some(mut inner) =
                self.split(rows, column + head.arity(types) as u32).filter(|_| missed.is_none())
            {
                inner.push(Some(head));
                missed = Some(inner);
            }
        }
        missed.as_mut()?.extend(std::iter::repeat_n(None, (width - 1 - column) as usize));
        missed
    }
}
