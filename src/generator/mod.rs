//! Random well-typed programs, and the properties that every one of them must have.

mod expr;
mod grammar;
mod sample;
mod ty;
