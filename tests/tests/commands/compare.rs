//! `stopwatch compare`

use stopwatch_tests::{Folder, Outcome, capture};

use crate::{HELLO, SPINNER, assert_complains, assert_prints, shell, stdout, write_script};

const CAT: &str = "// input: \"own\"\nMain() { repeat { out wait in } }";

fn compare(folder: &Folder, arguments: &[&str], stdin: &str) -> Outcome {
    capture(folder.command(&[&["compare", "--timeout", "300"], arguments].concat()), stdin.as_bytes())
}

#[test]
fn engines_agree_whatever_the_comments_expect() {
    let folder = Folder::new();
    folder.write("a.sw", "// output: \"wrong\"\n// keys: 1 97\nMain() { out wait in }");
    folder.write("b.sw", "Main() { sleep 9e28 sleep 9e28 }");
    folder.write("c.sw", "// max-time: 3\nMain() { repeat { sleep 1 } }");
    let compared = compare(&folder, &["a.sw", "b.sw", "c.sw"], "");
    let report =
        "[1/3] agree a.sw\n[2/3] agree b.sw (on error[overflow] on line 1)\n[3/3] agree c.sw\n\n3 agree, 0 differ\n";
    assert_eq!((compared.status(), &*stdout(&compared)), (Some(0), report));
}

#[test]
fn a_wrong_executable_is_caught() {
    let folder = Folder::new();
    folder.write("hello.sw", HELLO);
    folder.build("Main() { out 104 out 111 sleep 2 repeat {} }", &[]);
    write_script(&folder, "wrong-cc", "#!/bin/sh\nwhile [ \"$1\" != -o ]; do shift; done\ncp program \"$2\"\n");
    let compared = capture(shell(&folder, "CC=./wrong-cc stopwatch compare --timeout 300 hello.sw"), b"");
    let parts = ["line 1, column 2", "\"hi\"", "\"ho\"", "status 70", "error[deadlock]", "2 s", "0 agree, 1 differ"];
    assert_prints(&compared, 1, &parts);
}

#[test]
fn every_side_gets_the_same_input() {
    let folder = Folder::new();
    folder.write("cat.sw", CAT);
    folder.write("keys.txt", "1 107\n");
    let against = |reference| ["cat.sw", "--reference", reference];
    assert_prints(&compare(&folder, &against("sh -c cat {}"), "piped"), 0, &["1 agree"]);
    assert_prints(&compare(&folder, &against("true {}"), "piped"), 1, &["\"piped\""]);
    assert_prints(&compare(&folder, &against("true {}"), ""), 1, &["\"own\""]);
    let keyed = [&against("true {} {options}")[..], &["--keys", "keys.txt"]].concat();
    assert_prints(&compare(&folder, &keyed, "piped"), 1, &["\"k\""]);
}

