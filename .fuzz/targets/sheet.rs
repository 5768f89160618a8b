//! Fuzzes the reader of rule sheets.
#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| l3::fuzzing::sheet(text));
