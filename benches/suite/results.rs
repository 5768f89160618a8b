//! What was measured, and the figures that follow from it.

use crate::contestant::Contestant::{self, Clang, Gcc, Native, Ocaml};
use crate::job::{Duel, Sample};
use crate::program::Group;
use crate::spread::Spread;

/// One program's runs.
pub struct Row {
    pub name: String,
    pub group: Group,
    pub samples: Vec<(Contestant, Sample)>,
}

/// A part that was not run leaves its fields empty.
#[derive(Default)]
pub struct Results {
    pub rows: Vec<Row>,
    /// These three are against `ocamlopt`.
    pub large_builds: Vec<Duel>,
    pub functions_build: Vec<Duel>,
    pub fib_build: Vec<Duel>,
    pub fib_bytes: Option<u64>,
    /// Builds, against those of a tenth the size.
    pub growth: Vec<Duel>,
    /// Against OCaml's top level.
    pub repl: Vec<Duel>,
    /// Against a ring of a tenth the size.
    pub ring: Vec<Duel>,
}

pub const C: &[Contestant] = &[Clang, Gcc];
pub const PEERS: &[Contestant] = &[Clang, Gcc, Ocaml];

impl Row {
    fn sample(&self, contestant: Contestant) -> Option<Sample> {
        self.samples.iter().find(|run| run.0 == contestant).map(|run| run.1)
    }

    pub fn seconds(&self, contestant: Contestant) -> Option<f64> {
        Some(self.sample(contestant)?.seconds)
    }

    pub fn megabytes(&self, contestant: Contestant) -> Option<f64> {
        Some(self.sample(contestant)?.megabytes)
    }

    /// The time of the fastest of those that ran.
    pub fn least(&self, contestants: &[Contestant]) -> Option<f64> {
        contestants.iter().filter_map(|&contestant| self.seconds(contestant)).reduce(f64::min)
    }

    pub fn ratio(&self, contestant: Contestant, to: &[Contestant]) -> Option<f64> {
        Some(self.seconds(contestant)? / self.least(to)?)
    }

    /// L3's peak memory, as a share of what it is allowed.
    pub fn memory_share(&self) -> Option<f64> {
        Some(self.megabytes(Native)? / (1.5 * self.megabytes(Ocaml)? + 8.0))
    }
}

impl Results {
    pub fn rows_of(&self, groups: &[Group]) -> impl Iterator<Item = &Row> {
        self.rows.iter().filter(|row| groups.contains(&row.group))
    }

    /// Over the programs of these groups that have the figure.
    pub fn spread(&self, groups: &[Group], figure: impl Fn(&Row) -> Option<f64>) -> Option<Spread> {
        Spread::of(self.rows_of(groups).filter_map(|row| Some((row.name.as_str(), figure(row)?))))
    }

    /// Of L3's time over that of the fastest of these peers.
    pub fn against(&self, group: Group, peers: &[Contestant]) -> Option<Spread> {
        self.spread(&[group], |row| row.ratio(Native, peers))
    }
}