#[test]
fn a_files_name_stays_one_argument() {
    let folder = Folder::new();
    let name = "-it's \"a\" $(b) {}.sw";
    folder.write(name, HELLO);
    for reference in ["stopwatch interpret {}", "stopwatch interpret '{}'", "stopwatch interpret \"{}\""] {
        let mut command = shell(&folder, r#"stopwatch compare --timeout 300 --reference "$0" -- "$1""#);
        command.args([reference, name]);
        assert_prints(&capture(command, b""), 0, &["1 agree"]);
    }
}

#[test]
fn a_reference_differs_by_its_status_too() {
    let folder = Folder::new();
    folder.write("hello.sw", HELLO);
    let compared = compare(&folder, &["hello.sw", "--reference", "sh -c 'printf hi; echo why >&2; exit 3' {}"], "");
    assert_prints(&compared, 1, &["status differs", "status 3", "why"]);
}

#[test]
fn a_reference_gets_keys_only_if_it_takes_options() {
    let folder = Folder::new();
    folder.write("a.sw", "// keys: 1 97\n// max-time: 2\nMain() { out wait in sleep 5 }");
    let against = |rest: &str| {
        let script = format!("stopwatch compare --timeout 300 a.sw --reference 'stopwatch interpret {rest}'");
        capture(shell(&folder, &script), b"")
    };
    assert_prints(&against("{} {options}"), 0, &["1 agree"]);
    assert_prints(&against("{}"), 1, &["cannot be given a key script", "1 undecided"]);
}

#[test]
fn sides_that_do_not_finish_never_agree() {
    let folder = Folder::new();
    folder.write("spin.sw", SPINNER);
    let timed_out = ["timed out", "no side finished", "--max-time", "0 agree, 0 differ, 1 undecided"];
    assert_prints(&folder.stopwatch(&["compare", "spin.sw", "--timeout", "0.5"]), 1, &timed_out);
    let slow = ["compare", "spin.sw", "--timeout", "0.5", "--reference", "sh -c 'sleep 1000' {}"];
    assert_prints(&folder.stopwatch(&slow), 1, &timed_out);
}

#[test]
fn wrong_arguments_are_named() {
    let folder = Folder::new();
    folder.write("hello.sw", HELLO);
    folder.write("keys.txt", "2 97\n1 98\n");
    assert_complains(&compare(&folder, &["hello.sw", "--reference", "other"], ""), 2, &["needs `{}`"]);
    assert_complains(&compare(&folder, &["hello.sw", "--reference", "'other {}"], ""), 2, &["quote"]);
    assert_complains(&compare(&folder, &["hello.sw", "--keys", "absent.txt"], ""), 2, &["absent.txt"]);
    assert_complains(&compare(&folder, &["hello.sw", "--keys", "keys.txt"], ""), 2, &["keys.txt:2"]);
    assert_prints(&compare(&folder, &["hello.sw", "--reference", "./absent {}"], ""), 1, &["cannot run `./absent`"]);
}

/// Two calls that would both overflow. The engines' steps differ, and so does the call that gets there first.
const RACING_OVERFLOWS: [&str; 2] = [
    "Main() {\n sleep 99999999999999999999999999970\n parallel { //3\n add(31, 40) //4\n add(35, 1) //5\n }\n}",
    "Main() {\n sleep 99999999999999999999999999970\n parallel { //3\n add(31, 40) //4\n sleep 35 //5\n }\n}",
];

#[test]
fn any_task_that_would_overflow_may_be_named() {
    let folder = Folder::new();
    for source in RACING_OVERFLOWS {
        folder.write("race.sw", source);
        assert_prints(&compare(&folder, &["race.sw"], ""), 0, &["1 agree"]);
        for (comment, status) in [("//3", 1), ("//4", 0), ("//5", 0)] {
            folder.write("race.sw", source.replace(comment, "// error: overflow"));
            for engines in ["interpreter,O0,optimised", "optimised"] {
                let tested = folder.stopwatch(&["test", "race.sw", "--timeout", "300", "--engine", engines]);
                assert_eq!(tested.status(), Some(status), "{comment}: {}", stdout(&tested));
            }
        }
    }
}

/// A `cc` whose executables are `program` if they get `--show-time`, and otherwise do `untimed`.
fn write_two_faced_linker(folder: &Folder, untimed: &str) {
    let script = format!("#!/bin/sh\ncase \"$*\" in *--show-time*) exec ./program \"$@\" ;; esac\n{untimed}\n");
    folder.write(
        "two-faced.c",
        "#include <unistd.h>\nint main(int c, char **v) { return execv(\"./two-faced.sh\", v); }",
    );
    write_script(folder, "two-faced.sh", &script);
    write_script(folder, "wrong-cc", "#!/bin/sh\nwhile [ \"$1\" != -o ]; do shift; done\ncc two-faced.c -o \"$2\"\n");
}

#[test]
fn the_optimised_executable_runs_untimed_too() {
    let folder = Folder::new();
    folder.build(HELLO, &[]);
    folder.write("hello.sw", HELLO);
    write_two_faced_linker(&folder, "printf ho");
    for (command, count) in [("compare", "1 differ"), ("test", "1 failed")] {
        let judged = capture(shell(&folder, &format!("CC=./wrong-cc stopwatch {command} --timeout 300 hello.sw")), b"");
        assert_prints(&judged, 1, &["untimed:", "\"hi\"", "\"ho\"", count]);
    }
}

#[test]
fn an_untimed_run_may_go_on_for_ever_where_the_clock_ran_out() {
    let folder = Folder::new();
    // Its output stays in the buffer.
    folder.build("Main() { out 104 repeat { out 0.5 } }", &["-o", "endless"]);
    let source = "// output: \"h\"\nMain() { out 104 repeat { add(1e28, 1) out 0.5 } } // error: overflow";
    folder.build(source, &[]);
    write_two_faced_linker(&folder, "exec ./endless");
    for compiler in ["cc", "./wrong-cc"] {
        for (command, count) in [("compare", "1 agree"), ("test", "1 passed")] {
            let line = format!("CC={compiler} stopwatch {command} --timeout 300 program.sw");
            assert_prints(&capture(shell(&folder, &line), b""), 0, &[count]);
        }
    }
}
