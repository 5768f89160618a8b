//! Fuzzes the decoder.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| l3::fuzzing::decoder(bytes));
