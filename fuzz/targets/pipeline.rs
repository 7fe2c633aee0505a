//! Coverage-guided fuzzing of [`stopwatch_fuzz::pipeline`].
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| stopwatch_fuzz::pipeline(bytes));
