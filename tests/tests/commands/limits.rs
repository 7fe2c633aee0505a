//! Each limit refuses what is over it, briefly and within a cap on memory, and every engine runs what is under it.

use stopwatch_tests::{Engine, Folder, Outcome, capture};

use crate::shell;

const SOURCE_BYTES: usize = 16 << 20;
const NESTING: usize = 256;
const CALL_DEPTH: usize = 10_000;

/// With 4 GiB of address space, and a stack far smaller than is usual.
fn run_capped(engine: Engine, source: &str) -> Outcome {
    let folder = Folder::new();
    folder.write("big.sw", source);
    let mut command = shell(&folder, r#"ulimit -v 4194304 && ulimit -s 512 && exec stopwatch "$@" big.sw"#);
    command.arg("sh").args(engine.arguments());
    capture(command, b"")
}

#[track_caller]
fn assert_refused(code: &str, source: &str) {
    for engine in Engine::ALL {
        let outcome = run_capped(engine, source);
        let start: String = outcome.stderr.chars().take(2000).collect();
        let codes: Vec<_> = outcome.errors.iter().map(|error| error.code.as_str()).collect();
        assert_eq!((outcome.status(), &*codes), (Some(1), &[code][..]), "{engine} {}: {start}", outcome.ending);
        assert!(outcome.stderr.len() < 2000, "{engine} says too much: {start}");
    }
}

/// Every program here writes one `a`.
#[track_caller]
fn assert_runs(source: &str) {
    for engine in Engine::ALL {
        let outcome = run_capped(engine, source);
        assert_eq!(
            (outcome.status(), &*outcome.output),
            (Some(0), &b"a"[..]),
            "{engine} {}: {}",
            outcome.ending,
            outcome.stderr
        );
    }
}

/// One program for each way to nest.
fn nested(depth: usize) -> Vec<String> {
    let nest = |open: &str, core: &str, close: &str| format!("{}{core}{}", open.repeat(depth), close.repeat(depth));
    let main = |body: String| format!("id(x) {{ return x }} Main() {{ {body} }}");
    let bodies = [
        format!("out {}", nest("(", "97", ")")),
        format!("out {}", nest("sleep ", "97", "")),
        format!("out {}", nest("id(", "97", ")")),
        format!("out id{}(97)", "(id)".repeat(depth)),
        nest("do {", "out 97", "}"),
        nest("parallel { sleep 1 ", "out 97", "}"),
        nest("repeat {", "out 97", " break }"),
    ];
    bodies.map(main).into()
}

/// `f0` is `leaf`, and each later function is `body` with `PREVIOUS` for the one before it.
fn tower(height: usize, parameters: &str, leaf: &str, body: &str) -> String {
    let level = |n: usize| format!("f{n}({parameters}) {{ {} }}\n", body.replace("PREVIOUS", &format!("f{}", n - 1)));
    format!("f0({parameters}) {{ {leaf} }}\n{}", (1..=height).map(level).collect::<String>())
}

fn chain_of_calls(length: usize, leaf: &str) -> String {
    tower(length, "", leaf, "PREVIOUS()") + &format!("Main() {{ f{length}() }}")
}

/// 2^doublings tasks sleep at once, each after `prologue`, which may declare what `epilogue` uses.
fn tasks(doublings: usize, prologue: &str, epilogue: &str) -> String {
    tower(doublings, "", &format!("{prologue} sleep 1 {epilogue}"), "parallel { PREVIOUS() PREVIOUS() }")
        + &format!("Main() {{ f{doublings}() out 97 }}")
}

/// Each level passes on two closures of new types, so `f0` has 2^doublings copies.
fn copies(doublings: usize) -> String {
    tower(doublings, "g", "return g", "PREVIOUS(() { return g }) PREVIOUS(() { return g })")
        + &format!("Main() {{ f{doublings}(1) out 97 }}")
}

fn padded(bytes: usize) -> String {
    let program = "Main() { out 97 } //";
    program.to_owned() + &"x".repeat(bytes - program.len())
}

#[test]
fn source_over_16_mib() {
    assert_refused("limit", &padded(SOURCE_BYTES + 1));
}

#[test]
fn source_of_16_mib() {
    assert_runs(&padded(SOURCE_BYTES));
}

#[test]
fn nesting_over_the_limit() {
    for source in [NESTING + 1, 500_000].into_iter().flat_map(nested) {
        assert_refused("limit", &source);
    }
}

#[test]
fn nesting_just_under_the_limit() {
    // `Main`, its block and the `out` nest too.
    nested(NESTING - 4).iter().for_each(|source| assert_runs(source));
}

#[test]
fn calls_too_deep() {
    assert_refused("limit", &chain_of_calls(CALL_DEPTH + 1, "out 97"));
    assert_refused("limit", &chain_of_calls(50_000, "out 97"));
}

#[test]
fn calls_just_under_the_limit() {
    assert_runs(&chain_of_calls(CALL_DEPTH - 3, "out 97"));
    assert_runs(&chain_of_calls(CALL_DEPTH - 3, "out sleep 97"));
}

#[test]
fn too_many_tasks() {
    assert_refused("limit", &tasks(21, "", ""));
    assert_refused("limit", &tasks(40, "", ""));
    let combinators = format!("{}() {{ sleep 1 }}{}", "both(".repeat(40), ")".repeat(40));
    assert_refused(
        "limit",
        &format!("both(f) {{ return () {{ parallel {{ f() f() }} }} }} Main() {{ {combinators}() }}"),
    );
}

#[test]
fn tasks_just_under_the_limit() {
    assert_runs(&tasks(20, "", ""));
}

#[test]
fn too_many_copies() {
    assert_refused("limit", &copies(18));
    assert_refused("limit", &copies(40));
}

#[test]
fn copies_just_under_the_limit() {
    assert_runs(&copies(16));
}

#[test]
fn too_many_variables() {
    let each = |line: &str| (0..4096).map(|n| line.replace('#', &n.to_string())).collect::<String>();
    assert_refused("limit", &tasks(16, &each("v# = wait in "), &each("out v# ")));
}

#[cfg(feature = "heavy")]
#[test]
fn variables_just_under_the_limit() {
    let each = |line: &str| (0..1020).map(|n| line.replace('#', &n.to_string())).collect::<String>();
    assert_runs(&(tasks(16, &each("v# = time w "), &each("sleep v# ")) + "w = watch"));
}

#[test]
fn an_enormous_exponent_is_a_syntax_error() {
    assert_refused("syntax", "Main() { sleep 1e999999999999 }");
    assert_refused("syntax", &format!("Main() {{ sleep {} }}", "9".repeat(5_000_000)));
}

#[test]
fn forty_functions_that_each_call_the_one_before_twice() {
    assert_runs(&(tower(40, "", "out wait in", "PREVIOUS() PREVIOUS()") + "Main() { out 97 f40() }"));
}
