//! A fault inside the prelude is told in the words of the user's call.

use std::process::Command;

use stopwatch_tests::{Engine, Folder, Input, Setup, capture, run};

/// Every engine must stop with a fault whose first line is `heading`.
#[track_caller]
fn assert_fault(body: &str, heading: &str) {
    for engine in Engine::ALL {
        let outcome = run(engine, format!("Main() {{ {body} }}"), &Setup::default());
        assert_eq!(outcome.status(), Some(70), "on {engine}: {}", outcome.stderr);
        assert!(outcome.stderr.lines().any(|line| line == heading), "on {engine}: {}", outcome.stderr);
    }
}

#[test]
fn a_division_by_zero_says_so() {
    assert_fault("div(1, 0)", "error[unassigned]: division by zero");
}

#[test]
fn an_index_beyond_the_end_says_so() {
    assert_fault("nth(cons(1, nil), 1)", "error[unassigned]: the index is beyond the end of the list");
    assert_fault("array(2)(2)", "error[unassigned]: the index is beyond the end of the array");
}

#[test]
fn a_wrong_kind_names_no_operator_of_the_prelude() {
    assert_fault("c = cell(0) add(c, 1)", "error[type]: this call is given a function where it needs a number");
    assert_fault("get(cell(0)) get(1)", "error[type]: this call is given a number where it needs a function");
}

#[test]
fn a_users_variable_keeps_the_plain_message_whatever_its_name() {
    assert_fault(
        "var result_of_division_by_zero out result_of_division_by_zero",
        "error[unassigned]: `result_of_division_by_zero` is read before it has a value",
    );
}

#[test]
fn each_number_names_what_it_cannot_read() {
    let causes: [(&[u8], &str); 8] = [
        (b"-5", "a negative number"),
        (b"1e3", "a word or an exponent"),
        (b"seven", "a word or an exponent"),
        (b"1.2.3", "a second point"),
        (b"+ 1", "with no digits"),
        (b"0.1234567891", "more than nine decimal places"),
        (b"1/2", "no part of a number"),
        (b"\xff", "not UTF-8"),
    ];
    let folder = Folder::new();
    let source = "Main() { each_number((n) { out n }) }";
    let [optimised, unoptimised] = [("a", "-O2"), ("b", "-O0")].map(|(name, level)| {
        folder.build(source, &[level, "-o", name]);
        folder.path().join(name)
    });
    for (word, cause) in causes {
        let commands =
            [folder.command(&["interpret", "program.sw"]), Command::new(&optimised), Command::new(&unoptimised)];
        for command in commands {
            let outcome = capture(command, &[b"97 ", word].concat());
            assert_eq!((outcome.status(), &outcome.output[..]), (Some(70), &b"a"[..]), "{}", outcome.stderr);
            assert!(outcome.stderr.lines().next().is_some_and(|line| line.contains(cause)), "{}", outcome.stderr);
        }
    }
}

#[test]
fn a_read_past_the_end_of_the_input_is_noted_only_inside_the_prelude() {
    let setup = Setup { input: Input::Bytes("1 2".into()), max_time: None };
    for engine in Engine::ALL {
        let outcome = run(engine, "Main() {\n print(read_number()) print(read_number())\n read_number() }", &setup);
        assert_eq!((outcome.status(), &outcome.output[..]), (Some(0), &b"12"[..]), "on {engine}");
        assert!(outcome.stderr.starts_with("note: the input ended during this call"), "{}", outcome.stderr);
        assert!(outcome.stderr.contains("program.sw:3:2"), "on {engine}: {}", outcome.stderr);

        let outcome = run(engine, "Main() { times(9, (i) { out wait in }) }", &setup);
        assert_eq!((outcome.status(), outcome.stderr.as_str()), (Some(0), ""), "on {engine}");
    }
}
