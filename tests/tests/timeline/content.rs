//! What a timeline holds, read from its Chrome trace.

use std::fmt::Write;

use serde_json::Value;
use stopwatch_tests::Folder;

use crate::draw;

fn trace(source: &str, options: &[&str]) -> Value {
    serde_json::from_str(&draw("program.sw", source, "json", options)).unwrap()
}

/// Each lane's name, and under it each bar and mark other than the task itself, and then the summary.
fn outline(source: &str, options: &[&str]) -> String {
    let (trace, mut text) = (trace(source, options), String::from("\n"));
    for event in trace["traceEvents"].as_array().unwrap() {
        let [name, lane, from, to] =
            [&event["name"], &event["args"]["name"], &event["args"]["from"], &event["args"]["to"]]
                .map(|value| value.as_str().unwrap_or_default());
        match event["cat"].as_str() {
            None if name == "thread_name" => writeln!(text, "{lane}"),
            None | Some("task") => Ok(()),
            Some(_) if event["ph"] == "i" => writeln!(text, "  {from}: {name}"),
            Some(_) => writeln!(text, "  {from} to {to}: {name}"),
        }
        .unwrap();
    }
    text + trace["otherData"]["summary"].as_str().unwrap()
}

#[test]
fn tasks_watches_keys_and_output_have_lanes() {
    let source = "
        Main() {
            w = watch
            parallel {
                do { out wait in start w sleep 1 split w stop w }
                parallel { forsplits (w, 1) {} repeat {} }
                return sleep 4
            }
        }";
    let expected = r#"
Main
  0 to 4: parallel in Main
· out wait in; start w; sleep 1; split w; stop w
  0 to 1.5: waits for a key
  1.5 to 2.5: sleep 1
· parallel { forsplits (w, 1) {}; repeat {} }
  0 to 4: parallel in Main
  4: cancelled by return sleep 4
· · forsplits (w, 1) {}
  0 to 2.5: waits for split 1 of w
· · repeat {}
  0 to 4: waits to be cancelled
  4: cancelled by return sleep 4
· return sleep 4
  0 to 4: sleep 4
  4: return sleep 4
w
  1.5 to 2.5: w runs
  2.5: split 1 of w
keys "a"
  1.5: takes the key "a" (97)
output "a"
  1.5: writes "a"
The program ends at 4 s with status 4."#;
    assert_eq!(outline(source, &["--keys", "keys"]), expected);
}

#[test]
fn tasks_and_watches_of_a_loop_take_turns_in_one_lane() {
    let source = "Main() { n = watch forsplits (n, 2) { var w = watch start w parallel { sleep 1 } split n } }";
    let expected = "
Main
  0 to 1: parallel in Main
  1 to 2: parallel in Main
· sleep 1
  0 to 1: sleep 1
  1 to 2: sleep 1
n
  1: split 1 of n
  2: split 2 of n
w (2 in turn)
  0 to 1: w runs
  1 to 2: w runs
The program ends at 2 s with status 0.";
    assert_eq!(outline(source, &[]), expected);
}

#[test]
fn those_that_overlap_do_not_share_a_lane() {
    let source = "f() { w = watch start w sleep 1 stop w } Main() { race(f, f) }";
    let lanes: Vec<_> = outline(source, &[]).lines().filter(|line| !line.starts_with("  ")).map(String::from).collect();
    let task = "· f() { w = watch; start w; sleep 1; stop w }";
    assert_eq!(lanes[1..6], ["Main", task, task, "w", "w"]);
}

#[test]
fn a_lane_is_named_by_its_statements_without_comments() {
    let source = "Main() { parallel { do { sleep /* a */ 1/* b */;; // c\n sleep 2 } do { } } }";
    let outline = outline(source, &[]);
    assert!(outline.contains("\n· sleep 1; sleep 2\n") && outline.contains("\n· do { }\n"), "{outline}");
}

#[test]
fn a_lane_names_the_function_in_a_variable_if_it_is_always_the_same() {
    let lane = |calls: &str| {
        let source = format!("a() {{}} b() {{}} spawn(f) {{ parallel {{ f() }} }} Main() {{ {calls} }}");
        outline(&source, &[]).lines().find(|line| line.starts_with('·')).unwrap().to_owned()
    };
    assert_eq!(lane("spawn(a) spawn(a)"), "· a, as f()");
    assert_eq!(lane("spawn(a) spawn(b) spawn(a)"), "· f()");
    assert_eq!(lane("parallel { a() }"), "· a()");
}

