//! Fuzzes the reader of derivations and traces.
#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| l3::fuzzing::derivation(text));
