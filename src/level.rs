//! The level of optimisation.

/// How hard to optimise. Every level above the first runs all of `l3`'s own passes. `O1` and `O2` then run a short
/// list of LLVM's, and `O3` all of them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    O0,
    O1,
    #[default]
    O2,
    O3,
}
