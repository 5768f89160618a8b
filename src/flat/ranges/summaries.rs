//! What is known of the places through which ints pass from one function to another.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::flat::{Class, Constant, FunctionId, GlobalId, Interval, Program, Register};

/// How often a place's interval grows exactly, before it starts to be widened.
const EXACT_STEPS: usize = 3;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Place {
    Parameter(FunctionId, Register),
    Result(FunctionId),
    Global(GlobalId),
    Field {
        class: Class,
        tag: u32,
        index: u32,
    },
    /// Static objects have no class.
    StaticField {
        tag: u32,
        index: u32,
    },
    Cell(Class),
    Elements(Class),
    Length(Class),
}

/// What one function does with the places.
#[derive(Default)]
pub struct Accesses {
    pub read: FxHashSet<Place>,
    pub written: FxHashMap<Place, Interval>,
}

#[derive(Default)]
pub struct Summaries {
    /// With the number of times that each has grown. A place that is not here has never been written.
    intervals: FxHashMap<Place, (Interval, usize)>,
    readers: FxHashMap<Place, FxHashSet<FunctionId>>,
    /// The functions that have read something that has grown since.
    stale: BTreeSet<FunctionId>,
    last: Option<FunctionId>,
    has_given_up: bool,
}

impl Summaries {
    pub fn new(program: &Program) -> Self {
        let mut known = Accesses::default();
        program.globals.indices().for_each(|global| known.write(Place::Global(global), Interval::only(0)));
        for (tag, fields) in program.statics.iter().filter_map(|(_, object)| object.fields()) {
            for (index, number) in (0..).zip(fields.iter().copied().map(Constant::as_int)) {
                known
                    .write(Place::StaticField { tag, index }, number.map_or(Interval::EMPTY, Interval::only));
            }
        }
        let intervals = known.written.into_iter().map(|(place, interval)| (place, (interval, 0))).collect();
        Self { intervals, stale: program.functions.indices().collect(), ..Self::default() }
    }

    pub fn get(&self, place: Place) -> Interval {
        if self.has_given_up {
            return Interval::FULL;
        }
        self.intervals.get(&place).map_or(Interval::EMPTY, |known| known.0)
    }

    /// They take turns, so that each has gathered many changes when its turn comes.
    pub fn next_stale(&mut self) -> Option<FunctionId> {
        let later = self.last.and_then(|last| self.stale.range(last + 1..).next());
        self.last = later.or(self.stale.first()).copied();
        self.stale.take(&self.last?)
    }

    pub fn learn(&mut self, function: FunctionId, accesses: &Accesses) {
        accesses.read.iter().for_each(|&place| _ = self.readers.entry(place).or_default().insert(function));
        for (&place, &written) in &accesses.written {
            if !written.is_within(self.get(place)) {
                let (known, steps) = self.intervals.entry(place).or_insert((Interval::EMPTY, 0));
                *known = if *steps < EXACT_STEPS { known.join(written) } else { known.widen(written) };
                *steps += 1;
                self.stale.extend(self.readers.get(&place).into_iter().flatten());
            }
        }
    }

    pub fn give_up(&mut self, program: &Program) {
        *self = Self { has_given_up: true, stale: program.functions.indices().collect(), ..Self::default() };
    }

    pub fn elements(&self) -> FxHashMap<Class, Interval> {
        let elements = |(&place, known): (&Place, &(Interval, usize))| match place {
            Place::Elements(class) => Some((class, known.0)),
            _ => None,
        };
        self.intervals.iter().filter_map(elements).collect()
    }
}

impl Accesses {
    pub fn write(&mut self, place: Place, interval: Interval) {
        let written = self.written.entry(place).or_insert(Interval::EMPTY);
        *written = written.join(interval);
    }
}
