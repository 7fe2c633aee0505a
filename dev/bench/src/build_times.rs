//! How long `stopwatch build` takes, linking included.

use std::io::{self, Write};
use std::path::PathBuf;
use std::process::Command;

use anyhow::{Result, ensure};

use crate::harness::{Engine, Harness, asset, no_input};
use crate::measure::{Usage, expect_dots, ratio, same_bytes, seconds};
use crate::programs::{self, DEMANDING, EVERYDAY};
use crate::{prelude_style, table};

const SMALL_C: &str = "#include <stdio.h>\nint main(void) { printf(\"%d\\n\", getchar() / 6); }\n";
const SMALL: &str = "Main() { w = watch start w sleep wait in sleep 6 out stop w }\n";
const SMALL_WITH_PRELUDE: &str = "Main() { println(div(read_number(), 6)) }\n";

/// The lines of one [`passage`], with those that wrap it and call it.
const PASSAGE_LINES: u64 = 20;

pub(crate) fn of_usual_programs(harness: &Harness) -> Result<()> {
    let builds = Builds::begin(harness, "Build times")?;
    builds.generated("a small program", |file| file.write_all(SMALL.as_bytes()))?;
    builds.generated("one that reads, divides and prints", |file| file.write_all(SMALL_WITH_PRELUDE.as_bytes()))?;
    let slow = ["each-with-local-cells", "helpers-with-a-local-cell"];
    let slow = slow.map(|name| (name, asset(&format!("everyday/slow-builds/{name}.sw"))));
    for (name, source) in EVERYDAY.into_iter().chain(DEMANDING).map(|name| (name, programs::source(name))).chain(slow) {
        if harness.is_chosen(name) {
            builds.row(&format!("`{name}`"), builds.measure(harness.build(&source, &builds.executable))?)?;
        }
    }
    builds.generated("40 functions that each call the one before twice", doublings)?;

    let lines = if harness.quick { 200 } else { 2000 };
    let source = harness.write("program.sw", |file| prelude_style::write(lines, file))?;
    let usage = builds.measure(harness.build(&source, &builds.executable))?;
    let expected = harness.path("expected");
    let output = builds.run(b"12\n")?;
    Usage::of(&mut harness.prepare(&source, Engine::Interpreter)?, &harness.path("input"), &expected)?;
    ensure!(same_bytes(&output, &expected)?, "the executable's output differs from the interpreter's");
    builds.row(&format!("{lines} lines in the prelude's style"), usage)
}

pub(crate) fn of_large_programs(harness: &Harness) -> Result<()> {
    let builds = Builds::begin(harness, "Build times of large programs")?;
    for lines in if harness.quick { [100, 1000] } else { [10_000, 100_000] } {
        let passages = lines / PASSAGE_LINES;
        let many = harness.write("many.sw", |file| many_functions(file, passages))?;
        let one = harness.write("one.sw", |file| one_function(file, passages))?;
        for (functions, source) in [(format!("{passages} functions"), many), ("one function".to_owned(), one)] {
            let usage = builds.measure(harness.build(&source, &builds.executable))?;
            expect_dots(&builds.run(b".")?, passages)?;
            builds.row(&format!("{lines} lines in {functions}"), usage)?;
        }
    }
    Ok(())
}

/// A table of builds, each beside that of a small C file.
struct Builds<'a> {
    harness: &'a Harness,
    /// What was built last.
    executable: PathBuf,
    baseline: Usage,
}

impl<'a> Builds<'a> {
    fn begin(harness: &'a Harness, title: &str) -> Result<Self> {
        table(title, &["Program", "Wall time", "Against `cc -O2`", "Peak memory", "Executable"]);
        let source = harness.write("small.c", |file| file.write_all(SMALL_C.as_bytes()))?;
        let (mut cc, executable) = (Command::new("cc"), harness.path("built"));
        cc.arg("-O2").arg(source).arg("-o").arg(&executable);
        let baseline = harness.measure(&mut [cc], no_input(), |_| Ok(()))?[0];
        let builds = Self { harness, executable, baseline };
        builds.row("a small C file, with `cc -O2`", baseline)?;
        Ok(builds)
    }

    fn measure(&self, build: Command) -> Result<Usage> {
        Ok(self.harness.measure(&mut [build], no_input(), |_| Ok(()))?[0])
    }

    fn generated(&self, name: &str, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        let source = self.harness.write("program.sw", fill)?;
        self.row(name, self.measure(self.harness.build(&source, &self.executable))?)
    }

    /// Runs what was built last, and gives the file of its output.
    fn run(&self, input: &[u8]) -> Result<PathBuf> {
        let (input, output) = (self.harness.write("input", |file| file.write_all(input))?, self.harness.path("output"));
        Usage::of(&mut Command::new(&self.executable), &input, &output)?;
        Ok(output)
    }

    fn row(&self, name: &str, usage: Usage) -> Result<()> {
        let (time, against) = (seconds(usage.wall), ratio(usage.wall, self.baseline.wall));
        let size = self.executable.metadata()?.len() / 1024;
        println!("| {name} | {time} | {against} | {} | {size} KiB |", usage.peak());
        Ok(())
    }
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
