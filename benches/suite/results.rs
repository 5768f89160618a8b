//! What was measured, and the figures that follow from it.

use indexmap::IndexMap;

use crate::contestant::Contestant;
use crate::program::Sample;

/// One program's samples.
#[derive(Default)]
pub struct Row(Vec<(Contestant, Sample)>);

/// By the program's name.
#[derive(Default)]
pub struct Results(pub IndexMap<String, Row>);

impl Row {
    pub fn seconds(&self, contestant: Contestant) -> Option<f64> {
        self.median(contestant, |sample| sample.seconds)
    }

    pub fn megabytes(&self, contestant: Contestant) -> Option<f64> {
        self.median(contestant, |sample| sample.megabytes)
    }

    pub fn ratio(&self, contestant: Contestant, to: Contestant) -> Option<f64> {
        Some(self.seconds(contestant)? / self.seconds(to)?)
    }

    /// The contestant's time over that of the faster of C and OCaml.
    pub fn against_peers(&self, contestant: Contestant) -> Option<f64> {
        [Contestant::C, Contestant::Ocaml]
            .into_iter()
            .filter_map(|peer| self.ratio(contestant, peer))
            .reduce(f64::max)
    }

    fn median(&self, contestant: Contestant, figure: fn(&Sample) -> f64) -> Option<f64> {
        let mut figures: Vec<_> =
            self.0.iter().filter(|run| run.0 == contestant).map(|run| figure(&run.1)).collect();
        figures.sort_by(f64::total_cmp);
        Some((figures.get(figures.len() / 2)? + figures[(figures.len() - 1) / 2]) / 2.0)
    }
}

impl Results {
    pub fn add(&mut self, program: &str, contestant: Contestant, sample: Sample) {
        self.0.entry(program.to_owned()).or_default().0.push((contestant, sample));
    }

    /// Over the programs that have the figure.
    pub fn geometric_mean(&self, figure: impl Fn(&Row) -> Option<f64>) -> Option<f64> {
        let logarithms: Vec<_> = self.0.values().filter_map(figure).map(f64::ln).collect();
        (!logarithms.is_empty()).then(|| (logarithms.iter().sum::<f64>() / logarithms.len() as f64).exp())
    }
}
