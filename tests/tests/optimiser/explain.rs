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
    assert_eq!(build(LOOPS, &["--explain"]), expected.map(|line| format!("program.sw:{line}\n")).concat());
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
    assert_eq!(build(source, &["--explain"]), "program.sw:1:21: not constant time: in some calls, it writes output\n");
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
    assert_eq!(build(source, &["--explain"]), expected.map(|line| format!("program.sw:{line}\n")).concat());
}
