//! No key is lost or invented, whenever it was typed and however the terminal is set.

use std::thread::sleep;

use rustix::termios::{LocalModes, OptionalActions, SpecialCodeIndex, tcgetattr, tcsetattr};
use stopwatch_tests::Ending;

use crate::harness::{A_WHILE, Launcher, Session, eventually, on_every_engine};

const COPIER: &str = "Main() { repeat { out wait in } }";

/// The program starts once the file `go` exists, and writes to the file `keys`. Then `after` runs.
fn prepared(program: &Launcher, settings: &str, after: &str) -> Session {
    let script = format!(
        r#"rm -f go; saved=$(stty -g); stty {settings}; echo ready; until [ -e go ]; do sleep 0.01; done
        "$@" > keys; {after} stty "$saved""#
    );
    let session = Session::on_terminal(program.script(&script));
    session.expect("ready");
    session
}

/// Keys reach a terminal in its own time, and the echo of a last one shows that they have.
fn type_ahead(session: &Session, keys: &str) {
    let before = session.transcript().matches('~').count();
    session.send(format!("{keys}~"));
    eventually("the echo", || session.transcript().matches('~').count() > before);
}

fn set_line_editing(session: &Session, is_on: bool) {
    let mut settings = tcgetattr(session.terminal()).unwrap();
    settings.local_modes.set(LocalModes::ICANON, is_on);
    tcsetattr(session.terminal(), OptionalActions::Now, &settings).unwrap();
}

#[track_caller]
fn assert_gets(program: &Launcher, session: Session, keys: &str) {
    assert_eq!((session.finish().0, &*program.read("keys")), (Ending::Status(0), keys));
}

#[test]
fn keys_that_were_typed_ahead_do_not_end_the_input() {
    on_every_engine(COPIER, |program| {
        for (settings, ahead) in [("echo", "ab\ncd"), ("eol ';'", "ab;cd"), ("echo", "a\0b\nc"), ("echo", "a\nb\0")] {
            let session = prepared(program, settings, "");
            type_ahead(&session, ahead);
            program.write("go", "");
            session.await_single_keys();
            session.send("z\x04");
            assert_gets(program, session, &format!("{ahead}~z"));
        }

        // A shell reads its prompt key by key, and turns line editing on just before it runs the command.
        let session = prepared(program, "echo", "");
        set_line_editing(&session, false);
        type_ahead(&session, "ab");
        set_line_editing(&session, true);
        type_ahead(&session, "c\n");
        program.write("go", "");
        session.await_single_keys();
        session.send("\x04");
        assert_gets(program, session, "ab~c\n~");
    });
}

#[test]
fn a_ctrl_d_that_was_typed_ahead_does() {
    on_every_engine(COPIER, |program| {
        for (ahead, keys) in [("\x04", ""), ("a\n\x04ls\n", "a\n"), ("ab\x04cd\n", "ab"), ("ab\x04cd\x04", "ab")] {
            let session = prepared(program, "echo", "");
            type_ahead(&session, ahead);
            program.write("go", "");
            assert_gets(program, session, keys);
        }
    });
}

#[test]
fn keys_that_the_program_does_not_take_are_left_for_the_next_command() {
    on_every_engine("Main() { out wait in }", |program| {
        let session = prepared(program, "echo", "head -n 1 >> keys;");
        type_ahead(&session, "énext\n");
        program.write("go", "");
        assert_gets(program, session, "énext\n");
    });
}

#[test]
fn the_terminals_own_key_ends_the_input() {
    on_every_engine(COPIER, |program| {
        let session = prepared(program, "eof ^B", "");
        program.write("go", "");
        session.await_single_keys();
        session.send("a\x04\0b\x02");
        assert_gets(program, session, "a\x04\0b");
    });
    on_every_engine("Main() { out wait in out wait in }", |program| {
        let session = prepared(program, "eof undef", "");
        assert_eq!(tcgetattr(session.terminal()).unwrap().special_codes[SpecialCodeIndex::VEOF], 0);
        program.write("go", "");
        session.await_single_keys();
        session.send("\0\x04");
        assert_gets(program, session, "\0\x04");
    });
}

#[test]
fn a_background_job_that_cannot_be_stopped_leaves_the_terminal_alone() {
    on_every_engine("Main() { out 62 out wait in }", |program| {
        for flag in ["--ignore-signal=TTOU,TTIN", "--block-signal=TTOU,TTIN"] {
            let script = format!(r#"set -m; env {flag} "$@" & read line; echo "got $line"; fg"#);
            let session = Session::on_terminal(program.script(&script));
            session.expect(">");
            sleep(A_WHILE);
            session.assert_terminal_is_as_found();
            session.send("mine\r");
            session.expect("got mine");
            session.await_single_keys();
            session.send("é");
            let (ending, transcript) = session.finish();
            assert!(ending == Ending::Status(0) && transcript.ends_with('é'), "{transcript}");
        }
    });
}
