//! What a program still delivers when a signal ends it.

use std::io::{self, Read, Write};
use std::process::Stdio;

use rustix::io::ioctl_fionread;
use rustix::pipe::fcntl_getpipe_size;
use rustix::process::{Pid, Signal, kill_process};
use stopwatch_tests::Ending;

use crate::harness::{Session, await_computing, elapsed, eventually, killed_by, on_every_engine};

/// Writes `>`, which the read delivers, and after a key goes on to `rest`.
fn after_a_key(rest: &str) -> String {
    format!("Main() {{ out 62 key = wait in {rest} }}")
}

/// Lets the program pass its key, and gives it time on the processor.
fn compute(session: &Session) {
    session.expect(">");
    session.send("k");
    session.await_computing();
}

#[test]
fn a_computation_keeps_its_output_and_shows_the_time() {
    on_every_engine(&after_a_key("sleep 1e20 sleep 0.5 out key out 0x20AC repeat { out 0.5 }"), |program| {
        for signal in [Signal::INT, Signal::TERM, Signal::HUP] {
            let session = Session::on_pipes(program.command(&["--show-time"]));
            compute(&session);
            session.signal(signal);
            assert_eq!(session.finish(), (killed_by(signal), ">k€elapsed: 100000000000000000000.5 s\n".into()));
        }
        let session = Session::on_pipes(program.command(&[]));
        compute(&session);
        session.signal(Signal::TERM);
        assert_eq!(session.finish(), (killed_by(Signal::TERM), ">k€".into()));
    });
}

#[test]
fn a_clock_that_never_moved_shows_zero() {
    on_every_engine("Main() { repeat { out 0.5 } }", |program| {
        let session = Session::on_pipes(program.command(&["--show-time"]));
        // The last handler that a program installs is for SIGCONT, which the compiler leaves alone.
        let caught = || u64::from_str_radix(&session.status_field("SigCgt"), 16).unwrap();
        eventually("the handlers", || caught() >> (Signal::CONT.as_raw() - 1) & 1 == 1);
        session.signal(Signal::HUP);
        assert_eq!(session.finish(), (killed_by(Signal::HUP), "elapsed: 0 s\n".into()));
    });
}

#[test]
fn the_output_and_the_time_are_of_one_moment() {
    let source = after_a_key("repeat { out 97 out 98 out 99 sleep 1 }");
    on_every_engine(&source, |program| {
        let session = Session::on_pipes(program.command(&["--show-time"]));
        session.expect(">");
        session.send("k");
        session.expect("abc");
        session.signal(Signal::TERM);
        let (ending, transcript) = session.finish();
        assert_eq!(ending, killed_by(Signal::TERM));
        let written = transcript[1..].split_once("elapsed").unwrap().0;
        assert!(written.bytes().zip(b"abc".iter().cycle()).all(|(found, &expected)| found == expected));
        // A signal that interrupts a write leaves the rest of that block unwritten.
        let due = 3 * elapsed(&transcript) as usize;
        assert!((due.saturating_sub(64 << 10)..=due + 3).contains(&written.len()), "{} of {due}", written.len());
    });
}

#[test]
fn a_stalled_reader_does_not_keep_the_program_alive() {
    // This is more than a pipe holds, and the rest stays in the buffer.
    on_every_engine("Main() { w = watch forsplits (w, 1e5) { out 97 split w } repeat { out 0.5 } }", |program| {
        let (output, stdout) = io::pipe().unwrap();
        let mut child = program.command(&[]).stdout(stdout).stderr(Stdio::null()).spawn().unwrap();
        eventually("the first block", || ioctl_fionread(&output).unwrap() > 0);
        await_computing(&child);
        kill_process(Pid::from_child(&child), Signal::TERM).unwrap();
        eventually("the end", || child.try_wait().unwrap().is_some());
        assert_eq!(Ending::from(child.wait().unwrap()), killed_by(Signal::TERM));
    });
}

#[test]
fn a_full_standard_error_does_not_keep_the_program_alive() {
    on_every_engine("Main() { out 62 sleep 1000 }", |program| {
        let ((_reports, mut stderr), (mut output, stdout)) = (io::pipe().unwrap(), io::pipe().unwrap());
        stderr.write_all(&vec![0; fcntl_getpipe_size(&stderr).unwrap()]).unwrap();
        let mut command = program.command(&["--clock", "real", "--show-time"]);
        let mut child = command.stdout(stdout).stderr(stderr).spawn().unwrap();
        output.read_exact(&mut [0]).unwrap();
        kill_process(Pid::from_child(&child), Signal::TERM).unwrap();
        eventually("the end", || child.try_wait().unwrap().is_some());
        assert_eq!(Ending::from(child.wait().unwrap()), killed_by(Signal::TERM));
    });
}

#[test]
fn a_second_signal_repeats_nothing() {
    on_every_engine(&after_a_key("out key repeat { out 0.5 }"), |program| {
        let session = Session::on_pipes(program.command(&["--show-time"]));
        compute(&session);
        for signal in [Signal::HUP, Signal::INT, Signal::TERM] {
            session.signal(signal);
        }
        assert_eq!(session.finish().1, ">kelapsed: 0 s\n");
    });
}
