//! `use "file.sw"`, among real files, links and commands.

use std::fs;
use std::os::unix::fs::symlink;

use stopwatch_tests::{Folder, capture};

use crate::{assert_complains, assert_prints, shell, stdout};

const MAIN: &str = "// output: \"hi\"\nuse \"lib/helper.sw\"\nMain() { greet() }\n";
const HELPER: &str = "greet() { write(\"hi\") }\n";

fn project() -> Folder {
    let folder = Folder::new();
    folder.write("src/main.sw", MAIN);
    folder.write("src/lib/helper.sw", HELPER);
    folder
}

#[test]
fn a_path_starts_from_the_real_folder_of_its_file() {
    let folder = project();
    symlink("src/main.sw", folder.path().join("link.sw")).unwrap();
    for script in
        ["stopwatch interpret src/main.sw", "stopwatch run link.sw", "cd src; cat main.sw | stopwatch run /dev/stdin"]
    {
        assert_eq!(stdout(&capture(shell(&folder, script), b"")), "hi", "{script}");
    }
}

#[test]
fn a_file_is_taken_once_by_any_link_and_even_if_it_is_named_too() {
    let folder = Folder::new();
    let once = folder.write("once.sw", "var A = out 'a'");
    symlink("once.sw", folder.path().join("soft.sw")).unwrap();
    fs::hard_link(once, folder.path().join("hard.sw")).unwrap();
    folder.write("main.sw", "B = out 'b' use \"soft.sw\" use \"hard.sw\" Main() {}");
    folder.write("last.sw", "C = out 'c'");
    assert_eq!(stdout(&folder.stopwatch(&["interpret", "main.sw", "last.sw", "once.sw"])), "abc");
}

#[test]
fn what_cannot_be_used_is_refused_at_its_line_with_the_cause() {
    let folder = Folder::new();
    folder.write("folder.sw/inner.sw", "");
    symlink("loop.sw", folder.path().join("loop.sw")).unwrap();
    assert!(shell(&folder, "mkfifo pipe.sw").status().unwrap().success());
    for (path, cause) in [
        ("folder.sw", "not a plain file"),
        ("pipe.sw", "not a plain file"),
        ("loop.sw", "symbolic links"),
        ("a\\0.sw", "cannot be read"),
        ("folder.sw/none.sw", "nothing is at `folder.sw/none.sw`"),
    ] {
        folder.write("main.sw", format!("Main() {{ helper() }}\nuse \"{path}\""));
        let outcome = folder.stopwatch(&["check", "main.sw"]);
        assert_complains(&outcome, 1, &["error[syntax]: cannot use", "main.sw:2:5", cause]);
        assert_eq!(outcome.errors.len(), 1, "{}", outcome.stderr);
    }
}

#[test]
fn errors_and_faults_name_the_used_file() {
    let folder = project();
    folder.write("src/lib/helper.sw", "\ngreet() { div(1, 0) }");
    assert_complains(&folder.stopwatch(&["run", "src/main.sw"]), 70, &["src/lib/helper.sw:2:11"]);
    folder.write("src/lib/helper.sw", b"greet() { write(\"\xE9\") }");
    assert_complains(&folder.stopwatch(&["check", "src/main.sw"]), 1, &["not UTF-8", "src/lib/helper.sw:1:18"]);
}

#[test]
fn a_long_chain_is_followed_and_the_limit_on_size_is_for_all_files() {
    let folder = Folder::new();
    for number in 0..3000 {
        folder.write(format!("d/{number}.sw"), format!("use \"../d/{}.sw\"", number + 1));
    }
    folder.write("d/3000.sw", "Main() { return 3 }");
    assert_eq!(folder.stopwatch(&["interpret", "d/0.sw"]).status(), Some(3));
    folder.write("d/3000.sw", " ".repeat(16 << 20));
    assert_complains(&folder.stopwatch(&["check", "d/0.sw"]), 1, &["error[limit]", "d/3000.sw"]);
}

#[test]
fn no_output_replaces_a_used_file() {
    let folder = project();
    let helper = folder.path().join("src/lib/helper.sw");
    fs::hard_link(&helper, folder.path().join("other.svg")).unwrap();
    for command in [
        "build -o other.svg",
        "build --emit plain -o other.svg",
        "timeline -o other.svg",
        "timeline -o new.svg --record other.svg",
        "run --record other.svg",
        "interpret --record other.svg",
    ] {
        let arguments: Vec<_> = command.split(' ').chain(["src/main.sw"]).collect();
        assert_complains(&folder.stopwatch(&arguments), 2, &["would overwrite the source file `src/lib/helper.sw`"]);
        assert_eq!(fs::read_to_string(&helper).unwrap(), HELPER);
    }
}

#[test]
fn a_folder_is_tested_without_the_parts_of_its_programs() {
    let folder = project();
    assert_prints(&folder.stopwatch(&["test", "src"]), 0, &["1 passed, 0 failed"]);
    assert_prints(&folder.stopwatch(&["compare", "src"]), 0, &["1 agree, 0 differ"]);
    assert_prints(&folder.stopwatch(&["test", "src", "src/lib/helper.sw"]), 1, &["no-main", "1 passed, 1 failed"]);

    folder.write("src/unused.sw", HELPER);
    folder.write("src/wrapper.sw", "// output: \"hi\"\nuse \"main.sw\"");
    let outcome = folder.stopwatch(&["test", "src", "--engine", "interpreter"]);
    assert_prints(&outcome, 1, &["FAILED src/unused.sw", "ok src/main.sw", "2 passed, 1 failed"]);
}
