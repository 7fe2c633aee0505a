//! The two clocks.

use std::process::Command;
use std::thread::sleep;
use std::time::{Duration, Instant};

use rustix::process::Signal;
use stopwatch_tests::{Ending, Folder, capture};

use crate::harness::{A_WHILE, Session, elapsed, eventually, final_clock, killed_by, on_every_engine};

#[test]
fn the_real_clock_takes_its_time_and_watches_stay_exact() {
    let source = "Main() { w = watch start w forsplits (w, 200) { sleep 0.001 split w } println(time w) }";
    on_every_engine(source, |program| {
        let start = Instant::now();
        let real = program.run(&["--speed", "20", "--show-time"], b"");
        assert!(start.elapsed().as_secs_f64() >= final_clock(&real).parse::<f64>().unwrap() / 20.0);
        assert_eq!(real.output, b"0.2\n");
        assert_eq!(real, program.run(&["--show-time"], b""));
    });
}

#[test]
fn an_executable_can_default_to_the_real_clock() {
    let folder = Folder::new();
    let executable = folder.build("Main() { out 97 sleep 1e9 }", &["--clock", "real"]);
    let mut session = Session::on_pipes(Command::new(&executable));
    session.expect("a");
    sleep(A_WHILE);
    assert!(session.is_running());

    let mut overridden = Command::new(&executable);
    overridden.args(["--clock", "virtual"]);
    assert_eq!(capture(overridden, b"").status(), Some(0));
}

#[test]
fn deadlines_count_from_the_start() {
    // Counted from its own start, each of these sleeps would put the process to sleep.
    let source = "Main() { w = watch forsplits (w, 1e5) { sleep 1e-9 split w } out 97 sleep 1e9 }";
    on_every_engine(source, |program| {
        let session = Session::on_pipes(program.command(&["--clock", "real"]));
        session.expect("a");
        assert!(session.status_field("voluntary_ctxt_switches").parse::<u32>().unwrap() < 10_000);
    });
}

#[test]
fn waiting_uses_no_processor() {
    on_every_engine("Main() { out 97 parallel { sleep 1e20 wait in } }", |program| {
        program.write("none.keys", "");
        let sessions = [
            Session::on_pipes(program.command(&["--clock", "real", "--keys", "none.keys"])),
            Session::on_pipes(program.command(&["--speed", "1e-9"])),
            Session::on_pipes(program.command(&[])),
            Session::on_terminal(program.command(&[])),
        ];
        let activity = || {
            let fields = ["State", "voluntary_ctxt_switches", "nonvoluntary_ctxt_switches"];
            sessions.each_ref().map(|session| fields.map(|field| session.status_field(field)))
        };
        sessions.iter().for_each(|session| session.expect("a"));
        eventually("a stretch without one wake-up", || {
            let before = activity();
            sleep(A_WHILE);
            before == activity() && before.iter().all(|[state, ..]| state.starts_with('S'))
        });
    });
}

#[test]
fn extreme_speeds_behave() {
    on_every_engine("Main() { sleep 1e-9 out 97 sleep 1e20 out 98 sleep 9e28 sleep 9e28 }", |program| {
        let fast = program.run(&["--speed", "9e28", "--max-time", "1e21", "--show-time"], b"");
        assert_eq!((fast.status(), &fast.output[..]), (Some(124), &b"ab"[..]));
        assert_eq!(final_clock(&fast), "1000000000000000000000");
        assert!(program.run(&["--speed", "9.9e28"], b"").stderr.starts_with("error[overflow]"));

        let start = Instant::now();
        let slow = program.run(&["--speed", "1e-8", "--max-time", "2e-9"], b"");
        assert_eq!((slow.status(), &slow.output[..]), (Some(124), &b"a"[..]));
        assert!(start.elapsed() >= Duration::from_millis(200));
    });
}

#[test]
fn a_signal_does_not_shorten_a_wait() {
    on_every_engine("Main() { out 97 sleep 0.2 parallel { return sleep 0.2 wait in } }", |program| {
        let start = Instant::now();
        let mut session = Session::on_pipes(program.command(&["--clock", "real", "--show-time"]));
        while session.is_running() {
            [Signal::WINCH, Signal::STOP, Signal::CONT].into_iter().for_each(|signal| session.signal(signal));
            sleep(Duration::from_millis(20));
        }
        assert!(start.elapsed() >= Duration::from_millis(400));
        assert_eq!(session.finish(), (Ending::Status(255), "aelapsed: 0.4 s\n".into()));
    });
}

