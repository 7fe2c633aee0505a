//! What a program can no longer reach is reclaimed, so a long run needs no more memory than a short one.

use std::fs;
use std::io::{Read, Write};
use std::process::Stdio;

use stopwatch_tests::{Engine, Folder};

/// The most that the peak may grow between a short run and a long one. A leak of 16 bytes a turn is far more.
const SLACK_KIB: u64 = 2048;

/// Runs `turn` again and again, after `functions`, and compares the peak memory at two moments of that one run.
fn assert_flat(functions: &str, turn: &str) {
    for engine in Engine::ALL {
        let turns = if engine == Engine::Interpreter { 300_000 } else { 10_000_000 };
        let folder = Folder::new();
        // The `out` keeps the turns from being skipped, and writes nothing.
        let source = format!(
            "{functions}
            stage(turns) {{ w = watch forsplits (w, turns) {{ {turn} out 0.5 split w }} out 97 wait in }}
            Main() {{ stage({}) stage({turns}) }}",
            turns / 5
        );
        let mut command = folder.command(engine.arguments());
        command.arg(folder.write("churn.sw", source)).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut child = command.spawn().unwrap();
        let [early, late] = [(); 2].map(|()| {
            child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
            let peak = peak_kib(child.id());
            child.stdin.as_mut().unwrap().write_all(b"k").unwrap();
            peak
        });
        assert!(child.wait().unwrap().success());
        assert!(late <= early + SLACK_KIB && late < 64 << 10, "{engine}: {early} KiB, and later {late} KiB");
    }
}

/// It counts from the last `exec`, so the compiler's own memory is left out.
fn peak_kib(process: u32) -> u64 {
    let status = fs::read_to_string(format!("/proc/{process}/status")).unwrap();
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:")).unwrap();
    line.trim().trim_end_matches(" kB").parse().unwrap()
}

#[test]
fn escaping_watches() {
    assert_flat("running() { w = watch start w sleep 1 return w }", "sleep time running()");
}

#[test]
fn escaping_closures() {
    assert_flat("later(n) { w = watch return () { split w return sleep n } }", "later(1)()");
}

#[test]
fn cycles_of_closures() {
    assert_flat("knot() { var self tie = (f) { self = f } tie(() { sleep 1 return self }) return self }", "knot()()");
}

#[test]
fn cancelled_tasks() {
    let functions = "held() { w = watch return () { forsplits (w, 1) {} } }
        cut() { parallel { held()() sleep 1e9 return sleep 1 } }";
    assert_flat(functions, "cut()");
}

#[test]
fn boxes_and_arrays() {
    assert_flat("kept = box(0)", "increase(kept, get(box(1))) set(array(40)(39), 1)");
}

#[test]
fn numbers_too_large_for_a_box() {
    assert_flat("kept = box(1e20)", "increase(kept, 0.5) set(array(40)(39), get(kept))");
}

/// The peak of an executable that runs `statements`.
fn peak_mib_after(engine: Engine, statements: &str) -> u64 {
    let folder = Folder::new();
    let mut command = folder.command(engine.arguments());
    command.arg(folder.write("array.sw", format!("Main() {{ {statements} out 97 wait in }}")));
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
    let peak = peak_kib(child.id());
    child.stdin.as_mut().unwrap().write_all(b"k").unwrap();
    assert!(child.wait().unwrap().success());
    peak >> 10
}

#[test]
fn an_array_takes_eight_bytes_for_each_element_that_is_used() {
    for engine in [Engine::Optimised, Engine::Unoptimised] {
        let full =
            peak_mib_after(engine, "a = array(4194304) for(0, 4194303, 64, (i) { set(a(i), i) }) sleep get(a(1))");
        assert!((32..40).contains(&full), "{engine}: {full} MiB");
        let sparse = peak_mib_after(engine, "a = array(6e7) for(0, 6e7, 131072, (i) { set(a(i), 1) }) sleep get(a(1))");
        assert!(sparse < 16, "{engine}: {sparse} MiB");
    }
}
