//! What can no longer be reached does not count towards the limit, however its block has ended.

use stopwatch_frontend::Program;
use stopwatch_frontend::source::Sources;
use stopwatch_interp::{End, run_on};
use stopwatch_rtlib::host::{Memory, Options};

/// Runs `statements` and then makes an array. Each `large()` takes over half of the limit, in untouched pages.
fn end_after(statements: &str) -> End {
    let source = format!("large() {{ return array(4e7) }} Main() {{ {statements} large() }}");
    let mut sources = Sources::new(true);
    sources.add("a.sw", source.as_bytes());
    let options = Options::parse(&[], false).unwrap();
    run_on(Box::new(Memory::new("")), &Program::analyse(sources), options, None).unwrap().end
}

#[test]
fn a_block_lets_go_of_its_variables_however_it_ends() {
    for statements in [
        "do { var a = large() }",
        "do { do { var a = large() } large() }",
        "parallel { var a = large() sleep 1 }",
        "parallel { do { var a = large() } do { sleep 1 large() } }",
        "w = watch forsplits (w, 2) { var a = large() split w }",
        "w = watch forsplits (w, 2) { large() split w do { var a = large() continue } }",
        "repeat { var a = large() break }",
        "repeat { do { var a = large() break } }",
        "repeat { parallel { var a = large() break } }",
        "if(1, () { a = large() })",
    ] {
        assert_eq!(end_after(statements), End::Returned(0), "{statements}");
    }
}

#[test]
fn so_does_a_block_of_a_cancelled_task() {
    for held in [
        "do { var a = large() sleep 2 }",
        "repeat { var a = large() sleep 2 }",
        "do { var a = large(); (() { do { var b = 1 sleep 2 } })() }",
        "parallel { var a = large() sleep 2 }",
        "parallel { do { var a = large() sleep 2 } sleep 2 }",
        "(() { a = large() sleep 2 })()",
    ] {
        let statements = format!("repeat {{ parallel {{ {held} do {{ sleep 1 break }} }} }}");
        assert_eq!(end_after(&statements), End::Returned(0), "{held}");
    }
}

#[test]
fn a_cycle_goes_with_its_block() {
    assert_eq!(end_after("do { var a = large() var f var g = () { a return f } f = g }"), End::Returned(0));
}

#[test]
fn what_can_still_be_reached_stays() {
    for statements in [
        "var a = large()",
        "do { a = large() }",
        "var f do { var a = large() f = () { return a } }",
        "var f do { var a f = () { return a } a = large() }",
    ] {
        assert_eq!(end_after(statements), End::OutOfMemory, "{statements}");
    }
}
