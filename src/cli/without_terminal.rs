//! Stands in for `progress` in a page, which has no terminal and shows its own sign of life.

use crate::source::Source;

pub struct Bar;

impl Bar {
    pub fn new(_: &str, _: Option<u64>) -> Self {
        Self
    }

    pub fn advance(&self, _: u64, _: u64, _: impl FnOnce() -> String) {}
}

pub fn while_compiling<T>(_: &Source, build: impl FnOnce() -> T) -> T {
    build()
}
