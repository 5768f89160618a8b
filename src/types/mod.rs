//! Type inference and subtyping: from the syntax tree to the typed tree.

pub mod tree;
mod ty;

pub use ty::{Constructor, ConstructorId, Datatype, DatatypeId, Name, Type, TypeId, Types};
