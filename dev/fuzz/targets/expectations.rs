//! Coverage-guided fuzzing of [`stopwatch_fuzz::expectations`].
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| stopwatch_fuzz::expectations(bytes));
