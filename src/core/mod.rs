//! Core: the optimiser's IR.

mod primitive;
mod value;

pub use primitive::{GlobalId, Primitive, Service, Shape};
pub use value::{Constant, Rep, Static, StaticId, Statics};
