//! Coverage-guided fuzzing of [`stopwatch_fuzz::key_script`].
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| stopwatch_fuzz::key_script(bytes));
