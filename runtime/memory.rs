//! The heap's memory: mappings that count against a budget.

use core::ops::Deref;

use super::budget::{Budget, OutOfMemory};
use super::system;
use super::system::memory::Mapping;

#[derive(Debug)]
pub struct Region {
    mapping: Mapping,
    budget: &'static Budget,
}

impl Region {
    pub fn new(size: usize, budget: &'static Budget) -> Result<Self, OutOfMemory> {
        budget.require(size)?;
        let mapping = Mapping::dense(size).ok_or(OutOfMemory)?;
        budget.take(mapping.size())?;
        Ok(Self { mapping, budget })
    }
}

impl Deref for Region {
    type Target = Mapping;

    #[inline]
    fn deref(&self) -> &Mapping {
        &self.mapping
    }
}

impl Drop for Region {
    fn drop(&mut self) {
        self.budget.give_back(self.size());
    }
}

/// The most kilobytes that this process has had resident. Unlike the figure that a parent gets from
/// `wait4`, it leaves out what the process held before `exec`.
pub fn peak_resident_kilobytes() -> Option<usize> {
    system::memory::peak_resident_kilobytes()
}
