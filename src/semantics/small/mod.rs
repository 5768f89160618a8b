//! The small-step rules, which substitute.

pub mod axioms;
pub mod cursor;
pub mod fingerprint;
pub mod machine;
pub mod relation;
pub mod scheduler;
