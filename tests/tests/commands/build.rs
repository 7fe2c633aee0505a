//! `stopwatch build`: its outputs, and all that can go wrong with files and the linker.

use std::fs::{self, Permissions};
use std::os::unix::fs::{FileTypeExt, PermissionsExt, symlink};
use std::process::Command;

use stopwatch_tests::{Folder, Outcome, capture};

use crate::{HELLO, assert_complains, assert_prints, shell, stdout, write_script};

fn with_hello() -> Folder {
    let folder = Folder::new();
    folder.write("hello.sw", HELLO);
    folder
}

fn output_of(folder: &Folder, executable: &str) -> String {
    stdout(&capture(Command::new(folder.path().join(executable)), b""))
}

fn build_with_cc(folder: &Folder, cc: &str) -> Outcome {
    let mut command = folder.command(&["build", "hello.sw"]);
    command.env("CC", cc);
    capture(command, b"")
}

#[test]
fn several_files_become_the_first_stem_in_the_current_folder() {
    let folder = Folder::new();
    folder.write("src/mon café.sw", "Main() { out letter }");
    folder.write("src/letter.sw", "letter = 97");
    let built = folder.stopwatch(&["build", "src/mon café.sw", "src/letter.sw"]);
    assert_eq!((built.status(), &*built.output, &*built.stderr), (Some(0), &b""[..], ""));
    assert_eq!(folder.names(), ["mon café", "src"]);
    assert_eq!(output_of(&folder, "mon café"), "a");
}

#[test]
fn building_twice_gives_the_same_bytes() {
    let folder = with_hello();
    let [one, two] = ["one", "two"].map(|name| {
        assert_prints(&folder.stopwatch(&["build", "hello.sw", "-o", name]), 0, &[]);
        fs::read(folder.path().join(name)).unwrap()
    });
    assert!(one == two);
}

#[test]
fn text_forms_go_to_standard_output_or_to_out() {
    let folder = with_hello();
    let texts = ["ir", "clif", "asm"].map(|form| {
        let emitted = folder.stopwatch(&["build", "hello.sw", "-O0", "--emit", form]);
        assert_prints(&emitted, 0, &["Main"]);
        emitted.output
    });
    assert!(texts[0] != texts[1] && texts[1] != texts[2]);
    assert_eq!(folder.names(), ["hello.sw"]);

    assert_eq!(folder.stopwatch(&["build", "hello.sw", "-O0", "--emit", "ir", "-o", "text"]).output, b"");
    assert_eq!(fs::read(folder.path().join("text")).unwrap(), texts[0]);
}

#[test]
fn an_object_file_needs_no_linker() {
    let folder = with_hello();
    assert_prints(&capture(shell(&folder, "CC=false stopwatch build hello.sw --emit obj"), b""), 0, &[]);
    assert!(fs::read(folder.path().join("hello.o")).unwrap().starts_with(b"\x7fELF"));
}

#[test]
fn the_names_that_passes_had_in_a_release_are_accepted() {
    let folder = with_hello();
    for flag in ["--disable-pass", "--print-after"] {
        let built = folder.stopwatch(&["build", "hello.sw", flag, "narrow,words,reassociate"]);
        assert_eq!(built.status(), Some(0), "{}", built.stderr);
    }
}

#[test]
fn explain_gives_each_loops_place() {
    let folder = Folder::new();
    folder.write(
        "loops.sw",
        "Main() {\n  w = watch\n  forsplits (w, wait in) { sleep 1 split w }\n  repeat { out wait in }\n}",
    );
    assert_prints(&folder.stopwatch(&["build", "loops.sw", "--explain"]), 0, &["loops.sw:3:3: ", "loops.sw:4:3: "]);
    assert_eq!(folder.names(), ["loops", "loops.sw"]);
}

#[test]
fn a_source_is_never_overwritten() {
    let folder = with_hello();
    folder.write("bare", HELLO);
    folder.write("other.sw", HELLO);
    symlink("hello.sw", folder.path().join("soft")).unwrap();
    fs::hard_link(folder.path().join("hello.sw"), folder.path().join("hard")).unwrap();
    for out in ["hello.sw", "./hello.sw", "soft", "hard", "other.sw"] {
        assert_complains(&folder.stopwatch(&["build", "hello.sw", "-o", out]), 2, &[out, "source file"]);
    }
    assert_complains(&folder.stopwatch(&["build", "bare"]), 2, &["bare", "source file"]);
    assert_complains(&folder.stopwatch(&["build", "soft", "--emit", "ir", "-o", "hard"]), 2, &["source file"]);
    for name in folder.names() {
        assert_eq!(fs::read_to_string(folder.path().join(name)).unwrap(), HELLO);
    }
}

