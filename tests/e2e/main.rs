//! End-to-end tests, which run the `l3` executable as a user would. They are one binary, to link once.

mod expectation;
mod suggestions;
mod support;
mod watched;

mod bench;
mod cases;
mod debugger;
mod derive;
mod diagnostics;
mod explore;
mod files;
mod formatting;
mod language_server;
mod limits;
mod manual;
mod memory;
mod nonblocking;
mod optimiser;
mod polymorphism;
mod repl;
mod runtime;
mod sheets;
mod size;
mod step;
mod streams;
mod threads;
mod usage;
