//! The commands under whatever a process can inherit.

use std::io::{self, Read};

use rustix::fs::{OFlags, fcntl_setfl};
use stopwatch_tests::{Folder, Outcome, capture};

use crate::{HELLO, assert_complains, assert_prints, shell, wait_until};

fn with_hello(script: &str) -> Outcome {
    let folder = Folder::new();
    folder.write("hello.sw", HELLO);
    capture(shell(&folder, script), b"")
}

#[test]
fn children_are_waited_for_even_if_sigchld_is_ignored() {
    assert_prints(&with_hello("env --ignore-signal=CHLD stopwatch build hello.sw && ./hello"), 0, &["hi"]);
    assert_prints(&with_hello("env --ignore-signal=CHLD stopwatch test hello.sw"), 0, &["1 passed"]);
}

#[test]
fn an_empty_environment_and_a_removed_folder_do_no_harm() {
    for start in [r#"env -i "$(command -v stopwatch)""#, "mkdir gone; cd gone; rmdir ../gone; stopwatch"] {
        let ran = with_hello(&format!(r#"file=$PWD/hello.sw; {start} run "$file""#));
        assert_eq!((ran.status(), &*ran.output, &*ran.stderr), (Some(0), &b"hi"[..], ""));
    }
}

#[test]
fn a_closed_standard_output_fails_only_a_command_that_writes() {
    for arguments in ["--version", "manual", "fmt - < hello.sw", "build hello.sw -o -", "test hello.sw"] {
        assert_complains(&with_hello(&format!("stopwatch {arguments} >&-")), 2, &["cannot write to standard output"]);
    }
    assert_prints(&with_hello("stopwatch build hello.sw <&- >&- 2>&- && ./hello"), 0, &["hi"]);
}

#[test]
fn non_blocking_streams_lose_nothing() {
    let source = format!("Main() {{\n{}}}\n", "  out 65\n".repeat(20_000));
    let ((stdin, mut input), (mut output, stdout)) = (io::pipe().unwrap(), io::pipe().unwrap());
    fcntl_setfl(&stdin, OFlags::NONBLOCK).unwrap();
    fcntl_setfl(&stdout, OFlags::NONBLOCK).unwrap();
    let mut child = stopwatch_tests::stopwatch().args(["fmt", "-"]).stdin(stdin).stdout(stdout).spawn().unwrap();
    let is_waiting = |id: u32| {
        let status = std::fs::read_to_string(format!("/proc/{id}/status")).unwrap();
        status.contains("State:\tS") || status.contains("State:\tZ")
    };
    wait_until(|| is_waiting(child.id()));
    io::Write::write_all(&mut input, source.as_bytes()).unwrap();
    drop(input);
    wait_until(|| rustix::io::ioctl_fionread(&output).unwrap() > 0);
    wait_until(|| is_waiting(child.id()));
    let mut formatted = String::new();
    output.read_to_string(&mut formatted).unwrap();
    assert!(child.wait().unwrap().success() && formatted == source);
}

#[test]
fn a_limit_on_file_size_is_a_message() {
    assert_complains(&with_hello("ulimit -f 1; stopwatch build hello.sw"), 2, &["too large"]);
    assert_complains(&with_hello("ulimit -f 1; stopwatch manual > page"), 2, &["too large"]);
}

#[test]
fn a_limit_on_descriptors_is_a_message() {
    for command in ["run", "test"] {
        let ran = with_hello(&format!("prlimit --nofile=4 stopwatch {command} hello.sw 2>&1 3>&-"));
        assert!(matches!(ran.status(), Some(1 | 2)) && crate::stdout(&ran).contains("open files"), "{ran:?}");
    }
}

#[test]
fn a_small_program_runs_under_a_limit_on_memory() {
    for limit in ["-v 262144", "-d 65536"] {
        assert_prints(&with_hello(&format!("ulimit {limit}; stopwatch interpret hello.sw")), 0, &["hi"]);
        assert_prints(&with_hello(&format!("ulimit {limit}; stopwatch run hello.sw")), 0, &["hi"]);
    }
}

#[test]
fn a_lack_of_memory_is_a_message() {
    let folder = Folder::new();
    folder.write("long.sw", format!("Main() {{ {} }}", "out 97 ".repeat(1_000_000)));
    let checked = capture(shell(&folder, "ulimit -d 32768; stopwatch check long.sw"), b"");
    assert_complains(&checked, 2, &["too little memory"]);
    assert_complains(&with_hello("ulimit -d 3000; stopwatch check hello.sw"), 2, &["too little memory"]);

    // The key script is the one thing that every engine keeps whole.
    for flags in [&[][..], &["-O0"]] {
        folder.build(HELLO, flags);
        for program in ["./program", "stopwatch interpret program.sw"] {
            let script = format!("ulimit -d 32768; {program} --keys /dev/zero");
            assert_complains(&capture(shell(&folder, &script), b""), 1, &["error[limit]", "memory"]);
        }
    }
}

#[test]
fn a_missing_temporary_folder_is_named_by_every_command() {
    for command in ["run", "test", "compare"] {
        let ran = with_hello(&format!("TMPDIR=nowhere stopwatch {command} hello.sw 2>&1"));
        assert_prints(&ran, if command == "run" { 2 } else { 1 }, &["`nowhere`", "TMPDIR"]);
    }
}

#[test]
fn a_piped_source_is_read_once_and_judged_whole() {
    for (command, verdict) in [("test", "ok /dev/"), ("compare", "agree /dev/")] {
        for script in [
            format!("cat hello.sw | stopwatch {command} /dev/stdin /dev/fd/0"),
            format!("stopwatch {command} /dev/stdin < hello.sw"),
        ] {
            let ran = with_hello(&script);
            assert_prints(&ran, 0, &["[1/1]", verdict]);
            assert!(!crate::stdout(&ran).contains("error"), "{ran:?}");
        }
    }
    let wrong = with_hello("sed s/104/103/ hello.sw | stopwatch test /dev/stdin --engine interpreter");
    assert_prints(&wrong, 1, &["FAILED", "gi"]);
    assert_complains(&with_hello("cat hello.sw | stopwatch check /dev/stdin /dev/fd/0"), 2, &["twice"]);
}

#[test]
fn a_pipe_that_nobody_writes_holds_nothing_up() {
    let litter = "mkfifo pipe.sw; ln -s /dev/zero zero.sw; ln -s pipe.sw link.sw";
    assert_prints(&with_hello(&format!("{litter}; stopwatch test . --engine interpreter")), 0, &["1 passed, 0 failed"]);
    assert_prints(&with_hello(&format!("{litter}; stopwatch fmt . && cat hello.sw")), 0, &["  out 104\n"]);
    for arguments in ["test pipe.sw", "compare pipe.sw", "compare hello.sw --keys pipe.sw"] {
        let ran = with_hello(&format!("{litter}; stopwatch {arguments} --timeout 0.1"));
        assert_complains(&ran, 2, &["pipe.sw", "time-out"]);
    }
}

#[test]
fn the_runner_itself_never_agrees_about_a_device() {
    let comparison = stopwatch_tests::runner().compare("/dev/null".as_ref(), &Default::default());
    assert!(matches!(comparison, stopwatch_tests::Comparison::Undecided(_)), "{comparison:?}");
}

#[test]
fn fmt_writes_what_is_no_plain_file_to_standard_output() {
    for script in ["cat hello.sw | stopwatch fmt /dev/stdin", "stopwatch fmt /dev/stdin < hello.sw"] {
        let ran = with_hello(&format!("{script} && cat hello.sw"));
        assert_prints(&ran, 0, &[&format!("  out 105\n}}\n{HELLO}")]);
    }
}

#[test]
fn an_output_that_names_a_stream_is_added_to_it() {
    let ran = with_hello("echo earlier > log; stopwatch build hello.sw --emit ir -o /dev/stdout >> log; cat log");
    assert_prints(&ran, 0, &["earlier\n", "function"]);
}

#[test]
fn a_picture_replaces_nothing_that_the_run_uses() {
    let prepare =
        "echo 1 65 > keys.json; ln -s keys.json soft.json; ln keys.json hard.json; ln -s new.json to-new.json";
    for (arguments, cause) in [
        ("--keys keys.json -o soft.json", "--keys"),
        ("--keys hard.json -o keys.json", "--keys"),
        ("-o hard.json < keys.json", "standard input"),
        ("-o keys.json >> keys.json", "standard output"),
        ("--record new.json -o ./new.json", "--record"),
        ("--record to-new.json -o new.json", "--record"),
    ] {
        let ran = with_hello(&format!("{prepare}; stopwatch timeline hello.sw {arguments} || cat *.json"));
        assert!(ran.stderr.contains(cause), "{arguments}: {}", ran.stderr);
        assert_eq!(crate::stdout(&ran), "1 65\n".repeat(3), "{arguments}");
    }
}

#[test]
fn a_static_build_that_needs_a_loader_is_refused() {
    let folder = Folder::new();
    folder.write("hello.sw", HELLO);
    let cc = "#!/bin/sh\nfor word; do shift; case $word in -static*) ;; *) set -- \"$@\" \"$word\" ;; esac; done\nexec cc \"$@\"\n";
    crate::write_script(&folder, "deaf-cc", cc);
    let built = capture(shell(&folder, "CC=./deaf-cc stopwatch build --static hello.sw"), b"");
    assert_complains(&built, 2, &["static", "deaf-cc"]);
    assert_eq!(folder.names(), ["deaf-cc", "hello.sw"]);
}
