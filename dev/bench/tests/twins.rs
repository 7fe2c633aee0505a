//! The programs that compute, at a small scale. The benchmark stops at an output that is not the C twin's.

use std::process::Command;

use stopwatch_tests::{capture, stopwatch_path};

#[test]
fn every_computing_program_gives_its_twins_bytes_untimed_and_timed() {
    let mut bench = Command::new(env!("CARGO_BIN_EXE_bench"));
    bench.args(["computing", "--quick", "--stopwatch"]).arg(stopwatch_path());
    let outcome = capture(bench, b"");
    let table = String::from_utf8_lossy(&outcome.output);
    assert_eq!(outcome.status(), Some(0), "{table}{}", outcome.stderr);
    assert_eq!(table.lines().filter(|row| row.starts_with("| `")).count(), 12, "{table}");
}

#[test]
fn the_simulations_give_their_twins_bytes_and_a_long_text_its_own() {
    let mut bench = Command::new(env!("CARGO_BIN_EXE_bench"));
    bench.args(["instant", "text", "--only", "philosophers,workers,pipeline", "--quick", "--stopwatch"]);
    bench.arg(stopwatch_path());
    let outcome = capture(bench, b"");
    let table = String::from_utf8_lossy(&outcome.output);
    assert_eq!(outcome.status(), Some(0), "{table}{}", outcome.stderr);
    assert_eq!(table.lines().filter(|row| row.starts_with("| `")).count(), 3, "{table}");
}
