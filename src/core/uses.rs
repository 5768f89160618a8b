//! How often each variable is used.

use rustc_hash::FxHashMap;

use super::{Atom, Block, Primitive, Usage, Variable};

#[derive(Default)]
pub struct Uses(FxHashMap<Variable, Count>);

#[derive(Clone, Copy, Default)]
struct Count {
    calls: usize,
    /// As the cell that is read or written.
    accesses: usize,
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
            for statement in &block.statements {
                if let Some((_, Primitive::Get | Primitive::Set, &[Atom::Variable(cell), ..])) =
                    statement.as_primitive()
                {
                    self.0.entry(cell).or_default().accesses += 1;
                }
            }
        });
    }

    pub fn count(&self, variable: Variable) -> usize {
        self.0.get(&variable).map_or(0, |count| count.all)
    }

    pub fn calls(&self, variable: Variable) -> usize {
        self.0.get(&variable).map_or(0, |count| count.calls)
    }

    /// How often a cell is used other than by reading or writing it.
    pub fn escapes(&self, cell: Variable) -> usize {
        self.0.get(&cell).map_or(0, |count| count.all - count.accesses)
    }

    pub fn is_only_called(&self, variable: Variable) -> bool {
        self.calls(variable) == self.count(variable)
    }
}
