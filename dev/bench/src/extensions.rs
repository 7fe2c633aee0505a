//! What the extensions cost: a channel with many senders, and a long text.

use std::fs;
use std::process::Command;

use anyhow::{Result, ensure};

use crate::harness::{Engine, Harness, asset, no_input};
use crate::measure::{ratio, same_bytes, seconds};
use crate::table;

pub(crate) fn blocked_senders(harness: &Harness) -> Result<()> {
    let count: u32 = if harness.quick { 20_000 } else { 20_000_000 };
    table("An instant channel: CPU time for each number", &["Blocked senders", "Time"]);
    let mut commands = [harness.prepare(&asset("instant/senders.sw"), Engine::Optimised)?];
    for senders in [10, 10_000] {
        let input = harness.write("input", |file| writeln!(file, "{senders} {count}"))?;
        let usages = harness.measure(&mut commands, &input, |output| {
            ensure!(fs::read_to_string(output)? == format!("{count}\n"), "it did not receive {count} numbers");
            Ok(())
        })?;
        println!("| {senders} | {:.1} ns |", usages[0].cpu.as_secs_f64() * 1e9 / f64::from(count));
    }
    Ok(())
}

pub(crate) fn long_text(harness: &Harness) -> Result<()> {
    const LINE: &str = "The quick brown fox jumps over the lazy dog, and waits a while.";
    let lines = if harness.quick { 1 << 8 } else { 1 << 14 };
    let expected = harness.write("text", |file| (0..lines).try_for_each(|_| writeln!(file, "{LINE}")))?;
    let source = harness.write("text.sw", |file| {
        write!(file, "Main() {{ write(\"")?;
        (0..lines).try_for_each(|_| write!(file, "{LINE}\\n"))?;
        writeln!(file, "\") }}")
    })?;
    let (executable, size) = (harness.path("long-text"), fs::metadata(&expected)?.len());
    let build = harness.measure(&mut [harness.build(&source, &executable)], no_input(), |_| Ok(()))?[0];
    let copier = harness.prepare(&asset("workloads/cat.sw"), Engine::Optimised)?;
    let usages =
        harness.measure(&mut [Command::new(executable), copier, Command::new("cat")], &expected, |output| {
            ensure!(same_bytes(output, &expected)?, "it wrote something else than the text");
            Ok(())
        })?;
    let columns = ["Bytes", "Build", "`write`", "Over the workload `cat`", "Over the system's `cat`"];
    table("A long text: wall time", &columns);
    let [ours, workload, system] = [0, 1, 2].map(|index| usages[index].wall);
    let written = format!("{:.1} ms", ours.as_secs_f64() * 1e3);
    println!("| {size} | {} | {written} | {} | {} |", seconds(build.wall), ratio(ours, workload), ratio(ours, system));
    Ok(())
}