#[test]
fn the_keys_of_one_moment_are_one_mark() {
    let folder = Folder::new();
    let keys = folder.write("keys", "1 97\n1 0xD800\n1 1114112");
    let outline = outline("Main() { wait in wait in wait in }", &["--keys", keys.to_str().unwrap()]);
    assert!(outline.contains("keys \"a\\u{d800}\" END\n  1: takes the keys \"a\\u{d800}\" END\n"), "{outline}");
}

#[test]
fn a_prelude_call_is_one_bar_around_the_functions_that_it_calls() {
    let source = "slow() { sleep 5 } Main() { timeout(2, slow, 0) }";
    let expected = "
Main
  0 to 2: timeout(2, slow, 0)
· slow() { sleep 5 }
  0 to 2: sleep 5
  2: cancelled by timeout(2, slow, 0)
The program ends at 2 s with status 0.";
    assert_eq!(outline(source, &[]), expected);

    let expanded = outline(source, &["--expand-prelude"]);
    assert!(expanded.contains("0 to 2: parallel in timeout") && !expanded.contains("timeout(2"), "{expanded}");
}

#[test]
fn a_long_run_stops_at_the_stated_number_of_events() {
    let source = "Main() { repeat { sleep 1 } }";
    let expected = "
Main
  0 to 1: sleep 1
  1 to 2: sleep 1
The run was stopped at 2 s, at the limit of 3 events (--max-events).";
    assert_eq!(outline(source, &["--max-events", "3"]), expected);
    assert!(outline("Main() { sleep 1 sleep 1 }", &["--max-events", "3"]).ends_with("ends at 2 s with status 0."));
    for format in ["svg", "html"] {
        assert!(draw("program.sw", source, format, &[]).contains("stopped at 9999 s, at the limit of 10000 events"));
    }
}

#[test]
fn a_run_that_draws_nothing_stops_too() {
    assert!(outline("Main() { repeat { 1 } }", &[]).contains("at the limit of 10000000 events, counting the turns"));
}

#[test]
fn the_limit_may_fall_on_any_event() {
    let source = "Main() { w = watch start w race(() { out wait in split w }, () { parallel { sleep 9 sleep 1 } }) }";
    let cut =
        |limit: usize| trace(source, &["--keys", "keys", "--max-events", &limit.to_string()])["otherData"].clone();
    let cut_short: Vec<_> = (1..20).map(|limit| cut(limit)["cut_short"] == true).collect();
    assert!(cut_short[0] && !cut_short[18] && cut_short.is_sorted_by(|before, after| before >= after));
}

#[test]
fn every_ending_is_drawn() {
    let cases: [(&str, &[&str], &str); 5] = [
        ("f(x) { sleep 1 x = 2 } Main() { f(1) }", &[], "  1: error[assigned-twice]\nThe program stops at 1 s with"),
        ("Main() { sleep 1 repeat {} }", &[], "stops at 1 s with error[deadlock]"),
        ("Main() { sleep 9e28 sleep 9e28 }", &[], "with error[overflow] on line 1"),
        ("Main() { sleep 5 }", &["--max-time", "2"], "0 to 2: sleep 5\nThe run was stopped at 2 s by --max-time"),
        ("Main() { wait in wait in }", &["--keys", "keys"], "ends at 1.5 s, since no more keys will come"),
    ];
    for (source, options, expected) in cases {
        let outline = outline(source, options);
        assert!(outline.contains(expected), "{outline}");
    }
}

#[test]
fn a_trace_counts_microseconds_and_stays_within_64_bits() {
    let length = |source: &str| {
        let trace = trace(source, &[]);
        let sleep = trace["traceEvents"].as_array().unwrap().iter().find(|event| event["cat"] == "sleep").unwrap();
        (sleep["dur"].as_f64().unwrap(), trace["otherData"]["scale"].as_str().unwrap().to_owned())
    };
    assert_eq!(length("Main() { sleep 2.5 }"), (2.5e6, "1".into()));
    assert_eq!(length("Main() { sleep 1e-9 }"), (0.001, "1".into()));
    assert_eq!(length("Main() { sleep 5e20 }"), (5e14, "1000000000000".into()));
}

