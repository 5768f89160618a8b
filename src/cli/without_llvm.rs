//! Stands in for `native` in an `l3` that was built without LLVM.

use super::compiling::{Options, Product};
use super::program::Loaded;
use super::{Error, Outcome};

pub const IS_AVAILABLE: bool = false;

pub fn version() -> String {
    "without LLVM".into()
}

pub fn build(_: &Loaded, _: &Options, _: Product) -> Outcome<Vec<u8>> {
    Err(lacking())
}

pub fn run(_: &Loaded, _: &Options, _: u64) -> Outcome {
    Err(lacking())
}

/// There can be none.
pub enum Executable {}

impl Executable {
    pub fn path(&self) -> &std::path::Path {
        match *self {}
    }
}

pub fn executable(_: &Loaded, _: &Options) -> Outcome<Executable> {
    Err(lacking())
}

fn lacking() -> Error {
    Error::usage("this `l3` was built without LLVM, so it cannot make native code")
        .help("`l3 run` runs the program on the VM; for executables, install `l3` with LLVM, on Linux")
}
