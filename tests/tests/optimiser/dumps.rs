//! The dumps in the docs are what their commands write. `UPDATE_DOCS=1` rewrites them.

use std::process::Command;
use std::{env, fs};

use stopwatch_tests::{Folder, capture, repository, stopwatch_path};

use crate::stdout;

#[test]
fn the_architecture_is_current() {
    check("docs/architecture.md", &["nap.sw", "shift.sw", "duty.sw"]);
}

#[test]
fn the_page_on_the_ir_is_current() {
    check("docs/ir.md", &["tasks.sw"]);
}

/// Each `console` block is a command and its output. The page's programs are saved as `files` for them.
fn check(page: &str, files: &[&str]) {
    let path = repository().join(page);
    let written = fs::read_to_string(&path).unwrap();
    let folder = Folder::new();
    let programs = blocks(&written, "stopwatch");
    assert_eq!(programs.len(), files.len(), "each program in {page} needs a name");
    for (file, program) in files.iter().zip(programs) {
        folder.write(file, program);
    }

    let dumps = blocks(&written, "console");
    assert!(!dumps.is_empty());
    let mut current = written.clone();
    for dump in dumps {
        let command = dump.lines().next().and_then(|line| line.strip_prefix("$ ")).expect("a command comes first");
        current = current.replace(dump, &format!("$ {command}\n{}", run(command, &folder)));
    }
    if env::var_os("UPDATE_DOCS").is_some() {
        return fs::write(path, current).unwrap();
    }
    let is_current = without_offsets(&written) == without_offsets(&current);
    assert!(is_current, "{page} is stale: run `UPDATE_DOCS=1 cargo test --test optimiser dumps`");
}

fn blocks<'a>(page: &'a str, language: &str) -> Vec<&'a str> {
    let fence = format!("```{language}\n");
    page.split(&fence).skip(1).map(|rest| rest.split_once("```").expect("the block is closed").0).collect()
}

fn run(command: &str, folder: &Folder) -> String {
    let mut shell = Command::new("sh");
    shell.current_dir(folder.path()).env("STOPWATCH", stopwatch_path());
    shell.arg("-c").arg(format!("stopwatch() {{ \"$STOPWATCH\" \"$@\"; }}; {command}"));
    let outcome = capture(shell, b"");
    assert!(!outcome.output.is_empty(), "`{command}` writes nothing\n{}", outcome.stderr);
    stdout(&outcome)
}

/// Where a field lies in the runtime's state is no part of the story.
fn without_offsets(text: &str) -> String {
    text.split('+').map(|part| part.trim_start_matches(|digit: char| digit.is_ascii_digit())).collect()
}
