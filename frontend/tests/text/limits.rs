//! Huge and deep input. Anything quadratic here would not end in a test's lifetime.

use stopwatch_frontend::diagnostic::MAX_DIAGNOSTICS;
use stopwatch_frontend::source::MAX_SOURCE_BYTES;

use crate::{analyse, assert_clean, codes};

/// Programs that nest `levels` deep, of which the body of a function is the first.
fn nested(levels: usize) -> Vec<String> {
    let wrap = |open: &str, inner: &str, close: &str| {
        format!(
            "id(x) {{ return x }} f() {{ {}{inner}{} }} Main() {{}}",
            open.repeat(levels - 1),
            close.repeat(levels - 1)
        )
    };
    vec![
        wrap("(", "1", ")"),
        wrap("do {", "", "}"),
        wrap("sleep ", "1", ""),
        wrap("id(", "1", ")"),
        wrap("", "id", "()"),
        wrap("return () {", "", "}"),
        wrap("() {", "", "}()"),
    ]
}

#[test]
fn nesting_ends_exactly_at_its_limit() {
    nested(256).iter().for_each(|source| assert_clean(source));
    for source in [257, 100_000].into_iter().flat_map(nested) {
        assert_eq!(codes(&source), ["limit"], "{}", &source[..60]);
    }
}

#[test]
fn calls_of_calls_add_to_the_depth_of_their_callee() {
    let source = format!("f(g) {{ {}g{} }} Main() {{}}", "(".repeat(200), ")()()()".repeat(200));
    assert_eq!(codes(source), ["limit"]);
}

#[test]
fn a_flood_of_any_mistake_gives_few_short_messages() {
    let floods = [
        "(",
        ")",
        "{",
        "}",
        "-",
        "1+",
        "!(",
        "\"",
        "“",
        "#\n",
        "@ ",
        "a\u{200B}",
        "if ",
        "x y z ",
        "if(a){}",
        "var x ",
        "break ",
        "f(1 ",
        "[",
        "else{",
        "9",
        "é",
        "/*",
        "int a,",
    ];
    for (flood, opening) in floods.into_iter().flat_map(|flood| [(flood, ""), (flood, "Main() { out ")]) {
        let program = analyse(format!("{opening}{}", flood.repeat(30_000)));
        assert!(!program.is_runnable(), "{opening}{flood}");
        assert!(program.diagnostics().len() <= 2 * MAX_DIAGNOSTICS, "{opening}{flood}");
        assert!(program.diagnostics().iter().all(|error| format!("{error:?}").len() < 2000), "{opening}{flood}");
    }
}

#[test]
fn a_cycle_through_fifty_thousand_functions_is_one_short_error() {
    let chain: String = (0..50_000).map(|n| format!("f{n}() {{ f{}() }}\n", (n + 1) % 50_000)).collect();
    let program = analyse(chain + "Main() {}");
    let [error] = program.diagnostics() else { panic!("{} diagnostics", program.diagnostics().len()) };
    assert!(error.message.ends_with("`f8` -> (49991 more) -> `f0`"), "{}", error.message);
}

#[test]
fn size_ends_exactly_at_its_limit() {
    let of_size = |bytes: usize| format!("Main() {{}} /*{}*/", " ".repeat(bytes - "Main() {} /**/".len()));
    assert_clean(&of_size(MAX_SOURCE_BYTES));
    assert_eq!(codes(of_size(MAX_SOURCE_BYTES + 1)), ["limit"]);
}
