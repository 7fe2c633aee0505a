//! `stopwatch build --explain`.

use crate::build;

const LOOPS: &str = "advance(w, by) { start w sleep by stop w }
product(a, b) { w = watch forsplits (w, b) { advance(w, a) split w } return time w }
unused() { repeat { sleep 1 } }
Main() {
  n = wait in
  w = watch
  var once
  parallel {
    forsplits (w, n) { advance(w, 2) split w }
    forsplits (w, 5) {}
    forsplits (w, 6) { out sleep 1 }
    forsplits (w, 7) { sleep wait in }
    forsplits (w, 8) { advance(w, time w) }
    forsplits (w, 9) { once = sleep 1 }
  }
  forsplits (watch, n) { return product(n, n) }
}";

/// The lines on loops, and the last one, which is on untimed runs.
fn report(source: &str, flags: &[&str]) -> (String, String) {
    let report = build(source, &[&["--explain"], flags].concat());
    let last = report.lines().last().expect("there is always a verdict on untimed runs");
    (report[..report.len() - last.len() - 1].to_owned(), last.to_owned())
}

fn on_loops(source: &str) -> String {
    report(source, &[]).0
}

#[test]
fn each_loop_gets_its_place_its_verdict_and_the_reason() {
    let expected = [
        "2:27: constant time: all its turns are computed in one step",
        "3:12: constant time: it never reaches a second turn",
        "9:5: constant time: its turns are skipped up to the next thing that could see them",
        "10:5: constant time: it has no turns, and only waits",
        "11:5: not constant time: it writes output",
        "12:5: not constant time: it waits for keys",
        "13:5: not constant time: it uses the reading of a watch that advances from turn to turn, so its turns differ",
        "14:5: not constant time: it assigns a variable that outlives the turn",
        "16:3: constant time: it never reaches a second turn",
    ];
    assert_eq!(on_loops(LOOPS), expected.map(|line| format!("program.sw:{line}\n")).concat());
}

#[test]
fn at_o0_no_loop_that_repeats_takes_constant_time() {
    let report = build(LOOPS, &["--explain", "-O0"]);
    assert!(report.contains("program.sw:2:27: not constant time: optimisation is off\n"), "{report}");
    assert!(!report.contains("skipped") && !report.contains("one step"), "{report}");
}

#[test]
fn a_loop_that_differs_between_calls_says_so() {
    let source = "spin(f) { w = watch forsplits (w, 1e9) { f() split w } }
                  Main() { spin(() { sleep 1 }) spin(() { out 97 }) }";
    assert_eq!(on_loops(source), "program.sw:1:21: not constant time: in some calls, it writes output\n");
}

#[test]
fn each_call_of_a_prelude_loop_gets_a_verdict_of_its_own() {
    let source = "Main() {
  n = read_number()
  i = box(0)
  while(() { return lt(get(i), n) }, () {
    j = box(0)
    while(() { return lt(get(j), n) }, () { increase(j, 1) })
    println(increase(i, get(j)))
  })
  times(n, (_i) { sleep 2 })
  times(n, (k) { sleep k })
  for_down(n, 0, 1, println)
  each(cons(1, nil), println)
  each_key((_key) {})
}";
    let expected = [
        "4:3: not constant time: it writes output",
        "6:5: not constant time: it changes a box, a cell or a variable that outlives the turn",
        "9:3: constant time: all its turns are computed in one step",
        "10:3: not constant time: it uses the reading of a watch that advances from turn to turn, so its turns differ",
        "11:3: not constant time: it writes output",
        "12:3: not constant time: it takes a step for each element of its list",
        "13:3: not constant time: it waits for keys",
    ];
    assert_eq!(on_loops(source), expected.map(|line| format!("program.sw:{line}\n")).concat());
}

#[test]
fn a_program_can_run_untimed_unless_it_could_tell() {
    let tasks = "Main() {\n println(1)\n parallel { sleep 1 sleep 2 } }";
    let during_a_call = "Main() {\n w = watch\n start w\n println(1)\n out time w }";
    for (source, verdict) in [
        ("Main() { println(add(wait in, 1)) }", "can run untimed: nothing in it can tell how long the prelude takes"),
        ("Main() { parallel { sleep 1 sleep 2 } }", "can run untimed: it calls nothing in the prelude that takes time"),
        ("Main() { w = watch start w sleep 1 stop w println(time w) }", "can run untimed"),
        ("unused() { parallel { sleep 1 sleep 2 } } Main() { println(1) }", "can run untimed"),
        (tasks, "program.sw:3:2: always timed: the tasks of this `parallel`"),
        ("Main() {\n timeout(1, read_number, 0) }", "program.sw:2:2: always timed: `timeout` runs tasks"),
        (during_a_call, "program.sw:5:2: always timed: this reading may be of the watch that program.sw:3 starts"),
    ] {
        let (_, last) = report(source, &[]);
        assert!(last.contains(verdict), "{source}\n{last}");
    }
}

#[test]
fn only_an_optimised_build_runs_untimed() {
    for flag in ["-O0", "-g", "--literal"] {
        let (_, last) = report("Main() { println(add(wait in, 1)) }", &[flag]);
        assert!(last.contains("always timed: only an optimised build"), "{flag}: {last}");
    }
}
