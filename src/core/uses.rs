//! How often each variable is used.

use rustc_hash::FxHashMap;

use super::{Block, Usage, Variable};

#[derive(Default)]
pub struct Uses(FxHashMap<Variable, Count>);

#[derive(Clone, Copy, Default)]
struct Count {
    calls: usize,
    all: usize,
}

impl Uses {
    pub fn of(block: &Block) -> Self {
        let mut uses = Self::default();
        uses.add(block);
        uses
    }

    pub fn add(&mut self, block: &Block) {
        block.walk(&mut |block| {
            for (variable, usage) in block.uses() {
                let count = self.0.entry(variable).or_default();
                count.calls += usize::from(usage == Usage::Called);
                count.all += 1;
            }
        });
    }

    pub fn count(&self, variable: Variable) -> usize {
        self.0.get(&variable).map_or(0, |count| count.all)
    }

    pub fn calls(&self, variable: Variable) -> usize {
        self.0.get(&variable).map_or(0, |count| count.calls)
    }

    pub fn is_only_called(&self, variable: Variable) -> bool {
        self.calls(variable) == self.count(variable)
    }
}
