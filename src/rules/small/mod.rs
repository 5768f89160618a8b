//! The small-step rules, which substitute.

pub mod axioms;
pub mod cursor;
pub mod machine;
pub mod scheduler;
