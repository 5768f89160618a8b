//! The environments and stores of a derivation, which can be spelled out in place or given names.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::phrase::{DefinitionId, Phrase, Style};
use crate::stack::with_room;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Sort {
    /// Γ
    Context,
    /// ρ
    Environment,
    /// σ
    Store,
}

/// `base`, extended with `entries`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Definition {
    pub sort: Sort,
    pub base: Option<DefinitionId>,
    pub entries: Phrase,
}

#[derive(Default)]
pub struct Legend {
    definitions: IndexSet<Definition, FxBuildHasher>,
}

/// A store no wider than this is no worse than a name.
const SHORT_STORE: usize = 10;

impl Legend {
    pub fn define(&mut self, definition: Definition) -> DefinitionId {
        DefinitionId::new(self.definitions.insert_full(definition).0)
    }

    pub fn mention_store(&mut self, store: Phrase) -> Phrase {
        Self::mention(self.define(Definition { sort: Sort::Store, base: None, entries: store }))
    }

    pub fn mention(id: DefinitionId) -> Phrase {
        Phrase::of("_", Style::Pending(id))
    }

    /// Closures hold environments that hold closures, so this stops once it has added about `room` bytes.
    pub fn spell_out(&self, phrase: &Phrase, room: usize) -> Phrase {
        self.spell_onto(Phrase::default(), phrase, phrase.text().len() + room)
    }

    fn spell_onto(&self, mut spelled: Phrase, phrase: &Phrase, limit: usize) -> Phrase {
        for (text, look) in phrase.runs() {
            let Style::Pending(id) = look.style else {
                spelled.push(text, look);
                continue;
            };
            let room = limit.saturating_sub(spelled.text().len()) / "x : int, ".len();
            let chain = std::iter::successors(Some(&self[id]), |definition| Some(&self[definition.base?]));
            let chain: Vec<_> = chain.take(room).collect();
            let (open, close) = if self[id].sort == Sort::Environment { ("[", "]") } else { ("", "") };
            let is_whole = chain.last().is_some_and(|oldest| oldest.base.is_none());
            spelled = spelled.sign(open).sign(if is_whole { "" } else { "…" });
            for (position, definition) in chain.into_iter().rev().enumerate() {
                spelled = spelled.sign(if position == 0 && is_whole { "" } else { ", " });
                spelled = with_room(|| self.spell_onto(spelled, &definition.entries, limit));
            }
            spelled = spelled.sign(close);
        }
        spelled
    }

    /// Numbers the definitions of each sort in the order in which they were made.
    pub fn names(&self) -> Abbreviations<'_> {
        let mut counts = FxHashMap::<Sort, u32>::default();
        let name = |definition: &Definition| {
            let letter = match definition.sort {
                Sort::Context => 'Γ',
                Sort::Environment => 'ρ',
                Sort::Store if definition.entries.width() <= SHORT_STORE => return None,
                Sort::Store => 'σ',
            };
            Some(format!(
                "{letter}{}",
                counts.entry(definition.sort).and_modify(|count| *count += 1).or_insert(1)
            ))
        };
        Abbreviations { legend: self, names: self.definitions.iter().map(name).collect() }
    }
}

impl std::ops::Index<DefinitionId> for Legend {
    type Output = Definition;

    fn index(&self, id: DefinitionId) -> &Definition {
        &self.definitions[id.index()]
    }
}

pub struct Abbreviations<'a> {
    legend: &'a Legend,
    names: Vec<Option<String>>,
}

impl Abbreviations<'_> {
    pub fn apply(&self, phrase: &Phrase) -> Phrase {
        phrase.runs().fold(Phrase::default(), |mut named, (text, look)| match look.style {
            Style::Pending(id) => match &self.names[id.index()] {
                Some(name) => named.with(name, Style::Name),
                None => named.then(&self.apply(&self.legend[id].entries)),
            },
            _ => {
                named.push(text, look);
                named
            }
        })
    }

    /// One equation for each name: `Γ2 = Γ1, x : int`.
    pub fn equations(&self) -> Vec<Phrase> {
        let mut named: Vec<_> = self.names.iter().zip(&self.legend.definitions).collect();
        named.sort_by_key(|(_, definition)| definition.sort);
        let equation = |(name, definition): (&Option<String>, &Definition)| {
            let base = definition.base.map(Legend::mention).unwrap_or_default();
            let (open, close) = match definition.sort {
                Sort::Environment => ("[", "]"),
                _ => (if definition.base.is_some() { ", " } else { "" }, ""),
            };
            let meaning = base.sign(open).then(&definition.entries).sign(close);
            Some(Phrase::of(name.as_ref()?, Style::Name).sign(" = ").then(&self.apply(&meaning)))
        };
        named.into_iter().filter_map(equation).collect()
    }
}
