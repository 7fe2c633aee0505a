//! What is warned of, and the correct programs nearest to it.

use crate::{analyse, assert_clean, codes};

#[track_caller]
fn assert_warns(code: &str, sources: &[&str]) {
    for source in sources {
        assert_eq!(codes(source), [code], "{source}");
        assert!(analyse(source).is_runnable(), "{source}");
    }
}

#[test]
fn second_assignments() {
    assert_warns(
        "assigned-twice",
        &[
            "Main() { x = 1 x = 2 }",
            "Main() { parallel { x = 1 x = 2 } }",
            "Main() { do { x = 1 } forsplits (watch, wait in) { x = 2 break } }",
            "var x = 1 Main() { x = 2 }",
            "Main() {} Main() {}",
            "Main() { var x = 1 f = () { x = 2 } f() }",
            "Main() { repeat { c = wait in continue } }",
            "Main() { repeat { c = wait in forsplits (watch, c) { return } } }",
            "Main() { repeat { parallel { c = wait in sleep 1 } } }",
            "Main() { w = watch forsplits (w, wait in) { c = split w out c } }",
        ],
    );
    [
        "Main() { repeat { var c = wait in } }",
        "Main() { repeat { parallel { var c = wait in sleep 1 } } }",
        "Main() { repeat { c = wait in break } }",
        "Main() { repeat { var c forsplits (watch, 1) { c = wait in break } } }",
        "Main() { repeat { parallel { do { sleep 3 x = 1 break } do { sleep 2 x = 2 break } } } }",
        "Main() { repeat { parallel { do { sleep 3 x = 1 } do { sleep 2 break } } } x = 2 }",
        "Main() { w = watch forsplits (w, 2) { x = 1 split w split w } }",
        "Main() { w = watch forsplits (w, wait in) { x = 1 split w } out x }",
        "Main() { var x f = () { x = 1 } g = () { x = 2 } f() }",
        "Main() { x = 1 return; x = 2 }",
    ]
    .into_iter()
    .for_each(assert_clean);
}

#[test]
fn early_reads() {
    assert_warns(
        "unassigned",
        &[
            "Main() { var x out x }",
            "Main() { out x x = 1 }",
            "x = 1 Main() { x = out x }",
            "a = b b = 1 Main() {}",
            "Main() { f() f() { out 1 } }",
            "Main() { repeat { out x var x = wait in } }",
        ],
    );
    [
        "a = f() f() {} Main() {}",
        "Main() { out x } x = 1",
        "Main() { f = () { out x } x = 1 f() }",
        "Main() { var x f = () { x = 1 } f() out x }",
        "Main() { parallel { do { sleep 1 out x } x = 1 } }",
        "Main() { parallel { do { sleep 1 out x } var x = 1 } }",
        "Main() { w = watch repeat { forsplits (watch, time w) { return x } \
         start w sleep 1 forsplits (w, 1) { x = 1 split w } } }",
    ]
    .into_iter()
    .for_each(assert_clean);
}

#[test]
fn starving_loops() {
    assert_warns(
        "starvation",
        &[
            "Main() { parallel { repeat { out 1 } sleep 1 } }",
            "Main() { parallel { repeat { sleep 0 } sleep 1 } }",
            "Main() { w = watch parallel { repeat { split w } sleep 1 } }",
            "Main() { w = watch parallel { forsplits (w, 1) { out 1 } do { sleep 1 split w } } }",
            "dot() { out 46 } spin() { repeat { repeat { dot() } } } Main() { parallel { spin() sleep 1 } }",
            "both(f, g) { parallel { f() g() } } Main() { both(() { repeat { out 1 } }, () {}) }",
            "Main() { w = watch repeat { start w } }",
            "Main() { w = watch forsplits (w, 3) { out 1 } }",
        ],
    );
    [
        "Main() { repeat { out 49 } }",
        "Main() { forsplits (watch, wait in) { out 49 } }",
        "Main() { parallel { repeat {} do { sleep 1 return } } }",
        "nap() { sleep 1 } Main() { parallel { repeat { nap() } sleep 1 } }",
        "run(f) { parallel { repeat { f() } sleep 1 } } Main() { run(() { sleep 1 }) }",
        "Main() { parallel { repeat { forsplits (watch, 1) { return } } sleep 1 } }",
        "Main() { w = watch parallel { do { forsplits (w, 5) {} return } repeat { split w } } }",
        "Main() { w = watch split w forsplits (w, 1) { out 1 } }",
    ]
    .into_iter()
    .for_each(assert_clean);
}
