//! Building the compiler itself on a machine that it does not support.

use std::process::Command;

use stopwatch_tests::{Folder, capture, repository};

use crate::assert_complains;

#[test]
fn the_build_stops_with_one_message_on_any_other_host() {
    let folder = Folder::new();
    // The message comes before anything is compiled for the target, so Rust need not have it.
    for target in [
        "riscv64gc-unknown-linux-gnu",
        "x86_64-unknown-linux-gnux32",
        "aarch64_be-unknown-linux-gnu",
        "x86_64-unknown-freebsd",
        "x86_64-apple-darwin",
        "x86_64-pc-windows-msvc",
    ] {
        let mut cargo = Command::new(env!("CARGO"));
        cargo.current_dir(repository()).args(["check", "--offline", "--color=never", "--package=stopwatch-rtlib"]);
        cargo.args(["--target", target, "--target-dir"]).arg(folder.path());
        let built = capture(cargo, b"");
        assert_complains(&built, 101, &[&format!("Stopwatch does not support {target}: it needs Linux")]);
        assert!(!built.stderr.contains("error["), "{}", built.stderr);
    }
}
