//! One cell under other tasks' reads, writes and cancellations, at every moment of a `set`.

use stopwatch_tests::Engine;

use crate::output_of;

/// Calls `trial(c, delay)` on a cell that holds 5, for each half second that a `set` can last, and for both of the
/// cell's copies. Gives the digits that each trial wrote with `show`, which is the same on every engine.
fn sweep(trial: &str) -> Vec<String> {
    let source = format!(
        "show(n) {{ out add(48, n) }}
         trial(c, delay) {{ {trial} }}
         Main() {{
             for(0, 45, 0.5, (delay) {{
                 trial(cell(5), delay)
                 out 10
                 c = cell(6)
                 set(c, 5)
                 trial(c, delay)
                 out 10
             }})
         }}"
    );
    let [output, others @ ..] = Engine::ALL.map(|engine| output_of(engine, &source, ""));
    assert!(others.iter().all(|other| *other == output));
    let mut results: Vec<_> = output.lines().map(str::to_owned).collect();
    assert_eq!(results.len(), 2 * 91);
    results.sort();
    results.dedup();
    results
}

#[test]
fn a_get_during_a_set_gives_the_old_value_or_the_new() {
    assert_eq!(sweep("parallel { set(c, 9) do { sleep delay show(get(c)) } }"), ["5", "9"]);
    assert_eq!(sweep("parallel { do { sleep delay show(get(c)) } set(c, 2) }"), ["2", "5"]);
}

#[test]
fn of_several_sets_the_one_that_ends_last_decides() {
    let results = sweep(
        "ended = watch
         put(n) { set(c, n) forsplits (ended, 2) { return split ended } out 48 return show(n) }
         parallel { do { sleep delay put(2) } put(9) do { sleep 9 put(7) } }
         sleep 100
         show(get(c))",
    );
    assert_eq!(results, ["022", "077", "099"]);
}

#[test]
fn a_cancelled_set_leaves_the_old_value_or_the_new_and_the_cell_still_works() {
    let results = sweep(
        "timeout(delay, () { set(c, 9) }, 0)
         sleep 20.25 show(get(c)) sleep 100 show(get(c))
         set(c, 1) show(get(c)) set(c, 8) show(get(c)) set(c, 3) show(get(c))",
    );
    assert_eq!(results, ["55183", "99183"]);
}

#[test]
fn many_writers_at_once_all_finish() {
    let source = "two(f) { return () { parallel { f() f() } } }
                  Main() {
                      c = cell(0)
                      two(two(two(two(two(two(() { set(c, mul(wait in, 1e12)) out 46 }))))))()
                      println(gt(get(c), 0))
                  }";
    let input: String = (b'0'..b'0' + 64).map(char::from).collect();
    for engine in Engine::ALL {
        assert_eq!(output_of(engine, source, &input), ".".repeat(64) + "1\n", "on {engine}");
    }
}
