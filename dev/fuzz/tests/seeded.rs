//! The fuzz targets on a fixed batch of random inputs, and on the suite's programs, where findings are kept.

use std::fs;
use std::path::Path;

use fastrand::Rng;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed, TestRunner};
use stopwatch_fuzz::mutate::{accepted_edit, edit};
use stopwatch_verify::find_programs;

fn check(cases: u32, inputs: impl Strategy<Value = Vec<u8>>, target: impl Fn(&[u8])) {
    let config = Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() };
    let result = TestRunner::new(config).run(&inputs.prop_map(Shown), |input| {
        target(&input.0);
        Ok(())
    });
    result.unwrap_or_else(|failure| panic!("{failure}"));
}

/// Prints as text, so that a failure can be read.
struct Shown(Vec<u8>);

impl std::fmt::Debug for Shown {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "b\"{}\"", self.0.escape_ascii())
    }
}

fn programs_in(folder: &str) -> Vec<Vec<u8>> {
    let programs = find_programs(&Path::new(env!("CARGO_MANIFEST_DIR")).join(folder)).unwrap();
    assert!(!programs.is_empty());
    programs.iter().map(|program| fs::read(program).unwrap()).collect()
}

fn word() -> impl Strategy<Value = Vec<u8>> {
    let lines = include_str!("../words.dict").lines().filter_map(|line| line.strip_prefix('"')?.strip_suffix('"'));
    select(lines.map(|word| word.replace("\\x22", "\"").replace("\\x5C", "\\")).collect::<Vec<_>>()).prop_map(Vec::from)
}

fn noise() -> impl Strategy<Value = Vec<u8>> {
    let marks: &[&[u8]] = &[b"\n", b"\r", b" ", b"\"", b"\xff\xfe", b"\xfe\xff", b"\xef\xbb\xbf"];
    let piece = prop_oneof![
        6 => word(),
        3 => select(marks).prop_map(Vec::from),
        1 => any::<char>().prop_map(|c| c.to_string().into_bytes()),
        1 => any::<u8>().prop_map(|byte| vec![byte]),
    ];
    prop::collection::vec(piece, 0..40).prop_map(|pieces| pieces.concat())
}

/// A case of the suite, and a source of changes to it.
fn case() -> impl Strategy<Value = (String, Rng)> {
    let cases = select(programs_in("../../tests/cases"));
    (cases, any::<u64>()).prop_map(|(case, seed)| (String::from_utf8_lossy(&case).into_owned(), Rng::with_seed(seed)))
}

fn mutant() -> impl Strategy<Value = Vec<u8>> {
    case().prop_map(|(text, mut rng)| edit(&text, &mut rng).into_bytes())
}

#[test]
fn source() {
    check(4000, prop_oneof![noise(), mutant()], stopwatch_fuzz::source);
}

#[test]
fn pipeline() {
    let accepted = case().prop_filter_map("refused", |(text, mut rng)| accepted_edit(&text, &mut rng));
    check(300, accepted.prop_map(String::into_bytes), |bytes| assert!(stopwatch_fuzz::pipeline(bytes)));
}

#[test]
fn key_scripts() {
    let lines = r"(\x{feff})?(([0-9]{1,3}(\.[0-9]{0,10}|e-?[0-9]{1,2})?[ \t,]+[0-9]{1,7})?( ?#.{0,4})?(\n|\r\n?)){0,4}";
    check(4000, prop_oneof![noise(), lines.prop_map(String::into_bytes)], stopwatch_fuzz::key_script);
}

#[test]
fn expectations() {
    check(4000, prop_oneof![noise(), mutant()], stopwatch_fuzz::expectations);
}

#[test]
fn the_programs_of_the_suite() {
    for bytes in ["../../tests/cases", "../../tests/diagnostics"].into_iter().flat_map(programs_in) {
        stopwatch_fuzz::source(&bytes);
        stopwatch_fuzz::pipeline(&bytes);
        stopwatch_fuzz::key_script(&bytes);
        stopwatch_fuzz::expectations(&bytes);
    }
}
