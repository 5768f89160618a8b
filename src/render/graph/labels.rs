//! The lines in each box and on each arrow of a drawing, whoever lays it out.

use std::hash::{DefaultHasher, Hash, Hasher};

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use super::narrator::{Caption, Narrator};
use crate::explore::graph::{Edge, State};
use crate::render::notation::{Phrase, Style, without_middle};

/// In columns and lines.
const WIDTH: usize = 54;
const TALLEST_STATE: usize = 24;
const TALLEST_EDGE: usize = 12;

pub const HUNG: &str = "an await never finishes";

pub struct Labeller<'a, N> {
    narrator: &'a N,
    namesakes: Namesakes,
    /// In the order met, which gives each its colour.
    pub threads: IndexSet<String>,
}

/// Numbers the states that read the same. They differ in what is not shown, such as the input that is left.
#[derive(Default)]
pub struct Namesakes(FxHashMap<u64, u32>);

impl Namesakes {
    /// Empty for the first, and then ` (2)`.
    pub fn suffix(&mut self, label: impl Hash) -> String {
        let mut hasher = DefaultHasher::new();
        label.hash(&mut hasher);
        match self.0.entry(hasher.finish()).and_modify(|count| *count += 1).or_insert(1) {
            1 => String::new(),
            number => format!(" ({number})"),
        }
    }
}

impl<'a, N: Narrator> Labeller<'a, N> {
    pub fn new(narrator: &'a N) -> Self {
        Self { narrator, namesakes: Namesakes::default(), threads: IndexSet::new() }
    }

    pub fn state(&mut self, state: &State<N::Label>) -> Vec<Phrase> {
        let mut lines = match state.label().map(|label| self.narrator.state(label)) {
            Some((configuration, output)) => {
                let mut lines = without_middle(fitted(configuration, WIDTH), TALLEST_STATE);
                if !output.is_empty() {
                    let output = output.lines().collect::<Vec<_>>().join(" / ");
                    let remark = Phrase::of("printed ", Style::Prose).with(&output, Style::Output);
                    lines.extend(without_middle(fitted(remark, WIDTH), 3));
                }
                lines
            }
            None => {
                without_middle(fitted(Phrase::of(state.outcome().unwrap_or(HUNG), Style::Code), WIDTH), 7)
            }
        };
        let suffix = self.namesakes.suffix(lines.iter().map(Phrase::text).collect::<Vec<_>>());
        if let Some(last) = lines.last_mut() {
            *last = std::mem::take(last).with(&suffix, Style::Prose);
        }
        lines
    }

    /// A caption for each move, and a last one that counts those that are left out.
    pub fn edge(&mut self, edge: &Edge<N::Step>) -> Vec<Caption> {
        let mut captions: Vec<_> = edge.moves.iter().map(|step| self.narrator.caption(step)).collect();
        let kept = captions.len().min(TALLEST_EDGE);
        let untold = captions.len() - kept + captions.iter().map(|caption| caption.untold).sum::<usize>();
        captions.truncate(kept);
        captions.extend(
            (untold > 0).then(|| Caption { text: format!("and {untold} more"), ..Caption::default() }),
        );
        self.threads.extend(captions.iter().map(|it| it.thread.clone()).filter(|thread| !thread.is_empty()));
        captions
    }

    /// From 1 to `colours`, or 0 outside any `||`.
    pub fn colour(&self, thread: &str, colours: usize) -> usize {
        let number = thread.parse().ok().or_else(|| Some(self.threads.get_index_of(thread)? + 3));
        number.map_or(0, |number: usize| (number - 1) % colours + 1)
    }
}

pub fn fitted(phrase: Phrase, width: usize) -> Vec<Phrase> {
    phrase.showing_only(|letter| !letter.is_control()).lay_out(width)
}
