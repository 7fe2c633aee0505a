//! What holds for all commands, and the small ones.

use std::io::{self, Write};

use stopwatch_tests::{Folder, capture};

use crate::{HELLO, assert_complains, assert_prints, shell, wait_until};

const WARNED: &str = "Main() { repeat { c = wait in } }";

#[test]
fn version_and_help() {
    let folder = Folder::new();
    assert_prints(&folder.stopwatch(&["--version"]), 0, &[concat!("stopwatch ", env!("CARGO_PKG_VERSION"))]);
    assert_prints(&folder.stopwatch(&["--help"]), 0, &["Examples:", "build", "compare"]);
    assert_prints(&folder.stopwatch(&["run", "--help"]), 0, &["Examples:", "--max-time", "--record"]);
    assert_complains(&folder.stopwatch(&[]), 2, &["Usage:"]);
    assert_complains(&folder.stopwatch(&["biuld"]), 2, &["build"]);
}

#[test]
fn completions_and_the_manual_know_the_options() {
    let folder = Folder::new();
    for shell in ["bash", "zsh", "fish"] {
        assert_prints(&folder.stopwatch(&["completions", shell]), 0, &["interpret", "max-time"]);
    }
    assert_prints(
        &folder.stopwatch(&["manual"]),
        0,
        &[".TH stopwatch 1", "STOPWATCH BUILD", r"max\-time", "EXIT STATUS"],
    );
}

#[test]
fn a_source_that_cannot_be_read_is_named_with_its_cause() {
    let folder = Folder::new();
    folder.write("src/hello.sw", HELLO);
    for command in ["build", "run", "interpret", "check"] {
        assert_complains(&folder.stopwatch(&[command, "absent.sw"]), 2, &["absent.sw", "No such file"]);
        assert_complains(&folder.stopwatch(&[command, "src"]), 2, &["src", "directory"]);
        assert_complains(&folder.stopwatch(&[command, "src/hello.sw", "./src/hello.sw"]), 2, &["twice"]);
    }
}

#[test]
fn check_is_silent_and_runs_nothing() {
    let folder = Folder::new();
    folder.write("hello.sw", HELLO);
    let checked = folder.stopwatch(&["check", "hello.sw"]);
    assert_eq!((checked.status(), &*checked.output, &*checked.stderr), (Some(0), &b""[..], ""));
}

#[test]
fn an_error_names_the_file_that_it_is_in() {
    let folder = Folder::new();
    folder.write("main.sw", "Main() { f() }");
    folder.write("lib.sw", "f() {\n  out nobody\n}");
    assert_complains(&folder.stopwatch(&["check", "main.sw", "lib.sw"]), 1, &["error[unknown-name]: ", "lib.sw:2:7"]);
}

#[test]
fn warnings_refuse_only_when_denied() {
    let folder = Folder::new();
    folder.write("a.sw", WARNED);
    assert_complains(&folder.stopwatch(&["check", "a.sw"]), 0, &["warning[assigned-twice]: "]);
    for command in ["build", "run", "interpret", "check"] {
        assert_complains(
            &folder.stopwatch(&[command, "a.sw", "--deny-warnings"]),
            1,
            &["assigned-twice", "--deny-warnings"],
        );
    }
    assert_eq!(folder.names(), ["a.sw"]);
}

#[test]
fn colour_is_used_only_where_it_is_wanted() {
    let folder = Folder::new();
    folder.write("a.sw", WARNED);
    let coloured = |variables: &str, file: &str| {
        let script = format!("unset NO_COLOR CLICOLOR_FORCE; {variables} stopwatch check {file}");
        capture(shell(&folder, &script), b"").stderr.contains('\x1b')
    };
    for file in ["a.sw", "absent.sw"] {
        assert!(!coloured("", file));
        assert!(coloured("CLICOLOR_FORCE=1", file));
        assert!(!coloured("CLICOLOR_FORCE=1 NO_COLOR=1", file));
    }
}

#[test]
fn a_closed_pipe_ends_a_command_quietly() {
    let folder = Folder::new();
    folder.write("hello.sw", HELLO);
    for arguments in [&["manual"][..], &["completions", "bash"], &["build", "hello.sw", "--emit", "ir"], &["test", "."]]
    {
        let (reader, mut writer) = io::pipe().unwrap();
        drop(reader);
        // A child that another test has just forked may hold the reading end for a moment.
        wait_until(|| writer.write(b"?").is_err());
        let ended = folder.command(arguments).stdout(writer).output().unwrap();
        assert_eq!((ended.status.code(), &*String::from_utf8_lossy(&ended.stderr)), (Some(141), ""), "{arguments:?}");
    }
}

#[test]
fn any_other_failed_write_is_a_message() {
    let script = "trap '' XFSZ; ulimit -f 1; stopwatch manual > page";
    assert_complains(&capture(shell(&Folder::new(), script), b""), 2, &["cannot write to standard output"]);
}
