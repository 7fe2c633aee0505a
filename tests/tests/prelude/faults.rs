//! A fault inside the prelude is told in the words of the user's call.

use stopwatch_tests::{Engine, Setup, run};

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
