//! Broken programs: one error for each mistake, and fixes that mend it.

use fastrand::Rng;
use stopwatch_frontend::Program;
use stopwatch_frontend::ir::Lines;
use stopwatch_frontend::source::Sources;

use crate::{analyse, assert_clean, findings};

/// Each is one mistake, and the statement that its fix gives.
const FIXES: &[(&str, &str)] = &[
    ("out n + 2 * n", "out add(n, mul(2, n))"),
    ("out n - 1 - 2", "out sub(sub(n, 1), 2)"),
    ("out n < 1 || n >= 2", "out or(lt(n, 1), ge(n, 2))"),
    ("sleep 250ms", "sleep 0.25"),
    ("sleep 2min", "sleep 120"),
    ("sleep 1_000", "sleep 1000"),
    ("write('ab')", "write(\"ab\")"),
    ("out ‘é’", "out 'é'"),
    ("slep n", "sleep n"),
    ("out N", "out n"),
    ("prnitln(n)", "println(n)"),
    ("paralel { out n }", "parallel { out n }"),
    ("sle\u{AD}ep n", "sleep n"),
    ("w = watch()", "w = watch"),
    ("m := n", "m = n"),
    ("add(n n)", "add(n, n)"),
    ("add(n, n,)", "add(n, n)"),
    ("add(n，n)", "add(n,n)"),
    ("# note", "// note"),
    ("read_number", "read_number()"),
    ("repeat { c = wait in }", "repeat { var c = wait in }"),
];

fn in_main(statements: &str) -> String {
    format!("Main() {{\nn = 1\n{statements}\n}}")
}

#[test]
fn each_fix_gives_a_clean_program() {
    for &(broken, mended) in FIXES {
        let mut source = in_main(broken);
        let program = analyse(&source);
        let [diagnostic] = program.diagnostics() else { panic!("{broken}: {:#?}", program.diagnostics()) };
        let fix = diagnostic.fix.as_ref().expect(broken);
        source.replace_range(fix.span.range(), &fix.replacement);
        assert_eq!(source, in_main(mended));
        assert_clean(&source);
    }
}

#[test]
fn any_two_mistakes_are_reported_once_each() {
    let mistakes = [
        "out n + 1",
        "out -1",
        "sleep 5s",
        "out 'hi'",
        "if n { out n }",
        "while (n < 3) { break }",
        "n++",
        "out missing",
        "break",
        "add(n, (n)",
        "out n)",
        "var 5",
        "repeat 3 { break }",
        "forsplits (n) { break }",
        "out [1, 2]",
        "n.stop()",
        "wait 1",
        "f = (1) {}",
        "out $n",
        "for x in xs { out x }",
    ];
    for (first, second) in mistakes.iter().flat_map(|first| mistakes.iter().map(move |second| (first, second))) {
        // An unknown name is reported once, and an open bracket pairs with a stray one.
        if first == second && first.contains("missing") || (*first, *second) == ("add(n, (n)", "out n)") {
            continue;
        }
        let found = findings(in_main(&format!("{first}\nout n\n{second}")));
        let lines: Vec<_> = found.iter().filter_map(|finding| finding.split([' ', ':']).nth(1)).collect();
        assert_eq!(lines, ["3", "5"], "{first} / {second}: {found:?}");
    }
}

#[test]
fn a_missing_brace_is_found_by_indentation() {
    assert_eq!(findings("f() {\n  do {\n    out 1\n}\ng() {}\nMain() {\n  f()\n  g()\n}"), ["syntax 2:6"]);
    assert_eq!(findings("f() {\n  out 1\n\nMain() {\n  f()\n}"), ["syntax 1:5"]);
    assert_eq!(findings("Main() { do { do { out 1"), ["syntax 1:18"]);
}

#[test]
fn random_edits_give_sound_diagnostics() {
    let words: Vec<_> =
        "var x = y f ( ( ) ) { { } } , ; \n \n 1 .5 5s watch start out time wait in do parallel repeat \
        forsplits break return if else def int import : + - ! [ ] . ' \" “ # /* */ // \u{200B} （ 😀 \r Main"
            .split(' ')
            .collect();
    let program = "var y \n f ( x ) { \n repeat { parallel { do { sleep x break } y = wait in } } \n \
        return ( ) { out x } \n } \n \
        Main ( ) { \n w = watch forsplits ( w , 2 ) { split w f ( 1 ) ( ) } \n }";
    let mut refused = 0;
    for seed in 0..2000 {
        let mut rng = Rng::with_seed(seed);
        let mut pieces: Vec<_> = program.split(' ').collect();
        for _ in 0..rng.u32(1..12) {
            let at = rng.usize(..pieces.len());
            pieces.splice(at..at + rng.usize(..2), rng.choice(&words).copied().filter(|_| rng.bool()));
        }
        let source = pieces.join(if seed % 8 == 0 { "" } else { " " });
        let mut sources = Sources::new(false);
        sources.add("test.sw", source.as_bytes());
        let program = Program::analyse(sources);
        refused += usize::from(!program.is_runnable());
        assert_eq!(program.lower(Lines::Marked).is_some(), program.is_runnable(), "{source}");
        for diagnostic in program.diagnostics() {
            let labels = diagnostic.related.iter().chain([&diagnostic.primary]).map(|label| label.span);
            let mut spans = labels.chain(diagnostic.fix.as_ref().map(|fix| fix.span));
            assert!(spans.all(|span| source.get(span.range()).is_some()), "{diagnostic:?} in {source}");
            assert!(!diagnostic.help.is_empty(), "{diagnostic:?} in {source}");
        }
    }
    assert!((1000..2000).contains(&refused), "{refused}");
}
