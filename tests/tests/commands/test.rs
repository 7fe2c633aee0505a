//! `stopwatch test`

use std::fs;
use std::process::Stdio;

use stopwatch_tests::{Folder, capture};

use crate::{HELLO, SPINNER, assert_complains, assert_prints, shell, stdout, wait_until, write_script};

/// With the default, a loaded machine could time out.
const TEST: &[&str] = &["test", "--timeout", "300"];

#[test]
fn folders_are_searched_in_order_and_counted() {
    let folder = Folder::new();
    for name in ["cases/b.sw", "cases/a it's/c.sw", "cases/.hidden/d.sw", "cases/notes.txt", "-named"] {
        folder.write(name, HELLO);
    }
    let tested = folder.stopwatch(&[TEST, &["--", "cases", "-named", "cases/b.sw"]].concat());
    let report = "[1/3] ok cases/a it's/c.sw\n[2/3] ok cases/b.sw\n[3/3] ok -named\n\n3 passed, 0 failed\n";
    assert_eq!((tested.status(), &*stdout(&tested)), (Some(0), report));
}

#[test]
fn a_failure_shows_every_difference_once_for_all_engines() {
    let folder = Folder::new();
    folder.write("good.sw", HELLO);
    folder.write("wrong.sw", "// output: \"ho\"\n// takes: 2\nMain() { out 104 out 105 return sleep 1 }");
    let tested = folder.stopwatch(&[TEST, &["--quiet", "good.sw", "wrong.sw"]].concat());
    let report = r#"[2/2] FAILED wrong.sw

---- wrong.sw
interpreter, O0, optimised:
  status differs
    expected  0
    actual    1
  output differs at line 1, column 2 (byte 1)
    expected  "ho"
    actual    "hi"
  final clock differs
    expected  2 s
    actual    1 s

1 passed, 1 failed
"#;
    assert_eq!((tested.status(), &*stdout(&tested)), (Some(1), report));
}

#[test]
fn an_error_on_another_line_fails() {
    let folder = Folder::new();
    folder.write("a.sw", "Main() { // error: type\n  start 5\n}");
    assert_prints(
        &folder.stopwatch(&[TEST, &["a.sw"]].concat()),
        1,
        &["error[type] on line 1", "error[type] on line 2"],
    );
}

#[test]
fn a_malformed_expectation_fails() {
    let folder = Folder::new();
    folder.write("a.sw", "Main() {}\n// output: nothing");
    assert_prints(&folder.stopwatch(&["test", "a.sw"]), 1, &["malformed expectation on line 2", "0 passed, 1 failed"]);
}

#[test]
fn finding_nothing_is_no_success() {
    let folder = Folder::new();
    for command in ["test", "compare"] {
        assert_complains(&folder.stopwatch(&[command, "."]), 1, &["no .sw files"]);
        assert_complains(&folder.stopwatch(&[command, "absent"]), 2, &["absent", "No such file"]);
    }
}

#[test]
fn a_loop_that_never_waits_times_out() {
    let folder = Folder::new();
    folder.write("spin.sw", format!("// max-time: 1\n// status: 124\n{SPINNER}"));
    assert_prints(&folder.stopwatch(&["test", "spin.sw", "--timeout", "0.3"]), 1, &["timed out after 0.3 s"]);
    for timeout in ["0", "nan", "soon"] {
        assert_complains(&folder.stopwatch(&["test", "spin.sw", "--timeout", timeout]), 2, &["above 0"]);
    }
}

#[test]
fn endless_output_fails_with_a_short_report() {
    let folder = Folder::new();
    folder.write("flood.sw", "// output: \"aa\"\nMain() { repeat { out 97 } }");
    let tested = folder.stopwatch(&[TEST, &["flood.sw"]].concat());
    assert_prints(&tested, 1, &["stopped after writing", "column 3"]);
    assert!(tested.output.len() < 1000);
}

#[test]
fn engines_can_be_chosen_and_a_broken_one_is_no_pass() {
    let folder = Folder::new();
    folder.write("two.sw", "// status: 2\nMain() { return 2 }");
    let test =
        |flags: &str| capture(shell(&folder, &format!("CC=false stopwatch test --timeout 300 two.sw {flags}")), b"");
    assert_prints(&test(""), 1, &["\nO0, optimised:", "linker"]);
    assert_prints(&test("--engine interpreter"), 0, &["1 passed"]);
    assert_prints(&test("--engine interpreter,optimized"), 1, &["\noptimised:"]);
}

#[test]
fn the_prelude_can_be_left_out() {
    let folder = Folder::new();
    folder.write("a.sw", "Main() { add(1, 2) } // error: unknown-name");
    assert_prints(&folder.stopwatch(&[TEST, &["a.sw", "--no-prelude"]].concat()), 0, &["1 passed"]);
}

#[test]
fn killing_the_command_ends_what_it_runs() {
    let folder = Folder::new();
    folder.write("hello.sw", HELLO);
    let cc = write_script(&folder, "slow-cc", "#!/bin/sh\necho $$ > new && mv new pid\nexec sleep 1000\n");
    let mut command = folder.command(&[TEST, &["hello.sw"]].concat());
    let mut child = command.env("CC", cc).stdout(Stdio::null()).spawn().unwrap();
    wait_until(|| folder.path().join("pid").exists());
    child.kill().unwrap();
    child.wait().unwrap();
    let pid = fs::read_to_string(folder.path().join("pid")).unwrap();
    // A process that has ended has no command line, even before it is reaped.
    wait_until(|| fs::read(format!("/proc/{}/cmdline", pid.trim())).unwrap_or_default().is_empty());
}
