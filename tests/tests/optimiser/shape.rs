//! The IR that the passes leave. Behaviour tests cannot tell a pass that has stopped firing, only a slow one.

use crate::build;

const ADVANCE: &str = "advance(w, by) { start w sleep by stop w }\n";

/// The operations of the first function with this name.
#[track_caller]
fn operations(source: &str, name: &str) -> Vec<String> {
    let ir = build(&format!("{ADVANCE}{source}"), &["--emit", "ir"]);
    let (_, rest) = ir.split_once(&format!("function {name} ->")).unwrap_or_else(|| panic!("no {name} in:\n{ir}"));
    let body = rest.lines().take_while(|&line| line != "}").filter(|line| line.starts_with(' '));
    let operation = |line: &str| line.rsplit(" = ").next()?.split_whitespace().next().map(str::to_owned);
    body.filter_map(operation).collect()
}

fn count(operations: &[String], name: &str) -> usize {
    operations.iter().filter(|operation| *operation == name).count()
}

#[test]
fn a_value_of_one_type_has_no_tag() {
    let source = "same(x) { return x } Main() { w = same(watch) start w out same(wait in) out time w }";
    assert!(!build(source, &["-O0", "--emit", "ir"]).contains("wrap"));
    let mixed = "either(c) { forsplits (watch, c) { return watch } return 1 } Main() { out either(wait in) }";
    assert!(build(mixed, &["-O0", "--emit", "ir"]).contains("wrap"));
}

#[test]
fn a_race_of_two_sleeps_is_one_comparison() {
    let source = "Main() { a = wait in b = wait in parallel { do { sleep a return 1 } do { sleep b return 2 } } }";
    let main = operations(source, "Main");
    assert_eq!((count(&main, "fork"), count(&main, "below")), (0, 1), "{main:?}");
}

#[test]
fn a_race_against_a_loop_is_one_division() {
    let source = "thirds(n) { w = watch parallel { repeat { sleep 2 advance(w, 1) } do { sleep n return time w } } }
                  Main() { out thirds(wait in) }";
    let pure = operations(source, "thirds.pure");
    assert_eq!((count(&pure, "quotient"), count(&pure, "turn")), (1, 0), "{pure:?}");
}

#[test]
fn a_test_of_what_a_division_leaves_is_a_remainder() {
    // It divides by 2, 3 and 4.
    let source = include_str!("../../cases/loops/remainders-of-a-difference.sw");
    assert_eq!(build(source, &["--emit", "ir"]).matches(" = remainder").count(), 3);
}

#[test]
fn a_calculation_between_keys_and_output_runs_in_words() {
    let source = "Main() {
        n = wait in
        i = watch
        total = watch
        forsplits (i, n) {
            var turns = watch
            var factor = time i
            forsplits (turns, factor) { advance(turns, factor) split turns }
            advance(total, time turns) advance(i, 1) split i
        }
        out time total
    }";
    let words = operations(source, "Main.loop.pure.words");
    assert_eq!((count(&words, "turn"), count(&words, "checked_mul")), (1, 1), "{words:?}");
}

#[test]
fn an_untimed_loop_has_only_its_own_arithmetic() {
    let source = "Main() {
        squares = array(1000)
        repeat { var key = wait in set(squares(mod(key, 1000)), mul(key, key)) out get(squares(7)) }
    }";
    let words = operations(source, "untimed::Main.words");
    let counts = ["mul", "checked_mul", "remainder", "write_word", "spend", "duration"].map(|name| count(&words, name));
    assert_eq!(counts, [1, 0, 1, 1, 0, 0], "{words:?}");
}

#[test]
fn periodic_tasks_need_no_scheduler() {
    let source = "tick(a, b) { repeat { out sleep a out sleep b out sleep a } }
                  Main() { n = wait in parallel { tick(n, 1) tick(2, n) tick(n, 3) tick(4, n) tick(n, n) } }";
    let main = operations(source, "Main");
    assert_eq!((count(&main, "fork"), count(&main, "call")), (0, 0), "{main:?}");
}

#[test]
fn only_an_escaping_watch_is_on_the_heap() {
    let source = "make() { kept = watch lent = watch use(lent) use(kept) out time lent out 10 return kept }
                  use(w) { forsplits (w, wait in) { out split w } }
                  Main() { out time make() out time make() }";
    let ir = build(source, &["--emit", "ir"]);
    let watches: Vec<_> = ir.lines().filter(|line| line.contains("new_watch")).collect();
    assert_eq!(watches.iter().map(|line| line.contains("in_frame")).collect::<Vec<_>>(), [false, true], "{ir}");
}

#[test]
fn calls_that_double_do_not_double_the_code() {
    let levels: String = (1..=40).map(|level| format!("f{level}(w) {{ f{0}(w) f{0}(w) }}\n", level - 1)).collect();
    let source = format!("f0(w) {{ split w sleep 1 }}\n{levels}Main() {{ repeat {{ w = watch f40(w) out time w }} }}");
    let lines = build(&source, &["--emit", "ir"]).lines().count();
    assert!(lines < 3000, "{lines} lines");
}
