//! What the code generator makes of a program, beyond its behaviour.

mod debugger;
mod dumps;
mod explain;
mod shape;

use stopwatch_tests::{Folder, Outcome};

/// Runs `stopwatch build` on a program's text, and gives what it prints.
#[track_caller]
fn build(source: &str, flags: &[&str]) -> String {
    let folder = Folder::new();
    folder.write("program.sw", source);
    stdout(&folder.stopwatch(&[&["build", "program.sw"], flags].concat()))
}

#[track_caller]
fn stdout(outcome: &Outcome) -> String {
    assert_eq!(outcome.status(), Some(0), "{}", outcome.stderr);
    String::from_utf8_lossy(&outcome.output).into_owned()
}
