//! A mean of ratios, which is never shown without their range.

use crate::job::Duel;

pub struct Spread {
    /// Geometric.
    pub mean: f64,
    pub count: usize,
    pub least: f64,
    pub most: f64,
    /// The name of the one that has the most.
    pub worst: String,
}

impl Spread {
    pub fn of<'a>(ratios: impl Iterator<Item = (&'a str, f64)>) -> Option<Self> {
        let mut ratios: Vec<_> = ratios.collect();
        ratios.sort_by(|left, right| left.1.total_cmp(&right.1));
        let (&(_, least), &(worst, most)) = (ratios.first()?, ratios.last()?);
        let count = ratios.len();
        let mean = (ratios.iter().map(|(_, ratio)| ratio.ln()).sum::<f64>() / count as f64).exp();
        Some(Self { mean, count, least, most, worst: worst.to_owned() })
    }

    pub fn of_duels(duels: &[Duel]) -> Option<Self> {
        Self::of(duels.iter().map(|duel| (duel.name.as_str(), duel.ratio())))
    }

    /// Empty for a single ratio.
    pub fn range(&self) -> String {
        match self.count {
            1 => String::new(),
            _ => format!("{:.2} to {:.2} ({})", self.least, self.most, self.worst),
        }
    }
}
