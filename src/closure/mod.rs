//! Closure conversion: from Core with nested functions to first-order Core.
//!
//! Every function moves to the top level and takes what it captures as extra parameters, or as one
//! environment record if that is a lot. A function used as a value becomes an object that holds the same,
//! tagged with the function's number in its flow class; one that captures nothing is just the tag.
//! A closure call goes to the class's dispatcher, which switches on the tag and calls directly.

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