#[test]
fn an_out_that_cannot_be_written_is_named_with_its_cause() {
    let folder = with_hello();
    folder.write("taken/file", "");
    fs::set_permissions(folder.write("locked", "old"), Permissions::from_mode(0o444)).unwrap();
    for (out, cause) in [
        ("taken", "is a folder"),
        ("missing/out", "`missing` does not exist"),
        ("hello.sw/out", "Not a directory"),
        ("locked", "read-only"),
    ] {
        assert_complains(&folder.stopwatch(&["build", "hello.sw", "-o", out]), 2, &["cannot write", out, cause]);
    }
    assert_eq!(folder.names(), ["hello.sw", "locked", "taken"]);
}

#[test]
fn a_write_that_fails_half_way_leaves_the_old_file() {
    let folder = Folder::new();
    folder.write("long.sw", format!("Main() {{ {} }}", "out 97 ".repeat(500)));
    folder.write("text", "old");
    let script = "trap '' XFSZ; ulimit -f 1; stopwatch build long.sw --emit ir -o text";
    assert_complains(&capture(shell(&folder, script), b""), 2, &["cannot write `text`", "too large"]);
    assert_eq!(fs::read(folder.path().join("text")).unwrap(), b"old");
    assert_eq!(folder.names(), ["long.sw", "text"]);
}

#[test]
fn what_is_no_regular_file_is_written_to_and_not_replaced() {
    let folder = with_hello();
    let script = "mkfifo pipe; cat pipe & stopwatch build hello.sw -o pipe && wait";
    assert_prints(&capture(shell(&folder, script), b""), 0, &["\x7fELF"]);
    assert!(folder.path().join("pipe").metadata().unwrap().file_type().is_fifo());
}

#[test]
fn a_link_is_written_through() {
    let folder = with_hello();
    folder.write("bin/old", "not executable");
    for (link, target) in [("to-old", "bin/old"), ("to-new", "bin/new")] {
        symlink(target, folder.path().join(link)).unwrap();
        assert_prints(&folder.stopwatch(&["build", "hello.sw", "-o", link]), 0, &[]);
        assert!(folder.path().join(link).is_symlink());
        assert_eq!(output_of(&folder, target), "hi");
    }
}

#[test]
fn a_refused_program_or_a_bad_linker_leaves_the_old_executable() {
    let folder = with_hello();
    folder.write("hello", "old");
    write_script(&folder, "broken-cc", "#!/bin/sh\necho no libc here >&2\nexit 3\n");
    assert_complains(&build_with_cc(&folder, "no-such-cc"), 2, &["no-such-cc", "No such file", "CC"]);
    assert_complains(&build_with_cc(&folder, "./broken-cc"), 2, &["broken-cc", "no libc here", "3"]);
    assert_complains(&build_with_cc(&folder, "true"), 2, &["wrote no executable"]);

    folder.write("hello.sw", "Main() { out }");
    assert_complains(&folder.stopwatch(&["build", "hello.sw"]), 1, &["error[syntax]"]);
    assert_eq!(fs::read(folder.path().join("hello")).unwrap(), b"old");
    assert_eq!(folder.names(), ["broken-cc", "hello", "hello.sw"]);
}

#[test]
fn cc_may_be_empty_or_hold_arguments_or_spaces() {
    let folder = with_hello();
    write_script(&folder, "my cc", "#!/bin/sh\nexec cc \"$@\"\n");
    for cc in ["", "env cc -s", "./my cc"] {
        assert_prints(&build_with_cc(&folder, cc), 0, &[]);
        assert_eq!(output_of(&folder, "hello"), "hi");
        fs::remove_file(folder.path().join("hello")).unwrap();
    }
}

#[test]
fn a_missing_temporary_folder_is_named() {
    let built = capture(shell(&with_hello(), "TMPDIR=nowhere stopwatch build hello.sw"), b"");
    assert_complains(&built, 2, &["`nowhere`", "TMPDIR"]);
}
