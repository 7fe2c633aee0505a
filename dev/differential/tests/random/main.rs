//! A quick batch of random programs, and random loops that are too long for the interpreter.

mod long_loops;

use std::process::Command;

fn assert_engines_agree(flags: &[&str]) {
    let mut differential = Command::new(env!("CARGO_BIN_EXE_differential"));
    let batch = differential.args(["--count", "200"]).args(flags).output().expect("it runs");
    let [failures, tally] = [&batch.stdout, &batch.stderr].map(|bytes| String::from_utf8_lossy(bytes));
    assert!(batch.status.success() && tally.contains("200 programs"), "{failures}{tally}");
}

#[test]
fn the_engines_agree_on_a_quick_batch() {
    assert_engines_agree(&[]);
}

#[test]
fn the_engines_agree_on_a_quick_batch_of_instant_programs() {
    assert_engines_agree(&["--kind", "instant"]);
}
