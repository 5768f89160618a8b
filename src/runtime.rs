//! The parts of `runtime/` that `l3` itself uses, as well as the programs that it builds.

#[path = "../runtime/cause.rs"]
pub mod cause;
#[path = "../runtime/layout.rs"]
pub mod layout;
