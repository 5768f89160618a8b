//! End-to-end tests, which run the `l3` executable as a user would. They are one binary, to link once.

mod expectation;
mod support;

mod bench;
mod cases;
mod debugger;
mod files;
mod repl;
mod runtime;
mod size;
mod streams;
mod threads;
mod usage;
