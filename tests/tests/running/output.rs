//! When output is delivered, and what happens when it cannot be.

use std::io::{self, Read, Write};
use std::process::Stdio;
use std::thread::sleep;

use rustix::fs::{OFlags, fcntl_getfl, fcntl_setfl};
use rustix::io::ioctl_fionread;
use rustix::process::{Pid, Signal, kill_process};
use stopwatch_tests::{Ending, capture};

use crate::harness::{A_WHILE, Session, eventually, final_clock, on_every_engine, status_field, with_all_engines};

#[test]
fn output_is_delivered_before_a_read_and_before_a_real_sleep() {
    on_every_engine("Main() { out 63 out wait in sleep 1e9 out 33 }", |program| {
        for clock in ["virtual", "real"] {
            let session = Session::on_pipes(program.command(&["--clock", clock]));
            session.expect("?");
            session.send("k");
            session.expect("?k");
        }
    });
}

#[test]
fn output_comes_before_a_fault_and_every_engine_reports_alike() {
    let source = "Main() {\n  w = watch out 97\n  parallel { forsplits (w, 1.5) {} split w repeat {} }\n}";
    let report = "\
aerror[deadlock]: every task is waiting, and nothing is left that could wake one
 --> program.sw:3:14
  |
3 |   parallel { forsplits (w, 1.5) {} split w repeat {} }
  |              ^^^^^^^^^
note: this task waits for split 2 of a watch that has 1
 --> program.sw:3:44
  |
3 |   parallel { forsplits (w, 1.5) {} split w repeat {} }
  |                                            ^^^^^^
note: this task waits until it is cancelled
help: a loop with an empty body waits, so another task must `split` its watch or leave the `parallel`
elapsed: 0 s
";
    on_every_engine(source, |program| {
        assert_eq!(Session::on_pipes(program.command(&["--show-time"])).finish(), (Ending::Status(70), report.into()));
    });
}

#[test]
fn a_deadlock_of_many_tasks_has_a_short_report() {
    on_every_engine(&format!("Main() {{ parallel {{\n{} }} }}", "repeat {}\n".repeat(100)), |program| {
        let report = program.run(&[], b"").stderr;
        assert!(report.contains("note: 92 more tasks are waiting") && report.lines().count() < 50, "{report}");
    });
}

#[test]
fn at_a_terminal_output_appears_during_a_computation() {
    on_every_engine("Main() { w = watch out 97 out 0x1F600 repeat { start w stop w } }", |program| {
        Session::on_terminal(program.command(&[])).expect("a😀");
    });
}

#[test]
fn a_terminal_gets_all_of_a_long_output() {
    on_every_engine("Main() { w = watch forsplits (w, 1e5) { split w out 97 out 0x20AC } }", |program| {
        assert!(Session::on_terminal(program.command(&[])).finish() == (Ending::Status(0), "a€".repeat(100_000)));
    });
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    on_every_engine("Main() { repeat { out 121 out 10 } }", |program| {
        for parent in ["", "trap '' PIPE;"] {
            let outcome = capture(program.script(&format!(r#"{parent} {{ "$@"; echo $? >&2; }} | head -n 1"#)), b"");
            assert_eq!((&outcome.output[..], &outcome.stderr[..]), (&b"y\n"[..], "141\n"));
        }
    });
}

#[test]
fn any_other_failed_write_is_reported() {
    on_every_engine("Main() { out 97 }", |program| {
        let outcome = capture(program.script(r#""$@" --show-time > /dev/full"#), b"");
        assert_eq!(outcome.status(), Some(74));
        assert_eq!(outcome.stderr, "error: cannot write to standard output: No space left on device\n");
        assert_eq!(final_clock(&outcome), "0");
    });
}

#[test]
fn a_limit_on_file_size_is_a_failed_write() {
    with_all_engines("Main() { repeat { out 97 } }", |programs| {
        // The last is `stopwatch run`, whose linker could not work under the limit.
        for program in &programs[..programs.len() - 1] {
            let outcome = capture(program.script(r#"ulimit -f 1; "$@" > file"#), b"");
            assert!(outcome.status() == Some(74) && outcome.stderr.contains("File too large"), "{}", outcome.stderr);
        }
    });
}

#[test]
fn input_that_cannot_be_read_is_reported_and_none_at_all_is_empty() {
    on_every_engine("Main() { out 97 return eq(wait in, END) }", |program| {
        let outcome = capture(program.script(r#""$@" < ."#), b"");
        assert_eq!((outcome.status(), &outcome.output[..]), (Some(2), &b"a"[..]));
        assert_eq!(outcome.stderr, "error: cannot read standard input: Is a directory\n");
        assert_eq!(capture(program.script(r#""$@" --record keys <&-"#), b"").status(), Some(1));
    });
}

#[test]
fn short_interrupted_and_non_blocking_transfers_lose_nothing() {
    let text = "plain, é, €, 😀\n".repeat(10_000);
    on_every_engine("Main() { repeat { out wait in } }", |program| {
        for flags in [OFlags::NONBLOCK, OFlags::empty()] {
            let ((stdin, mut input), (mut output, stdout)) = (io::pipe().unwrap(), io::pipe().unwrap());
            fcntl_setfl(&stdin, flags).unwrap();
            fcntl_setfl(&stdout, flags).unwrap();
            let mut child = {
                let mut command = program.command(&[]);
                command.stdin(stdin.try_clone().unwrap()).stdout(stdout).stderr(Stdio::inherit()).spawn().unwrap()
            };

            // First its input runs dry, and then its output backs up.
            input.write_all(b">").unwrap();
            eventually("the first key", || ioctl_fionread(&output).unwrap() == 1);
            eventually("a wait for more", || status_field(&child, "State").starts_with('S'));
            let mut copy = Vec::new();
            std::thread::scope(|scope| {
                let text = &text;
                scope.spawn(move || input.write_all(text.as_bytes()).unwrap());
                sleep(A_WHILE);
                while (&mut output).take(5000).read_to_end(&mut copy).unwrap() > 0 {
                    kill_process(Pid::from_child(&child), Signal::CONT).unwrap();
                }
            });
            assert!(child.wait().unwrap().success());
            assert!(copy[1..] == *text.as_bytes());
            assert_eq!(fcntl_getfl(&stdin).unwrap() & OFlags::NONBLOCK, flags);
        }
    });
}