#[test]
fn contracts_draw_the_picture_that_stepping_does() {
    let source = "
        Main() {
            b = box(2)
            a = array(2)
            parallel {
                times(2, (i) { set(a(i), mul(get(b), 3)) if(0, () {}) })
                println(timeout(9, () { return div(17, 2) }, 1.5))
                increase(b, sqrt(5))
            }
            mod(1, 0)
        }";
    assert_eq!(trace(source, &[]), trace(source, &["--literal"]));
}

#[test]
fn a_call_on_large_numbers_is_one_bar() {
    let expected = "
Main
  0 to 1000000003000000002: mul(1e9, 1e9)
The program ends at 1000000003000000002 s with status 0.";
    assert_eq!(outline("Main() { mul(1e9, 1e9) }", &[]), expected);
}

#[test]
fn boxes_show_their_values_when_asked() {
    let source = "
        Main() {
            a = array(9)
            times(2, (i) { b = box(5) sleep 1 increase(b, 1) set(a(7), i) })
        }";
    let expected = "
a(7)
  7 to 15: a(7) holds 0
  15 to 16: a(7) holds 1
b
  0 to 7: b holds 5
  7 to 8: b holds 6
  8 to 15: b holds 5
  15 to 16: b holds 6
";
    let shown = outline(source, &["--boxes"]);
    assert!(shown.contains(expected), "{shown}");
    assert!(!outline(source, &[]).contains("holds"));
}

#[test]
fn slices_still_touch_once_a_viewer_has_read_their_times() {
    // As Perfetto does: an integer exactly, and anything else through a double.
    let nanos =
        |micros: &Value| micros.as_u64().map_or_else(|| (micros.as_f64().unwrap() * 1e3).round() as u64, |n| n * 1000);
    for lap in ["1.123456789", "4999.123456789", "123456.123456789", "1234567.123456789", "987654321987654.321"] {
        let trace = trace(&format!("Main() {{ w = watch forsplits (w, 200) {{ sleep {lap} split w }} }}"), &[]);
        let slices = |kind: &str| -> Vec<_> {
            let events = trace["traceEvents"].as_array().unwrap().iter().filter(|event| event["cat"] == kind);
            events.map(|event| (nanos(&event["ts"]), nanos(&event["ts"]) + nanos(&event["dur"]))).collect()
        };
        let sleeps = slices("sleep");
        assert!(sleeps.array_windows().all(|[earlier, later]| earlier.1 == later.0), "{lap}");
        assert_eq!(slices("task"), [(0, sleeps[199].1)], "{lap}");
    }
}

#[test]
fn an_instant_program_shows_only_the_calls_that_wait() {
    let source = r#"
        use instant
        Main() {
            line = channel(1)
            parallel {
                do { sleep add(1, 1) send(line, 5) }
                times(receive(line), (i) { write("a") })
            }
        }"#;
    let expected = r#"
Main
  0 to 2: parallel in Main
· sleep add(1, 1); send(line, 5)
  0 to 2: sleep add(1, 1) (2 s)
· times(receive(line), (i) { write("a") })
  0 to 2: receive(line)
output "aaaaa"
  2: writes "aaaaa"
The program ends at 2 s with status 0."#;
    assert_eq!(outline(source, &["--max-events", "15"]), expected);
}

#[test]
fn a_text_and_a_used_file_are_drawn() {
    let folder = Folder::new();
    folder.write("a.sw", "use \"b.sw\" Main() { \"ab\"(nap) }");
    folder.write("b.sw", "nap(code) { sleep code }");
    for flags in [&[][..], &["--expand-prelude"]] {
        let outcome = folder.stopwatch(&[&["timeline", "a.sw", "-o", "a.html"], flags].concat());
        assert_eq!(outcome.status(), Some(0), "{}", outcome.stderr);
        let page = std::fs::read_to_string(folder.path().join("a.html")).unwrap();
        assert!(page.contains("sleep code (98 s)") && page.contains("b.sw"), "{flags:?}");
    }
}
