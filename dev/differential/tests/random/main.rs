//! A quick batch of random programs, and random loops that are too long for the interpreter.

mod long_loops;

use std::process::Command;

#[test]
fn the_engines_agree_on_a_quick_batch() {
    let batch = Command::new(env!("CARGO_BIN_EXE_differential")).args(["--count", "200"]).output().expect("it runs");
    let [failures, tally] = [&batch.stdout, &batch.stderr].map(|bytes| String::from_utf8_lossy(bytes));
    assert!(batch.status.success() && tally.contains("200 programs"), "{failures}{tally}");
}
