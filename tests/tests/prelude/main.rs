//! The prelude against plain integer arithmetic, under contention, and against its page in the docs.

mod against_text;
mod arithmetic;
mod cells;
mod faults;
mod reference;
mod sharing;
mod signed;

use stopwatch_tests::{Engine, Input, Setup, run};

/// What a program writes, given `input`. It must end with status 0.
#[track_caller]
fn output_of(engine: Engine, source: &str, input: &str) -> String {
    let outcome = run(engine, source, &Setup { input: Input::Bytes(input.into()), max_time: None });
    assert_eq!(outcome.status(), Some(0), "on {engine}, it {}:\n{}", outcome.ending, outcome.stderr);
    String::from_utf8(outcome.output).expect("it writes UTF-8")
}
