//! What the commands say of `use instant`, and the messages that lead to it.

use stopwatch_tests::{Engine, Folder, Setup, run};

use crate::assert_complains;

#[test]
fn a_clock_that_runs_out_in_the_prelude_suggests_it() {
    for (statement, is_suggested) in [
        ("times(20, (i) { add(9e27, i) })", true),
        ("println(mul(1e14, 9e14))", true),
        ("sleep 9e28 sleep 9e28", false),
        ("sleep 9e28 timeout(9e28, () { repeat {} }, 0)", false),
    ] {
        for engine in Engine::ALL {
            let outcome = run(engine, format!("Main() {{ {statement} }}"), &Setup::default());
            assert_complains(&outcome, 70, &["error[overflow]"]);
            assert_eq!(outcome.stderr.contains("`use instant`"), is_suggested, "{engine}: {}", outcome.stderr);
        }
    }
}

#[test]
fn its_own_faults_speak_of_results_and_channels() {
    for (statement, words) in [
        ("add(9e28, 9e28)", "the result of this call is 1e29 or more"),
        ("c = channel(1) send(c, 1) send(c, 2)", "this task waits for a channel"),
    ] {
        for engine in Engine::ALL {
            let outcome = run(engine, format!("use instant Main() {{ {statement} }}"), &Setup::default());
            assert_complains(&outcome, 70, &[words]);
            assert!(!outcome.stderr.contains("help: with `use instant`"), "{}", outcome.stderr);
        }
    }
}

#[test]
fn literal_changes_nothing_and_says_so() {
    let folder = Folder::new();
    folder.write("a.sw", "use instant Main() { return mod(mul(1e14, 1e14), 7) }");
    for engine in Engine::ALL {
        let outcome = folder.stopwatch(&[engine.arguments(), &["a.sw", "--literal", "--show-time"]].concat());
        assert_complains(&outcome, 4, &["note: --literal changes nothing"]);
        assert_eq!(outcome.clock, "0".parse().ok());
    }
}

#[test]
fn it_has_no_plain_form_and_only_a_named_file_can_ask_for_it() {
    let folder = Folder::new();
    folder.write("a.sw", "use \"b.sw\" Main() {}");
    folder.write("b.sw", "\nuse instant");
    assert_complains(&folder.stopwatch(&["check", "a.sw"]), 1, &["error[syntax]: only a used file", "b.sw:2:1"]);
    assert_eq!(folder.stopwatch(&["check", "a.sw", "b.sw"]).status(), Some(0));
    let outcome = folder.stopwatch(&["build", "a.sw", "b.sw", "--emit", "plain"]);
    assert_complains(&outcome, 1, &["error[syntax]", "no plain form", "b.sw:2:1"]);
}
