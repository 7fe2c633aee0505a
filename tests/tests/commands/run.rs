//! `stopwatch run` and `stopwatch interpret`.

use std::fs;
use std::io::Read;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::Stdio;

use rustix::process::{Pid, Signal, kill_process, kill_process_group};
use stopwatch_tests::{Engine, Folder, capture};

use crate::{HELLO, assert_complains, assert_prints, shell, wait_until, write_script};

const TICKER: &str = "Main() { repeat { sleep 1 out 97 } }";

#[test]
fn input_output_and_status_pass_through_and_no_file_is_left() {
    let (folder, temporary) = (Folder::new(), Folder::new());
    folder.write("main.sw", "Main() { echo() return 42 }");
    folder.write("echo.sw", "echo() { out wait in }");
    for engine in Engine::ALL {
        let mut command = folder.command(engine.arguments());
        command.args(["main.sw", "echo.sw"]).env("TMPDIR", temporary.path());
        let ran = capture(command, "é".as_bytes());
        assert_eq!((ran.status(), &*ran.output, &*ran.stderr), (Some(42), "é".as_bytes(), ""));
    }
    assert_eq!(folder.names(), ["echo.sw", "main.sw"]);
    assert_eq!(temporary.names(), [""; 0]);
}

#[test]
fn run_options_stand_before_or_after_the_files() {
    let folder = Folder::new();
    folder.write("tick.sw", TICKER);
    for engine in Engine::ALL {
        for rest in [
            &["--max-time", "2", "tick.sw"][..],
            &["tick.sw", "--max-time=2"],
            &["--max-time", "9", "tick.sw", "--max-time", "2"],
        ] {
            let ran = folder.stopwatch(&[engine.arguments(), rest].concat());
            assert_eq!((ran.status(), &*ran.output), (Some(124), &b"aa"[..]), "{}", ran.stderr);
        }
    }
}

#[test]
fn wrong_run_options_stop_the_program_before_it_starts() {
    let folder = Folder::new();
    folder.write("hello.sw", HELLO);
    for engine in Engine::ALL {
        for (options, cause) in [
            (&["--max-time", "soon"][..], "soon"),
            (&["--max-time", "-1"], "-1"),
            (&["--clock", "sundial"], "sundial"),
            (&["--keys", "absent.txt"], "absent.txt"),
            (&["--max-tim", "1"], "--max-time"),
            (&["--record", "hello.sw"], "source file"),
        ] {
            let ran = folder.stopwatch(&[engine.arguments(), &["hello.sw"], options].concat());
            assert_complains(&ran, 2, &[cause]);
            assert_eq!(ran.output, b"");
        }
    }
    assert_eq!(fs::read_to_string(folder.path().join("hello.sw")).unwrap(), HELLO);
}

#[test]
fn malformed_input_becomes_replacement_characters() {
    let folder = Folder::new();
    folder.write("cat.sw", "Main() { repeat { out wait in } }");
    let input = b"a\xffb\xe2\x82c\xed\xa0\x80\xc0\xaf\xf4\x90\x80\x80\xf0\x9f\x98";
    for engine in Engine::ALL {
        let ran = capture(folder.command(&[engine.arguments(), &["cat.sw"]].concat()), input);
        assert_eq!(ran.output, String::from_utf8_lossy(input).as_bytes(), "{engine}");
    }
}

#[test]
fn a_script_takes_run_options() {
    let folder = Folder::new();
    write_script(&folder, "tick", &format!("#!/usr/bin/env -S stopwatch run\n{TICKER}"));
    assert_prints(&capture(shell(&folder, "./tick --max-time 3"), b""), 124, &["aaa"]);
}

#[test]
fn the_interpreter_needs_no_linker() {
    let folder = Folder::new();
    folder.write("hello.sw", HELLO);
    assert_prints(&capture(shell(&folder, "CC=false stopwatch interpret hello.sw"), b""), 0, &["hi"]);
}

#[test]
fn a_signal_ends_the_program_itself() {
    let folder = Folder::new();
    folder.write("wait.sw", "Main() { out 97 wait in }");
    for engine in Engine::ALL {
        let mut command = folder.command(engine.arguments());
        let mut child = command.arg("wait.sw").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let (_input, mut output) = (child.stdin.take(), child.stdout.take().unwrap());
        output.read_exact(&mut [0]).unwrap();
        kill_process(Pid::from_child(&child), Signal::TERM).unwrap();
        assert_eq!(child.wait().unwrap().signal(), Some(Signal::TERM.as_raw()), "{engine}");
        assert_eq!(output.read(&mut [0]).unwrap(), 0, "no other process holds the pipe");
    }
}

#[test]
fn a_kill_while_linking_leaves_nothing_behind() {
    let (folder, temporary) = (Folder::new(), Folder::new());
    folder.write("hello.sw", HELLO);
    let cc = write_script(&folder, "slow-cc", "#!/bin/sh\ntouch \"$TMPDIR/litter\" begun\nsleep 1000\n");
    for (command, signal) in [("run", Signal::TERM), ("run", Signal::KILL), ("build", Signal::KILL)] {
        let mut command = folder.command(&[command, "hello.sw"]);
        let mut child = command.env("CC", &cc).env("TMPDIR", temporary.path()).process_group(0).spawn().unwrap();
        wait_until(|| fs::remove_file(folder.path().join("begun")).is_ok());
        assert_eq!(temporary.names().len(), 1);
        kill_process_group(Pid::from_child(&child), signal).unwrap();
        child.wait().unwrap();
        wait_until(|| temporary.names().is_empty());
    }
    assert_eq!(folder.names(), ["hello.sw", "slow-cc"]);
}

/// `stopwatch test` cannot hold this, since it lets an untimed run go on after any overflow.
#[test]
fn a_result_that_is_too_large_is_a_fault_in_an_untimed_run_too() {
    let folder = Folder::new();
    for call in [
        "add(n, n)",
        "increase(box(n), n)",
        "increase(cell(n), n)",
        "mul(n, 2)",
        "mul(n, 2.5)",
        "mul(add(n, 0.5), 2.5)",
        "div(n, 0.5)",
        "pow(n, 2)",
        "pow(10, 29)",
        "pow(1.5, n)",
        "signed_sub(negate(signed(n)), signed(n))",
        "signed_mul(signed(n), signed(2))",
    ] {
        folder.write("large.sw", format!("Main() {{\n n = choose(wait in, 5e28, 0) out 97\n {call}\n out 98 }}"));
        let ran = folder.stopwatch(&["run", "large.sw"]);
        let errors: Vec<_> = ran.errors.iter().map(ToString::to_string).collect();
        assert_eq!((&*ran.output, &*errors.concat()), (&b"a"[..], "error[overflow] on line 3"), "{call}");
    }
}
