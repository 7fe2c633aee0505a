//! What a program inherits from its parent, and what it leaves for the next command.

use rustix::process::Signal;
use stopwatch_tests::{Ending, capture};

use crate::harness::{Session, killed_by, on_every_engine};

#[test]
fn output_to_a_closed_stream_is_lost_and_says_so() {
    on_every_engine("Main() { out 65 }", |program| {
        for redirection in [">&-", "<&- >&-", "--record keys >&-"] {
            let ran = capture(program.script(&format!(r#""$@" {redirection}"#)), b"");
            assert!(ran.status() == Some(74) && ran.stderr.contains("standard output"), "{redirection}: {ran:?}");
        }
        assert_eq!(capture(program.script(r#""$@" <&- >&- 2>&-"#), b"").status(), Some(74));
        let ran = capture(program.script(r#""$@" --show-time <&- 2>&-"#), b"");
        assert_eq!((ran.status(), &*ran.output), (Some(0), &b"A"[..]));
    });
}

#[test]
fn it_runs_with_every_signal_ignored_or_blocked() {
    on_every_engine("Main() { out wait in sleep 0.01 return 3 }", |program| {
        for flag in ["--ignore-signal", "--block-signal"] {
            let ran = capture(program.script(&format!(r#"exec env {flag} "$@" --clock real"#)), b"k");
            assert_eq!((ran.status(), &*ran.output), (Some(3), &b"k"[..]), "{flag}: {}", ran.stderr);
        }
    });
}

#[test]
fn a_terminal_gets_output_during_a_computation_whatever_is_blocked() {
    on_every_engine("Main() { out 62 repeat { out 0.5 } }", |program| {
        Session::on_terminal(program.script(r#"exec env --block-signal "$@""#)).expect(">");
    });
}

#[test]
fn a_small_stack_is_enough() {
    let chain: String = (0..600).map(|depth| format!("f{depth}() {{ f{}() sleep 1 }}\n", depth + 1)).collect();
    on_every_engine(&format!("{chain} f600() {{ out wait in }} Main() {{ f0() }}"), |program| {
        // The linker has needs of its own.
        let script = r#"CC="prlimit --stack=$(($(ulimit -s) * 1024)): cc"; export CC; ulimit -S -s 64; exec "$@""#;
        let ran = capture(program.script(script), b"k");
        assert_eq!((ran.status(), &*ran.output), (Some(0), &b"k"[..]), "{}", ran.stderr);
    });
}

#[test]
fn a_limit_on_processor_time_still_delivers_the_output() {
    on_every_engine("Main() { out 62 out wait in repeat { out 0.5 } }", |program| {
        for signal in [Signal::XCPU, Signal::ALARM, Signal::USR1] {
            let session = Session::on_pipes(program.script(r#"ulimit -c 0; exec "$@""#));
            session.expect(">");
            session.send("k");
            session.await_computing();
            session.signal(signal);
            assert_eq!(session.finish(), (killed_by(signal), ">k".into()));
        }
    });
}

#[test]
fn a_signal_delivers_the_output_with_no_descriptor_to_spare() {
    on_every_engine("Main() { out 62 out wait in repeat { out 0.5 } }", |program| {
        let session = Session::on_pipes(program.command(&["--show-time"]));
        session.expect(">");
        session.limit_descriptors(4);
        session.send("k");
        session.await_computing();
        session.signal(Signal::TERM);
        assert_eq!(session.finish(), (killed_by(Signal::TERM), ">kelapsed: 0 s\n".into()));
    });
}

#[test]
fn the_process_bears_a_name_that_a_person_knows() {
    on_every_engine("Main() { out 62 wait in }", |program| {
        let session = Session::on_pipes(program.command(&[]));
        session.expect(">");
        let name = session.status_field("Name");
        assert!(["stopwatch", "unoptimised", "optimised", "program.sw"].contains(&&*name), "{name}");
    });
}

#[test]
fn unread_input_is_left_in_its_file() {
    let source = "twice(x) { x = 1 } Main() { out wait in out wait in out wait in sleep 0.01 twice(0) }";
    on_every_engine(source, |program| {
        let rest = "rest\n".repeat(20_000);
        program.write("input", [b"a\xE2\x82", "é".as_bytes(), rest.as_bytes()].concat());
        for options in ["", "--record keys", "--clock real", "--max-time 0"] {
            let ran = capture(program.script(&format!(r#"{{ "$@" {options}; echo; cat; }} < input"#)), b"");
            assert_eq!(ran.ending, Ending::Status(0));
            assert!(ran.output == format!("a\u{FFFD}é\n{rest}").as_bytes(), "{options}: {}", ran.output.len());
        }
    });
}

#[test]
fn a_record_and_an_output_never_write_over_each_other() {
    on_every_engine("Main() { out wait in }", |program| {
        let ran = capture(program.script(r#""$@" --record both > both"#), b"k");
        assert!(ran.status() == Some(2) && ran.stderr.contains("standard output"), "{ran:?}");
        assert_eq!(capture(program.script(r#""$@" --record both 2> both"#), b"k").status(), Some(2));
        assert_eq!(capture(program.script(r#""$@" --record /dev/stdout > both"#), b"k").status(), Some(0));
        assert_eq!(program.read("both"), "0 107\nk");
    });
}
