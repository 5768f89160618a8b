//! Fuzzes the formatter.
#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| l3::fuzzing::formatter(text));
