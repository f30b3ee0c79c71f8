#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| premise::fuzzing::store(bytes));
