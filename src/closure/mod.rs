//! Closure conversion, by lambda lifting and defunctionalisation: from Core with nested functions to
//! first-order Core.
//!
//! ```text
//! fn add(x) = x + n                  fn add(x, n) = x + n
//! fn same(x) = x                     fn same(x) = x
//! f = if c then add else same   ⟹    fn dispatch(f, x) = if f is #1(n) then tail add(x, n) else tail same(x)
//! call f(5)                          f = if c then #1(n) else #0
//!                                    call dispatch(f, 5)
//! ```
//!
//! Every function moves to the top level and takes what it captures as extra parameters, or as one
//! environment record if that is a lot. A function used as a value becomes an object that holds the same,
//! tagged with the function's number in its flow class; one that captures nothing is just the tag.
//!
//! It needs the whole program, and variables that never change. Afterwards no function has a free variable
//! and every call names its target; a tail call is still one. Defunctionalisation is from Reynolds,
//! "Definitional interpreters for higher-order programming languages" (1972); guiding it by flow analysis,
//! from Cejtin, Jagannathan and Weeks, "Flow-directed closure conversion for typed languages" (2000).

mod convert;
mod dispatch;
mod environment;
mod free;
mod globals;

use crate::core::{Program, Statement};

/// Whether variables that are bound once in a run become globals, which no closure need capture.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum TopLevel {
    Global,
    /// Each function has its own copy, where a debugger finds it.
    Captured,
}

pub fn convert(program: &mut Program, top_level: TopLevel) {
    let free = free::free_variables(&program.body);
    let globals = match top_level {
        TopLevel::Global => globals::choose(program, &free),
        TopLevel::Captured => globals::Globals::default(),
    };
    let environments = environment::Environments::new(program, free, &globals);
    let dispatchers = dispatch::Dispatchers::new(program, &environments);
    let functions = convert::convert(program, &globals, &environments, dispatchers);
    program.body.prepend(vec![Statement::Functions { functions, recursive: true }]);
}
