//! The fuzz targets on a fixed batch of random inputs, and on every input that once broke one.

use std::fs;
use std::path::Path;

use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed, TestRunner};
use stopwatch_frontend::Program;
use stopwatch_frontend::source::Sources;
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
    select(lines.collect::<Vec<_>>()).prop_map(Vec::from)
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

/// A case of the suite, with a few words replaced by others from it or from the dictionary, or left out.
fn mutant() -> impl Strategy<Value = Vec<u8>> {
    let edit = (any::<Index>(), any::<Index>(), prop::option::weighted(0.3, prop_oneof![word(), Just(Vec::new())]));
    (select(programs_in("../tests/cases")), prop::collection::vec(edit, 1..4)).prop_map(|(case, edits)| {
        let same_word = |a: &u8, b: &u8| a.is_ascii_alphanumeric() && b.is_ascii_alphanumeric() || *b == b' ';
        let mut words: Vec<Vec<u8>> = case.chunk_by(same_word).map(Vec::from).collect();
        for (target, donor, new) in edits {
            *target.get_mut(&mut words) = new.unwrap_or_else(|| donor.get(&words).clone());
        }
        words.concat()
    })
}

fn is_accepted(bytes: &[u8]) -> bool {
    let mut sources = Sources::new(false);
    sources.add("mutant.sw", bytes);
    Program::analyse(sources).is_runnable()
}

#[test]
fn source() {
    check(4000, prop_oneof![noise(), mutant()], stopwatch_fuzz::source);
}

#[test]
fn pipeline() {
    check(300, mutant().prop_filter("refused", |bytes| is_accepted(bytes)), stopwatch_fuzz::pipeline);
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
fn findings() {
    for bytes in programs_in("findings") {
        stopwatch_fuzz::source(&bytes);
        stopwatch_fuzz::pipeline(&bytes);
        stopwatch_fuzz::key_script(&bytes);
        stopwatch_fuzz::expectations(&bytes);
    }
}
