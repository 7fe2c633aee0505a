//! Scopes, captures and recursion by name.

use stopwatch_frontend::Program;
use stopwatch_frontend::source::Sources;

use crate::{analyse, assert_clean, codes, findings};

#[test]
fn a_declaration_holds_for_its_whole_scope() {
    assert_eq!(findings("Main() { do { var x = 1 } x = 2 }"), ["name-collision 1:19"]);
    assert_eq!(findings("Main() { f = () { x = 1 } x = 2 }"), ["name-collision 1:19"]);
    assert_eq!(findings("Main() { f = (x) {} var x }"), ["name-collision 1:15"]);
    assert_eq!(findings("f(x) { var x } Main() {}"), ["name-collision 1:12"]);
    assert_clean("Main() { f = () { x = 1 } var x f() out x }");
    assert_clean("Main() { do { var x = 1 } f = () { x = 2 } g = () { x = 3 } }");
    assert_clean("x = 1 var y f(x, y) {} Main() { var x = 2 }");
}

#[test]
fn words_of_other_languages_are_ordinary_names() {
    assert_clean("if(c, f) { f() } def(int) { return int } import = 1 Main() { if(def(import), () { out 1 }) }");
    assert_clean(
        "Main() { else = 1 while(a, b) { out a } while(else, 2) do { out 1 } for = () {} for() repeat { break } }",
    );
}

#[test]
fn each_function_between_a_variable_and_its_use_captures_it() {
    let program =
        analyse("g = 1 Main() { a = 1 b = 2 f(p) { out b h() { out a out p out g } k() { out a } } m() { out a } }");
    let (tree, names) = (program.tree(), program.names());
    let captures = tree.functions.iter().filter(|(_, function)| !function.span.in_prelude()).map(|(id, function)| {
        let captured =
            names.captures[id].iter().map(|&variable| tree.names[names.variables[variable].name].text.as_str());
        format!("{}:{}", tree.names[function.name.unwrap()].text, captured.collect::<String>())
    });
    assert_eq!(captures.collect::<Vec<_>>(), ["h:ap", "k:a", "f:ab", "m:a", "Main:"]);
}

#[test]
fn files_share_their_globals() {
    let mut sources = Sources::new(false);
    sources.add("a.sw", b"var x Main() { f() }");
    let second = sources.add("b.sw", b"f() { x = 1 } var x");
    let program = Program::analyse(sources);
    let [collision] = program.diagnostics() else { panic!("{:?}", program.diagnostics()) };
    assert_eq!(collision.primary.span.file, second);
    assert_ne!(collision.related[0].span.file, second);
}

#[test]
fn a_mention_is_enough_for_recursion_and_each_knot_is_one_error() {
    assert_eq!(codes("f() { return () { return f } } Main() {}"), ["recursion"]);
    assert_eq!(codes("Main() { var f = (() { f() }) }"), ["recursion"]);
    assert_eq!(codes("var g f() { g() } Main() { g = () { f() } }"), ["recursion"]);
    assert_eq!(codes("a() { b() a() a() } b() { a() b() } c() { c() } Main() { a() }"), ["recursion"; 2]);
    assert_clean("f(f) { return f } a() { b() b() } b() {} Main() { f(f) a() }");
}
