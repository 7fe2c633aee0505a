//! Coverage-guided fuzzing of [`stopwatch_fuzz::pipeline`].
#![no_main]

use libfuzzer_sys::Corpus;

// Refused programs would crowd out those that reach the optimiser.
libfuzzer_sys::fuzz_target!(|bytes: &[u8]| -> Corpus {
    if stopwatch_fuzz::pipeline(bytes) { Corpus::Keep } else { Corpus::Reject }
});

libfuzzer_sys::fuzz_mutator!(|bytes: &mut [u8], size: usize, max_size: usize, seed: u32| {
    let mut rng = fastrand::Rng::with_seed(seed.into());
    let text = str::from_utf8(&bytes[..size]).ok().filter(|_| rng.u8(..8) > 0);
    match text.and_then(|text| stopwatch_fuzz::mutate::accepted_edit(text, &mut rng)) {
        Some(edited) if edited.len() <= max_size => {
            bytes[..edited.len()].copy_from_slice(edited.as_bytes());
            edited.len()
        }
        _ => libfuzzer_sys::fuzzer_mutate(bytes, size, max_size),
    }
});
