//! Keys from a terminal. [`Session::finish`] checks in each test that the terminal is put back.

use std::thread::sleep;

use rustix::fs::fcntl_getfl;
use rustix::process::Signal;
use rustix::termios::{InputModes, LocalModes, OptionalActions, tcgetattr, tcsetattr};
use stopwatch_tests::Ending;

use crate::harness::{A_WHILE, Session, killed_by, on_every_engine};

/// Writes each key twice, which an echo would not.
const DOUBLER: &str = "Main() { out 62 repeat { out out wait in } }";

#[test]
fn keys_come_without_enter_or_echo_until_ctrl_d() {
    on_every_engine(DOUBLER, |program| {
        let session = Session::on_terminal(program.command(&[]));
        let flags = fcntl_getfl(session.terminal()).unwrap();
        session.expect(">");
        session.await_single_keys();
        session.send("é");
        session.expect("éé");
        assert_eq!(fcntl_getfl(session.terminal()).unwrap(), flags);
        session.send("\r\x7F\x04");
        assert_eq!(session.finish(), (Ending::Status(0), ">éé\n\n\x7F\x7F".into()));
    });
}

#[test]
fn unusual_settings_give_the_same_keys_and_are_put_back() {
    on_every_engine("Main() { return wait in }", |program| {
        let session = Session::on_prepared_terminal(program.command(&[]), |terminal| {
            let mut settings = tcgetattr(terminal).unwrap();
            settings.input_modes = InputModes::IGNCR | InputModes::INLCR;
            settings.local_modes.remove(LocalModes::ECHO);
            tcsetattr(terminal, OptionalActions::Now, &settings).unwrap();
        });
        session.await_single_keys();
        session.send("\r");
        assert_eq!(session.finish().0, Ending::Status(10));
    });
}

#[test]
fn what_is_typed_ahead_is_kept() {
    on_every_engine("Main() { repeat { out add(wait in, 1) } }", |program| {
        let session = Session::on_terminal(program.script(r#"read go; exec "$@""#));
        session.send("\rab\rc\x04");
        let (ending, transcript) = session.finish();
        assert!(ending == Ending::Status(0) && transcript.ends_with("bc\x0Bd"), "{transcript:?}");
    });
}

#[test]
fn a_program_that_takes_no_key_leaves_the_terminal_alone() {
    on_every_engine("Main() { out 62 sleep 1e9 wait in }", |program| {
        let session = Session::on_terminal(program.command(&["--clock", "real"]));
        session.expect(">");
        session.send("mine\r");
        session.expect("mine\n");
        sleep(A_WHILE);
        session.assert_terminal_is_as_found();
        assert_eq!(rustix::io::ioctl_fionread(session.terminal()).unwrap(), 5);
        session.send("\x03");
        assert_eq!(session.finish().0, killed_by(Signal::INT));
    });
}

#[test]
fn the_terminal_is_put_back_after_a_fault_and_at_max_time() {
    on_every_engine("twice(x) { x = 1 } Main() { out 62 twice(wait in) }", |program| {
        let session = Session::on_terminal(program.command(&[]));
        session.await_single_keys();
        session.send("k");
        let (ending, transcript) = session.finish();
        assert!(ending == Ending::Status(70) && transcript.contains(">\nerror[assigned-twice]"), "{transcript}");

        let session = Session::on_terminal(program.command(&["--max-time", "0.05"]));
        assert_eq!(session.finish().0, Ending::Status(124));
    });
}

#[test]
fn the_terminal_is_put_back_after_a_signal() {
    // After its first key the program computes, so signals meet it both in a wait and outside one.
    on_every_engine("Main() { out out wait in repeat { out 1114112 } }", |program| {
        for key in ["", "k"] {
            for signal in [Signal::INT, Signal::TERM, Signal::HUP] {
                let session = Session::on_terminal(program.command(&[]));
                session.await_single_keys();
                session.send(key);
                session.expect(&key.repeat(2));
                if signal == Signal::INT {
                    session.send("\x03")
                } else {
                    session.signal(signal)
                }
                assert_eq!(session.finish().0, killed_by(signal));
            }
        }
    });
}

#[test]
fn the_terminal_is_put_back_after_a_signal_that_only_linux_has() {
    on_every_engine("Main() { wait in }", |program| {
        for number in [16, 29, 30, 37] {
            let session = Session::on_terminal(program.command(&[]));
            session.await_single_keys();
            // The library for signals has no safe way to name a real-time one.
            let mut kill = std::process::Command::new("sh");
            kill.arg("-c").arg(format!("kill -{number} {}", session.status_field("Pid")));
            assert!(kill.status().unwrap().success());
            assert_eq!(session.finish().0, stopwatch_tests::Ending::Signal(number));
        }
    });
}

#[test]
fn the_final_clock_gets_a_line_of_its_own() {
    on_every_engine("Main() { out 97 sleep 1e9 }", |program| {
        let ended = Session::on_terminal(program.command(&["--show-time"])).finish();
        assert_eq!(ended, (Ending::Status(0), "a\nelapsed: 1000000000 s\n".into()));

        let session = Session::on_terminal(program.command(&["--show-time", "--clock", "real"]));
        session.expect("a");
        session.await_sleep();
        session.signal(Signal::TERM);
        assert_eq!(session.finish(), (killed_by(Signal::TERM), "a\nelapsed: 0 s\n".into()));
    });
}

#[test]
fn a_signal_that_the_parent_ignores_stays_ignored() {
    on_every_engine(DOUBLER, |program| {
        let session = Session::on_terminal(program.script(r#"trap '' HUP; exec "$@""#));
        session.await_single_keys();
        session.signal(Signal::HUP);
        session.send("k\x04");
        assert_eq!(session.finish(), (Ending::Status(0), ">kk".into()));
    });
}

#[test]
fn the_terminal_is_put_back_after_a_closed_pipe() {
    on_every_engine("Main() { c = wait in repeat { out c } }", |program| {
        let session = Session::on_terminal(program.script(r#""$@" | head -c 3"#));
        session.await_single_keys();
        session.send("k");
        assert_eq!(session.finish(), (Ending::Status(0), "kkk".into()));
    });
}

#[test]
fn ctrl_z_puts_the_terminal_back_and_fg_takes_it_again() {
    // The second time, the job goes on in the background first.
    let script = r#"set -m; "$@"; echo first; read go; fg; bg; echo second; read go; sleep 0.1; fg"#;
    on_every_engine(DOUBLER, |program| {
        let session = Session::on_terminal(program.script(script));
        for (key, stop) in [("à", "first\n"), ("é", "second\n")] {
            session.await_single_keys();
            session.send(key);
            session.expect(&key.repeat(2));
            session.send("\x1A");
            session.expect(stop);
            session.assert_terminal_is_as_found();
            session.send("\r");
        }
        session.await_single_keys();
        session.send("ü\x04");
        let (ending, transcript) = session.finish();
        assert!(ending == Ending::Status(0) && transcript.ends_with("üü"), "{transcript}");
    });
}

#[test]
fn faults_are_coloured_at_a_terminal_unless_that_is_declined() {
    on_every_engine("Main() { repeat {} }", |program| {
        let coloured = Session::on_terminal(program.script(r#"unset NO_COLOR; "$@""#)).finish().1;
        assert!(coloured.contains("\x1B[1;31merror[deadlock]"), "{coloured}");
        assert!(!Session::on_terminal(program.command(&[])).finish().1.contains('\x1B'));
    });
}
