//! Surroundings that only root can make, and other C compilers. Each namespace is the test's own.

#![cfg(feature = "privileged")]

use std::fs;
use std::io::Read;
use std::os::unix::fs::{MetadataExt, chown};
use std::process::{Command, Stdio};

use object::elf::PT_INTERP;
use object::read::elf::{ElfFile64, ProgramHeader};
use rustix::process::{Pid, Signal, kill_process};
use stopwatch_tests::{Folder, Outcome, capture, stopwatch_path};

use crate::{HELLO, assert_complains, assert_prints, shell, wait_until};

const UNSHARE: [&str; 4] = ["--pid", "--mount-proc", "--fork", "--kill-child"];

/// Runs a script as the first process of a container, with mounts of its own.
fn contained(script: &str) -> Outcome {
    let folder = Folder::new();
    folder.write("hello.sw", HELLO);
    folder.write("script", format!("set -e\n[ $$ = 1 ]\n{script}"));
    capture(shell(&folder, &format!("unshare {} sh script", UNSHARE.join(" "))), b"")
}

/// Sends SIGTERM to the first process of a container, once it waits for input. Gives its status and output.
fn terminate_first_process(folder: &Folder, words: &[&str], prompt: &str) -> (Option<i32>, String) {
    let mut command = Command::new("unshare");
    command.args(UNSHARE).args(["env", "--default-signal"]).args(words).current_dir(folder.path());
    let mut container = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let (_input, mut output) = (container.stdin.take(), container.stdout.take().unwrap());
    let mut text = vec![0; prompt.len()];
    output.read_exact(&mut text).unwrap();

    let children = format!("/proc/{0}/task/{0}/children", container.id());
    let first = || fs::read_to_string(&children).ok()?.trim().parse().ok();
    wait_until(|| {
        let status = first().and_then(|id: i32| fs::read_to_string(format!("/proc/{id}/status")).ok());
        status.is_some_and(|status| {
            status.contains("State:\tS")
                && !["unshare", "env"].iter().any(|name| status.starts_with(&format!("Name:\t{name}")))
        })
    });
    kill_process(Pid::from_raw(first().unwrap()).unwrap(), Signal::TERM).unwrap();
    wait_until(|| container.try_wait().unwrap().is_some());
    output.read_to_end(&mut text).unwrap();
    (container.wait().unwrap().code(), String::from_utf8(text).unwrap())
}

#[test]
fn sigterm_ends_the_first_process_of_a_container() {
    let (folder, stopwatch) = (Folder::new(), stopwatch_path().to_str().unwrap());
    folder.write("program.sw", "Main() { out 62 wait in out 33 }");
    for engine in [&["interpret"][..], &["run", "-O0"], &["run"]] {
        let words = [&[stopwatch], engine, &["program.sw"]].concat();
        assert_eq!(terminate_first_process(&folder, &words, ">"), (Some(143), ">".into()));
    }
    for command in [&["lsp"][..], &["check", "/dev/stdin"]] {
        assert_eq!(terminate_first_process(&folder, &[&[stopwatch], command].concat(), ""), (Some(143), "".into()));
    }
}

#[test]
fn run_works_where_files_in_memory_may_not_be_executed() {
    // The setting belongs to the container. Kernels before 6.3 lack it, and there hiding /proc has the same effect.
    let forbid = |level| format!("echo {level} > /proc/sys/vm/memfd_noexec || mount -t tmpfs none /proc");
    for hardening in [forbid(1), forbid(2), "mount -t tmpfs none /proc".into()] {
        let script = format!("{hardening}; mkdir t; TMPDIR=t stopwatch run hello.sw 2>&1 | cat; echo .$(ls t).");
        assert_prints(&contained(&script), 0, &["hi..\n"]);
    }
    let script = format!("{}; mkdir t; mount -t tmpfs -o noexec none t; TMPDIR=t stopwatch run hello.sw", forbid(2));
    assert_complains(&contained(&script), 2, &["memfd_noexec", "TMPDIR"]);
}

#[test]
fn fmt_keeps_the_owner_and_the_special_bits() {
    let folder = Folder::new();
    let file = folder.write("hello.sw", HELLO);
    chown(&file, Some(1234), Some(5678)).unwrap();
    assert_prints(&capture(shell(&folder, "chmod 6750 hello.sw; stopwatch fmt .; cat hello.sw"), b""), 0, &["  out"]);
    let now = file.metadata().unwrap();
    assert_eq!((now.uid(), now.gid(), now.mode() & 0o7777), (1234, 5678, 0o6750));
}

#[test]
fn fmt_changes_a_file_that_is_mounted_by_itself() {
    let script = "touch mounted.sw; mount --bind hello.sw mounted.sw; stopwatch fmt mounted.sw; cat hello.sw; ls -A";
    assert_prints(&contained(script), 0, &["  out 105\n}\nhello.sw\nmounted.sw\nscript\n"]);
}

#[test]
fn every_c_compiler_makes_a_static_executable_that_runs() {
    for cc in ["gcc", "clang", "musl-gcc"] {
        for level in ["-O0", "-O1"] {
            let folder = Folder::new();
            folder.write("hello.sw", HELLO);
            let script = format!(
                "export CC={cc}; stopwatch run hello.sw && stopwatch build --static {level} hello.sw && ./hello"
            );
            assert_prints(&capture(shell(&folder, &script), b""), 0, &["hihi"]);
            let bytes = fs::read(folder.path().join("hello")).unwrap();
            let file = ElfFile64::<object::Endianness>::parse(&*bytes).unwrap();
            assert!(file.elf_program_headers().iter().all(|header| header.p_type(file.endian()) != PT_INTERP), "{cc}");
        }
    }
}
