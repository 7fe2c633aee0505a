//! The way back to plain Stopwatch: `--strict`, `--emit plain` and `{plain}`.

use stopwatch_tests::{Folder, stopwatch_path};

use crate::{assert_complains, assert_prints, stdout};

fn export(source: &str) -> String {
    let folder = Folder::new();
    folder.write("a.sw", source);
    let outcome = folder.stopwatch(&["build", "a.sw", "--emit", "plain"]);
    assert_eq!(outcome.status(), Some(0), "{}", outcome.stderr);
    assert_eq!(folder.names(), ["a.sw"]);
    stdout(&outcome)
}

#[test]
fn strict_refuses_each_extension_in_every_command() {
    let folder = Folder::new();
    folder.write("b.sw", "");
    for (source, what) in [
        ("Main() { out 'a' }", "character literals"),
        ("Main() { write(\"a\") }", "texts"),
        ("use \"b.sw\" Main() {}", "`use`"),
        ("use instant Main() {}", "`use instant`"),
    ] {
        folder.write("a.sw", source);
        let message = format!("error[syntax]: plain Stopwatch has no {what}");
        for command in ["check", "build", "run", "interpret", "timeline -o a.svg", "fmt"] {
            let arguments: Vec<_> = command.split(' ').chain(["a.sw", "--strict"]).collect();
            assert_complains(&folder.stopwatch(&arguments), 1, &[&message]);
        }
        assert_prints(&folder.stopwatch(&["test", "a.sw", "--strict"]), 1, &[&message]);
        assert_prints(&folder.stopwatch(&["compare", "a.sw", "--strict"]), 0, &["on error[syntax]"]);
    }
}

#[test]
fn a_text_needs_no_prelude() {
    let folder = Folder::new();
    folder.write("a.sw", "// output: \"hi\"\nMain() { \"hi\"((code) { out code }) }");
    assert_prints(&folder.stopwatch(&["test", "a.sw", "--no-prelude"]), 0, &["1 passed"]);
}

#[test]
fn an_export_has_only_what_the_first_description_of_the_language_shows() {
    let source = r#"
        var größe = 0x10 // a comment
        Main() { var visit = 2.5e-3; (() { out 'a' })(); write("hi") write("hi") _not(1e3) return; }
        _not(größe) { return not(größe) }"#;
    let expected = "\
text(visit2) {
  visit2(104) visit2(105)
}

var grE
not2(a) {
  forsplits (watch, a) {
    return 0
  }
  return 1
}

write(list) {
  list((code) {
    out code
  })
}

Main() {
  var visit
  visit = 0.0025
  do {
    () {
      out 97
    }()
  }
  write(text)
  write(text)
  not(1000)
  return 0
}

not(grE2) {
  return not2(grE2)
}

grE = 16
";
    assert_eq!(export(source), expected);
}

#[test]
fn no_name_of_the_program_changes_the_exported_prelude() {
    let folder = Folder::new();
    let source =
        "var sum var advance = 1 lt() { return 9 } text = 2 Main() { sum = add(lt(), min(text, 3)) return sum }";
    folder.write("plain.sw", export(source));
    assert_eq!(folder.stopwatch(&["interpret", "plain.sw", "--strict", "--no-prelude"]).status(), Some(11));
}

#[test]
fn an_export_that_would_pass_a_limit_is_refused_and_writes_nothing() {
    let folder = Folder::new();
    folder.write("a.sw", format!("Main() {{ write(\"{}\") }}", "x".repeat(2 << 20)));
    assert_eq!(folder.stopwatch(&["run", "a.sw"]).output.len(), 2 << 20);
    assert_complains(
        &folder.stopwatch(&["build", "a.sw", "--emit", "plain", "-o", "b"]),
        1,
        &["error[limit]", "16 MiB"],
    );
    assert_eq!(folder.names(), ["a.sw"]);
}

#[test]
fn a_reference_can_be_given_the_export() {
    let folder = Folder::new();
    folder.write("a.sw", "use \"b.sw\" Main() { write(SUM) println(add(1, 2)) }");
    folder.write("b.sw", "SUM = \"sum: \"");
    let reference = |file| format!("'{}' interpret --strict --no-prelude {file}", stopwatch_path().display());
    assert_prints(&folder.stopwatch(&["compare", ".", "--reference", &reference("{plain}")]), 0, &["1 agree"]);
    assert_prints(&folder.stopwatch(&["compare", ".", "--reference", &reference("{}")]), 1, &["1 differ"]);

    folder.write("b.sw", "SUM = unknown");
    let outcome = folder.stopwatch(&["compare", ".", "--reference", &reference("{plain}")]);
    assert_prints(&outcome, 1, &["UNDECIDED", "cannot be written as plain Stopwatch", "unknown-name"]);
}
