//! How errors and warnings are written.

use std::fs;

use serde_json::{Value, json};
use stopwatch_frontend::diagnostic::Code;
use stopwatch_tests::{Folder, capture, repository, stopwatch};

/// Each program in the folder, beside what `check` says of it. `INSTA_UPDATE=always` rewrites the snapshots.
fn assert_snapshots(topic: &str) {
    let folder = repository().join("tests/diagnostics").join(topic);
    let paths = fs::read_dir(&folder).unwrap().map(|entry| entry.unwrap().path());
    let programs: Vec<_> = paths.filter(|path| path.extension().is_some_and(|extension| extension == "sw")).collect();
    assert!(!programs.is_empty());
    for program in programs {
        let mut command = stopwatch();
        command.current_dir(&folder).arg("check").arg(program.file_name().unwrap());
        let outcome = capture(command, b"");
        assert!(!outcome.stderr.is_empty(), "{} has no diagnostic", program.display());
        assert_eq!(outcome.status(), Some(i32::from(outcome.stderr.contains("error["))), "{}", outcome.stderr);
        insta::with_settings!({
            snapshot_path => &folder, prepend_module_to_snapshot => false, omit_expression => true
        }, {
            insta::assert_snapshot!(program.file_stem().unwrap().to_str().unwrap(), outcome.stderr);
        });
    }
}

#[test]
fn newcomers() {
    assert_snapshots("newcomers");
}

#[test]
fn syntax() {
    assert_snapshots("syntax");
}

#[test]
fn names() {
    assert_snapshots("names");
}

#[test]
fn flow() {
    assert_snapshots("flow");
}

#[test]
fn warnings() {
    assert_snapshots("warnings");
}

#[test]
fn extensions() {
    assert_snapshots("extensions");
}

#[test]
fn json_has_the_places_and_the_fix() {
    let folder = Folder::new();
    folder.write("é b.sw", "Main() {\r\n  repeat { /* 😀 */ key = wait in }\r\n}");
    let outcome = folder.stopwatch(&["check", "é b.sw", "--message-format", "json"]);
    let expected = json!({
        "severity": "warning",
        "code": "assigned-twice",
        "message": "`key` is assigned on every turn",
        "file": "é b.sw", "line": 2, "column": 20, "end_line": 2, "end_column": 23,
        "label": "the second turn stops the program here",
        "related": [{
            "file": "é b.sw", "line": 2, "column": 3, "end_line": 2, "end_column": 9,
            "label": "all turns of this loop share the one variable",
        }],
        "help": "write `var key = ...` to make a new variable on each turn",
        "fix": { "file": "é b.sw", "line": 2, "column": 20, "end_line": 2, "end_column": 20, "replacement": "var " },
    });
    assert_eq!(serde_json::from_str::<Value>(&outcome.stderr).unwrap(), expected);
    assert_eq!(outcome.status(), Some(0));
    assert_eq!(folder.stopwatch(&["check", "é b.sw", "--deny-warnings"]).status(), Some(1));
}

#[test]
fn a_place_in_another_file_is_shown_with_its_name() {
    let folder = Folder::new();
    folder.write("a.sw", "var x\nMain() {}");
    folder.write("b.sw", "\nvar x");
    let stderr = folder.stopwatch(&["check", "a.sw", "b.sw"]).stderr;
    assert!(stderr.contains("--> b.sw:2:5") && stderr.contains("::: a.sw:1:5"), "{stderr}");
}

#[test]
fn a_prelude_name_without_the_prelude_names_the_flag() {
    let folder = Folder::new();
    folder.write("a.sw", "Main() { add(1, 2) }");
    assert!(folder.stopwatch(&["check", "a.sw", "--no-prelude"]).stderr.contains("`--no-prelude` leaves"));
}

#[test]
fn a_megabyte_line_of_errors_gives_a_short_report() {
    let folder = Folder::new();
    folder.write("a.sw", format!("Main() {{ /*{}*/ {} }}", "é".repeat(500_000), "out 1s ".repeat(10_000)));
    let stderr = folder.stopwatch(&["check", "a.sw"]).stderr;
    assert!(stderr.contains("a.sw:1:500019") && stderr.contains("only the first 50 errors"), "{stderr}");
    assert!(stderr.len() < 30_000, "{}", stderr.len());
}

#[test]
fn colour_comes_only_when_it_is_wanted() {
    let folder = Folder::new();
    folder.write("a.sw", "Main() { out x } // \x1B[31m");
    let has_colour = |variables: &[&str]| {
        let mut command = folder.command(&["check", "a.sw"]);
        command.env_remove("NO_COLOR").envs(variables.iter().map(|name| (name, "1")));
        capture(command, b"").stderr.contains('\x1B')
    };
    assert!(has_colour(&["CLICOLOR_FORCE"]));
    assert!(!has_colour(&["CLICOLOR_FORCE", "NO_COLOR"]));
    assert!(!has_colour(&[]));
}

/// The programs suite holds each `// error:` to its word, but knows nothing of warnings.
#[test]
fn the_manual_has_an_example_of_each_code() {
    let page = fs::read_to_string(repository().join("docs/errors.md")).unwrap();
    for code in Code::ALL.iter().map(|code| code.as_str()) {
        let section = page.split("\n### ").find(|section| section.lines().next() == Some(code)).expect(code);
        let example = section.split("```").find_map(|block| block.strip_prefix("stopwatch\n")).expect(code);
        if !example.contains(&format!("// error: {code}\n")) {
            let folder = Folder::new();
            folder.write("example.sw", example);
            assert!(
                folder.stopwatch(&["check", "example.sw"]).stderr.starts_with(&format!("warning[{code}]")),
                "{code}"
            );
        }
    }
}
