//! `--record` and `--keys`.

use std::thread::sleep;
use std::time::Duration;

use rustix::process::Signal;
use stopwatch_tests::{Ending, capture};

use crate::harness::{Launcher, Session, final_clock, on_every_engine, with_all_engines};

/// Checks that every engine, with the script in `run.keys`, does again what a recorded run did.
#[track_caller]
pub(crate) fn assert_replays(programs: &[Launcher], options: &[&str], recorded: &(Ending, String)) {
    for program in programs {
        let options = [&["--keys", "run.keys", "--show-time"], options].concat();
        let replayed = Session::on_pipes(program.command(&options)).finish();
        assert_eq!(&replayed, recorded, "{}", program.read("run.keys"));
    }
}

#[test]
fn a_live_run_is_replayed_exactly_on_every_engine() {
    // Keys race with timers before and after them in the order of tasks, and also come while no task waits.
    let source = "
        key_or_tick(tick) { parallel { do { sleep 0.002 return tick } return wait in } }
        tick_or_key(tick) { parallel { return wait in do { sleep 0.003 return tick } } }
        // Writes a key, but for the key 1, which ends the game.
        show(key, over) {
            w = watch
            split w
            forsplits (w, key) { out key return }
            split over
        }
        Main() {
            out 62
            over = watch
            forsplits (over, 1) { show(key_or_tick(46), over) sleep 0.001 show(tick_or_key(44), over) }
            out 10
            return 7
        }";
    with_all_engines(source, |programs| {
        for program in programs {
            let options = ["--record", "run.keys", "--show-time", "--clock"];
            for (terminal, clock) in [(true, "virtual"), (true, "real"), (false, "real")] {
                let command = program.command(&[&options[..], &[clock]].concat());
                let session = if terminal { Session::on_terminal(command) } else { Session::on_pipes(command) };
                session.expect(">");
                for pause in 0..20 {
                    session.send(["a", "bc", "é"][pause % 3]);
                    sleep(Duration::from_micros(137 * pause as u64));
                }
                session.send("\x01");
                assert_replays(programs, &[], &session.finish());
            }
        }
    });
}

#[test]
fn a_key_that_ties_with_a_timer_is_replayed() {
    // The file is always readable, so its first key is stamped with the very moment at which the timer is due.
    let source = "Main() { parallel { do { sleep 0.01 out wait in out wait in } do { sleep 0.01 out 33 } } }";
    with_all_engines(source, |programs| {
        for program in programs {
            program.write("input", "ab");
            let script = r#""$@" --clock real --record run.keys --show-time < input"#;
            let recorded = Session::on_pipes(program.script(script)).finish();
            assert_eq!((&*recorded.1, &*program.read("run.keys")), ("ab!elapsed: 0.01 s\n", "0.01 97\n0.01 98\n"));
            assert_replays(programs, &[], &recorded);
        }
    });
}

#[test]
fn a_wait_that_max_time_stops_is_replayed() {
    with_all_engines("Main() { wait in }", |programs| {
        for program in programs {
            let options = ["--record", "run.keys", "--show-time", "--max-time", "0.03"];
            let recorded = Session::on_terminal(program.command(&options)).finish();
            assert_eq!(recorded, (Ending::Status(124), "elapsed: 0.03 s\n".into()));
            assert_replays(programs, &options[3..], &recorded);
        }
    });
}

#[test]
fn piped_and_scripted_keys_are_recorded_too() {
    on_every_engine("Main() { repeat { out wait in sleep 1 } }", |program| {
        let piped = program.run(&["--record", "piped.keys"], b"a\xC3\xA9\xFF\xC3");
        assert_eq!(piped.output, "aé\u{FFFD}\u{FFFD}".as_bytes());
        assert_eq!(program.read("piped.keys"), "0 97\n0 233\n0 65533\n0 65533\n0 1114112\n");

        program.write("typed.keys", "\u{FEFF}# by hand\r\n\r\n.5\t0x61\r\n2.5e1 98 # late");
        let scripted = program.run(&["--keys", "typed.keys", "--record", "piped.keys", "--show-time"], b"");
        assert_eq!((&scripted.output[..], &*final_clock(&scripted)), (&b"ab"[..], "26"));
        assert_eq!(program.read("piped.keys"), "0.5 97\n25 98\n");
    });
}

#[test]
fn a_killed_run_leaves_the_keys_so_far() {
    on_every_engine("Main() { repeat { out wait in } }", |program| {
        let session = Session::on_pipes(program.command(&["--clock", "real", "--record", "run.keys"]));
        session.send("ab");
        session.expect("ab");
        session.signal(Signal::KILL);
        session.finish();
        assert_eq!(program.run(&["--keys", "run.keys"], b"").output, b"ab");
    });
}

#[test]
fn a_wrong_script_stops_the_program_before_it_starts() {
    on_every_engine("Main() { out 97 }", |program| {
        program.write("comma.keys", "1 97\n1,5 98\n");
        program.write("old.keys", "1 97\n");
        for (script, cause) in [
            ("comma.keys", "comma.keys, line 2: the time `1,5` has a comma"),
            ("missing.keys", "missing.keys: No such file or directory"),
            (".", "Is a directory"),
        ] {
            let outcome = program.run(&["--keys", script, "--record", "old.keys"], b"");
            assert_eq!((outcome.status(), outcome.output.len()), (Some(2), 0));
            assert!(outcome.stderr.contains(cause), "{}", outcome.stderr);
            assert_eq!(program.read("old.keys"), "1 97\n");
        }
    });
}

#[test]
fn recording_destroys_nothing_that_the_run_needs() {
    let source = "Main() { out 97 }";
    on_every_engine(source, |program| {
        program.write("my.keys", "1 97 # mine\n");
        for options in [
            "--keys my.keys --record ./my.keys",
            "--keys my.keys --record link",
            "--record my.keys < my.keys",
            "--record program.sw",
            "--record source-link",
            "--record no/such/folder",
        ] {
            let script = format!(r#"ln -sf my.keys link; ln -sf program.sw source-link; "$@" {options}"#);
            let outcome = capture(program.script(&script), b"");
            assert_eq!((outcome.status(), outcome.output.len()), (Some(2), 0), "{options}");
            assert_eq!([program.read("my.keys"), program.read("program.sw")], ["1 97 # mine\n", source]);
        }
    });
}

#[test]
fn a_record_that_cannot_be_written_is_reported() {
    on_every_engine("Main() { out 97 wait in }", |program| {
        let outcome = program.run(&["--record", "/dev/full"], b"k");
        assert_eq!((outcome.status(), &outcome.output[..]), (Some(74), &b"a"[..]));
        assert_eq!(outcome.stderr, "error: cannot record to /dev/full: No space left on device\n");
    });
}
