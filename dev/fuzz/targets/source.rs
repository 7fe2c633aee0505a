//! Coverage-guided fuzzing of [`stopwatch_fuzz::source`].
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| stopwatch_fuzz::source(bytes));
