//! The `stopwatch` command and its executables, used as a person or a script would use them.

mod build;
mod compare;
mod executable;
mod files_as_saved;
mod first_release;
mod general;
mod hosts;
mod instant;
mod limits;
mod memory;
mod plain;
mod privileged;
mod run;
mod surroundings;
mod test;
mod used_files;

use std::fs::{self, Permissions};
use std::os::unix::fs::PermissionsExt;
use std::path::PathBuf;
use std::process::Command;
use std::thread;
use std::time::{Duration, Instant};

use stopwatch_tests::{Folder, Outcome, TIMEOUT, stopwatch_path};

const HELLO: &str = "// output: \"hi\"\nMain() { out 104 out 105 }\n";
/// It never waits, so only the wall can end it.
const SPINNER: &str = "Main() { w = watch forsplits (w, 1) { out 0.5 } }\n";

fn stdout(outcome: &Outcome) -> String {
    String::from_utf8_lossy(&outcome.output).into_owned()
}

/// Asserts the status, and that each of `parts` is somewhere in standard error.
#[track_caller]
fn assert_complains(outcome: &Outcome, status: i32, parts: &[&str]) {
    assert_eq!(outcome.status(), Some(status), "{}", outcome.stderr);
    assert_holds(&outcome.stderr, parts);
}

/// Asserts the status, and that each of `parts` is somewhere in standard output.
#[track_caller]
fn assert_prints(outcome: &Outcome, status: i32, parts: &[&str]) {
    assert_eq!(outcome.status(), Some(status), "{}{}", stdout(outcome), outcome.stderr);
    assert_holds(&stdout(outcome), parts);
}

#[track_caller]
fn assert_holds(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "`{part}` is missing from:\n{text}");
    }
}

/// A shell command in `folder`, with `stopwatch` on its path.
fn shell(folder: &Folder, script: &str) -> Command {
    let tools = stopwatch_path().parent().unwrap().display();
    let mut command = Command::new("sh");
    command.args(["-c", script]).current_dir(folder.path()).env("NO_COLOR", "1");
    command.env("PATH", format!("{tools}:{}", std::env::var("PATH").unwrap()));
    command
}

/// An executable file. `cp` makes it, since one that this process wrote could still be open in a child that
/// another test has just forked, and would then refuse to run.
fn write_script(folder: &Folder, name: &str, text: &str) -> PathBuf {
    let (draft, script) = (Folder::new(), folder.path().join(name));
    assert!(Command::new("cp").arg(draft.write("draft", text)).arg(&script).status().unwrap().success());
    fs::set_permissions(&script, Permissions::from_mode(0o755)).unwrap();
    script
}

#[track_caller]
fn wait_until(mut condition: impl FnMut() -> bool) {
    let started = Instant::now();
    while !condition() {
        assert!(started.elapsed() < TIMEOUT, "it never happened");
        thread::sleep(Duration::from_millis(10));
    }
}
