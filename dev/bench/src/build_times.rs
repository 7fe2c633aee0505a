//! How long `stopwatch build` takes, linking included.

use std::io::{self, Write};
use std::path::Path;
use std::process::Command;

use anyhow::Result;

use crate::everyday::{self, EVERYDAY};
use crate::harness::{Harness, asset, no_input};
use crate::measure::{Usage, expect_dots, ratio, seconds};
use crate::table;

const SMALL_C: &str = "#include <stdio.h>\nint main(void) { printf(\"%d\\n\", getchar() / 6); }\n";
const SMALL: &str = "Main() { w = watch start w sleep wait in sleep 6 out stop w }\n";
const SMALL_WITH_PRELUDE: &str = "Main() { println(div(read_number(), 6)) }\n";

/// The lines of one [`passage`], with those that wrap it and call it.
const PASSAGE_LINES: u64 = 20;

pub(crate) fn report(harness: &Harness) -> Result<()> {
    table("Build times", &["Program", "Wall time", "Against `cc -O2`", "Peak memory", "Executable"]);
    let executable = harness.path("built");
    let mut cc = Command::new("cc");
    cc.arg("-O2").arg(harness.write("small.c", |file| file.write_all(SMALL_C.as_bytes()))?).arg("-o").arg(&executable);
    let measure = |command| anyhow::Ok(harness.measure(&mut [command], no_input(), |_| Ok(()))?[0]);
    let baseline = measure(cc)?;
    let row = |name: &str, usage: Usage| {
        let (time, against) = (seconds(usage.wall), ratio(usage.wall, baseline.wall));
        println!("| {name} | {time} | {against} | {} | {} KiB |", usage.peak(), executable.metadata()?.len() / 1024);
        anyhow::Ok(())
    };
    let build = |fill: &dyn Fn(&mut dyn Write) -> io::Result<()>| {
        measure(harness.build(&harness.write("program.sw", fill)?, &executable))
    };

    row("a small C file, with `cc -O2`", baseline)?;
    row("a small program", build(&|file| file.write_all(SMALL.as_bytes()))?)?;
    row("one that reads, divides and prints", build(&|file| file.write_all(SMALL_WITH_PRELUDE.as_bytes()))?)?;
    let slow = ["each-with-local-cells", "helpers-with-a-local-cell"];
    let slow = slow.map(|name| (name, asset(&format!("everyday/slow-builds/{name}.sw"))));
    for (name, source) in EVERYDAY.map(|name| (name, everyday::source(name))).into_iter().chain(slow) {
        if harness.is_chosen(name) {
            row(&format!("`{name}`"), measure(harness.build(&source, &executable))?)?;
        }
    }
    row("40 functions that each call the one before twice", build(&doublings)?)?;
    for lines in if harness.quick { [100, 1000] } else { [10_000, 100_000] } {
        let passages = lines / PASSAGE_LINES;
        let usage = build(&|file| many_functions(file, passages))?;
        check(harness, &executable, passages)?;
        row(&format!("{lines} lines in {passages} functions"), usage)?;
        let usage = build(&|file| one_function(file, passages))?;
        check(harness, &executable, passages)?;
        row(&format!("{lines} lines in one function"), usage)?;
    }
    Ok(())
}

fn check(harness: &Harness, executable: &Path, passages: u64) -> Result<()> {
    let (input, output) = (harness.write("input", |file| file.write_all(b"."))?, harness.path("output"));
    Usage::of(&mut Command::new(executable), &input, &output)?;
    expect_dots(&output, passages)
}

fn doublings(file: &mut dyn Write) -> io::Result<()> {
    writeln!(file, "f0() {{ out sleep wait in }}")?;
    for level in 1..=40 {
        writeln!(file, "f{level}() {{ f{0}() f{0}() }}", level - 1)?;
    }
    writeln!(file, "Main() {{ f40() }}")
}

fn many_functions(file: &mut dyn Write, passages: u64) -> io::Result<()> {
    for index in 0..passages {
        writeln!(file, "f{index}(key) {{\n{}}}", passage(index))?;
    }
    writeln!(file, "Main() {{ key = wait in")?;
    (0..passages).try_for_each(|index| writeln!(file, "f{index}(key)"))?;
    writeln!(file, "}}")
}

fn one_function(file: &mut dyn Write, passages: u64) -> io::Result<()> {
    writeln!(file, "Main() {{ key = wait in")?;
    (0..passages).try_for_each(|index| writeln!(file, "do {{\n{}sleep key\n}}", passage(index)))?;
    writeln!(file, "}}")
}

/// Seventeen lines with a loop and a `parallel`, which write `key`.
fn passage(index: u64) -> String {
    format!(
        "var product = watch
         start product
         forsplits (product, key) {{
             sleep {index}
             split product
         }}
         var total = stop product
         var gap = watch
         parallel {{
             do {{
                 sleep total
                 start gap
             }}
             do {{ sleep total sleep key }}
         }}
         var result = time gap
         out result
        "
    )
}
