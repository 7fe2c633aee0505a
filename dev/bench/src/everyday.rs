//! Programs written as a newcomer would, beside their C twins.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use anyhow::{Result, ensure};

use crate::harness::{Engine, Harness, asset, succeed};
use crate::inputs::{Scale, write_input};
use crate::measure::{Usage, same_bytes, seconds};
use crate::table;

/// Each is in `everyday/`, with a twin of its own.
pub(crate) const EVERYDAY: [&str; 10] =
    ["numbers", "total", "wc", "primecount", "queens", "sieve", "brainfuck", "insertion-sort", "mandelbrot", "bank"];
/// Each is in `varied/`, and one file has all their twins.
pub(crate) const VARIED: [&str; 10] =
    ["coprimes", "pi", "reverse", "heapsort", "life", "matrix", "knapsack", "walk", "interest", "pipeline"];

/// Enough work that starting a process is a small share of the twin's time.
const INTERPRETED: Scale = Scale(0.1);
/// Building arrays from closures is slow, and the ratio does not depend on the size.
const OWN_ARRAYS: Scale = Scale(0.25);
const QUICK: Scale = Scale(0.002);

pub(crate) fn with_boxes_and_cells(harness: &Harness) -> Result<()> {
    table("Everyday programs: CPU time over the C twin's", &["Program", "C twin", "Boxes", "Cells", "Peak memory"]);
    compare(harness, &EVERYDAY, Scale::FULL, |source| {
        let text = std::fs::read_to_string(source)?.replace("box(", "cell(");
        let with_cells = harness.write("cells.sw", |file| file.write_all(text.as_bytes()))?;
        Ok(vec![harness.prepare(source, Engine::Optimised)?, harness.prepare(&with_cells, Engine::Optimised)?])
    })?;
    table("With arrays made of closures and cells", &["Program", "C twin", "Ratio", "Peak memory"]);
    compare(harness, &["queens", "sieve"], OWN_ARRAYS, |source| {
        let own = asset("everyday/own-arrays").join(source.strip_prefix(asset("everyday"))?);
        Ok(vec![harness.prepare(&own, Engine::Optimised)?])
    })
}

pub(crate) fn varied(harness: &Harness) -> Result<()> {
    table("Programs of other sorts: CPU time over the C twin's", &["Program", "C twin", "Ratio", "Peak memory"]);
    compare(harness, &VARIED, Scale::FULL, |source| Ok(vec![harness.prepare(source, Engine::Optimised)?]))
}

pub(crate) fn interpreted(harness: &Harness) -> Result<()> {
    table("Everyday programs on the other engines", &["Program", "C twin", "Interpreter", "`-O0`", "Peak memory"]);
    compare(harness, &EVERYDAY, INTERPRETED, |source| {
        Ok(vec![harness.prepare(source, Engine::Interpreter)?, harness.prepare(source, Engine::Unoptimised)?])
    })
}

/// Prints a row for each program, with a ratio for each of its `variants` and the memory of the first.
fn compare(
    harness: &Harness,
    programs: &[&str],
    scale: Scale,
    variants: impl Fn(&Path) -> Result<Vec<Command>>,
) -> Result<()> {
    let scale = if harness.quick { QUICK } else { scale };
    let mut rows = Vec::new();
    for &program in programs.iter().filter(|program| harness.is_chosen(program)) {
        let (input, expected) =
            (harness.write("input", |file| write_input(program, scale, file))?, harness.path("expected"));
        let mut commands = vec![twin(harness, program)?];
        Usage::of(&mut commands[0], &input, &expected)?;
        commands.extend(variants(&source(program))?);
        let usages = harness.measure(&mut commands, &input, |output| {
            ensure!(same_bytes(output, &expected)?, "its output for {program} differs from the C twin's");
            Ok(())
        })?;
        // A run can be shorter than the system's clock can tell.
        let twin = usages[0].cpu.max(Duration::from_micros(1));
        let ratios: Vec<_> = usages[1..].iter().map(|usage| usage.cpu.div_duration_f64(twin)).collect();
        println!("| `{program}` | {} | {} | {} |", seconds(twin), cells(&ratios), usages[1].peak());
        rows.push(ratios);
    }
    if let [first, _, _, ..] = &rows[..] {
        let mean = |column: usize| (rows.iter().map(|row| row[column].ln()).sum::<f64>() / rows.len() as f64).exp();
        println!("| geometric mean | | {} | |", cells(&(0..first.len()).map(mean).collect::<Vec<_>>()));
    }
    Ok(())
}

fn cells(ratios: &[f64]) -> String {
    let shown = |&ratio: &f64| if ratio < 100.0 { format!("{ratio:.2}") } else { format!("{ratio:.0}") };
    ratios.iter().map(shown).collect::<Vec<_>>().join(" | ")
}

pub(crate) fn source(program: &str) -> PathBuf {
    asset(&format!("{}/{program}.sw", if VARIED.contains(&program) { "varied" } else { "everyday" }))
}

fn twin(harness: &Harness, program: &str) -> Result<Command> {
    let c_file = if VARIED.contains(&program) { asset("varied/twins.c") } else { source(program).with_extension("c") };
    let executable = harness.path("twin");
    succeed(Command::new("cc").arg("-O2").arg(c_file).arg("-o").arg(&executable))?;
    let mut command = Command::new(executable);
    command.arg(program);
    Ok(command)
}