#[test]
fn an_interrupted_wait_still_shows_the_time() {
    on_every_engine("Main() { sleep 0.01 out 97 sleep 1e9 }", |program| {
        let session = Session::on_pipes(program.command(&["--clock", "real", "--show-time"]));
        session.expect("a");
        session.await_sleep();
        session.signal(Signal::TERM);
        assert_eq!(session.finish(), (killed_by(Signal::TERM), "aelapsed: 0.01 s\n".into()));
    });
}

#[test]
fn a_slow_pipe_is_like_a_file() {
    let source = "Main() { repeat { parallel { do { sleep 0.001 return 1 } do { out wait in continue } } } }";
    let input = b"a\xC3\xA9\xF0\x9F\x98\x80\xE2\x82b\xF0\x9F";
    on_every_engine(source, |program| {
        let mut session = Session::on_pipes(program.command(&["--show-time"]));
        for byte in input {
            session.send([*byte]);
            session.expect("a");
            sleep(Duration::from_millis(10));
        }
        session.close_input();
        assert_eq!(session.finish(), (Ending::Status(1), "aé😀\u{FFFD}b\u{FFFD}elapsed: 0.001 s\n".into()));
    });
}

#[test]
fn under_the_real_clock_a_key_comes_when_it_does() {
    let source = "Main() { parallel { repeat { out wait in } do { sleep 0.05 out 33 } } }";
    on_every_engine(source, |program| {
        let mut session = Session::on_pipes(program.command(&["--clock", "real", "--show-time"]));
        session.send(b"\xC3");
        session.expect("!");
        session.send(b"\xA9");
        session.close_input();
        let (ending, transcript) = session.finish();
        assert!(ending == Ending::Status(0) && transcript.starts_with("!é") && elapsed(&transcript) >= 0.05);
    });
}

#[test]
fn a_key_that_came_during_a_real_sleep_is_taken_at_once() {
    on_every_engine("Main() { sleep 0.01 out wait in }", |program| {
        program.write("input", "k");
        let outcome = capture(program.script(r#""$@" --clock real --show-time < input"#), b"");
        assert_eq!((&outcome.output[..], &*final_clock(&outcome)), (&b"k"[..], "0.01"));
    });
}

#[test]
fn at_a_terminal_the_virtual_clock_follows_the_wall_only_for_keys() {
    let source = "
        patience() { parallel { return wait in do { sleep 0.2 return 45 } } }
        Main() { sleep 1e6 out patience() sleep 1e6 out 63 wait in sleep 1e6 }";
    on_every_engine(source, |program| {
        let start = Instant::now();
        let session = Session::on_terminal(program.command(&["--show-time"]));
        session.expect("-?");
        assert!(start.elapsed() >= Duration::from_millis(200));
        session.await_sleep();
        sleep(A_WHILE);
        session.send("k");
        let waited = elapsed(&session.finish().1) - 3e6;
        assert!((0.2 + A_WHILE.as_secs_f64()..start.elapsed().as_secs_f64()).contains(&waited), "{waited}");
    });
}

#[test]
fn slow_arithmetic_under_the_real_clock_gets_one_note() {
    let source = "Main() {
        timeout(50, () { sleep 100 }, 0)
        add(1, 2)
        sub(310, 1)
        race(() { mul(100, 100) }, () { sleep 1 })
    }";
    on_every_engine(source, |program| {
        let report = program.run(&["--speed", "100"], b"").stderr;
        assert_eq!(report.matches("note: arithmetic is waiting").count(), 1, "{report}");
        assert!(report.contains("program.sw:4:9") && report.contains("`use instant`"), "{report}");
        for unhurried in [&["--speed", "1e6"][..], &[], &["--speed", "100", "--max-time", "60"]] {
            assert!(!program.run(unhurried, b"").stderr.contains("arithmetic"), "{unhurried:?}");
        }
    });
}

#[test]
fn long_waits_that_are_meant_get_no_note() {
    let source = "Main() { race(() { sleep 0.1 }, () { every(900, () { timeout(800, () { sleep 700 }, 0) }) }) }";
    on_every_engine(source, |program| assert_eq!(program.run(&["--clock", "real"], b"").stderr, ""));
}

#[test]
fn slow_arithmetic_beside_a_wait_for_a_key_gets_the_note() {
    let source = "Main() { parallel { add(500, 500) every(0.05, () {}) return wait in } }";
    on_every_engine(source, |program| {
        let session = Session::on_terminal(program.command(&[]));
        session.expect("`use instant`");
        session.send("a");
        assert_eq!(session.finish().0, Ending::Status(97));
    });
}
