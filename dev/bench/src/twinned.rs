//! Programs written as a newcomer would, beside their C twins.

use std::path::Path;
use std::process::Command;
use std::time::Duration;

use anyhow::{Result, ensure};

use crate::harness::{Engine, Harness, asset, build_tokio_twins, timed};
use crate::inputs::{Scale, write_input};
use crate::measure::{Usage, same_bytes, seconds};
use crate::programs::{self, DEMANDING, EVERYDAY, EVERYDAY_COMPUTING, SIMULATIONS, VARIED, source, twin};
use crate::table;

/// Enough work that starting a process is a small share of the twin's time.
const INTERPRETED: Scale = Scale(0.1);
/// Building arrays from closures is slow, and the ratio does not depend on the size.
const OWN_ARRAYS: Scale = Scale(0.25);
/// At `-O0`, each program then takes about a second or less.
const UNOPTIMISED: Scale = Scale(0.02);
const QUICK: Scale = Scale(0.002);

/// A program, and a ratio for each column.
type Row = (&'static str, Vec<f64>);

pub(crate) fn computing(harness: &Harness) -> Result<()> {
    let columns = ["Program", "C twin", "As usually run", "With `--show-time`", "Peak memory"];
    table("Programs that compute: CPU time over the C twin's", &columns);
    let mut rows = compare(harness, &[EVERYDAY_COMPUTING, DEMANDING].concat(), Scale::FULL, |source| {
        let usual = harness.prepare(source, Engine::Optimised)?;
        let timed = timed(&usual);
        Ok(vec![usual, timed])
    })?;
    summarise("", &rows);
    // The clock of its roots and fractions is many times its work.
    if rows.extract_if(.., |(program, _)| *program == "nbody").count() > 0 {
        summarise(", `nbody` aside", &rows);
    }
    Ok(())
}

pub(crate) fn computing_with_cells(harness: &Harness) -> Result<()> {
    with_boxes_and_cells(harness, "Everyday programs that compute", &EVERYDAY_COMPUTING)
}

pub(crate) fn everyday(harness: &Harness) -> Result<()> {
    with_boxes_and_cells(harness, "Everyday programs", &EVERYDAY)?;
    table("With arrays made of closures and cells", &["Program", "C twin", "Ratio", "Peak memory"]);
    compare(harness, &["queens", "sieve"], OWN_ARRAYS, |source| {
        let own = asset("everyday/own-arrays").join(source.strip_prefix(asset("everyday"))?);
        Ok(vec![harness.prepare(&own, Engine::Optimised)?])
    })
    .map(drop)
}

fn with_boxes_and_cells(harness: &Harness, title: &str, programs: &[&'static str]) -> Result<()> {
    table(&format!("{title}: CPU time over the C twin's"), &["Program", "C twin", "Boxes", "Cells", "Peak memory"]);
    compare(harness, programs, Scale::FULL, |source| {
        let text = std::fs::read_to_string(source)?.replace("box(", "cell(");
        let with_cells = harness.write("cells.sw", |file| file.write_all(text.as_bytes()))?;
        Ok(vec![harness.prepare(source, Engine::Optimised)?, harness.prepare(&with_cells, Engine::Optimised)?])
    })
    .map(|rows| summarise("", &rows))
}

pub(crate) fn varied(harness: &Harness) -> Result<()> {
    table("Programs of other sorts: CPU time over the C twin's", &["Program", "C twin", "Ratio", "Peak memory"]);
    compare(harness, &VARIED, Scale::FULL, |source| Ok(vec![harness.prepare(source, Engine::Optimised)?]))
        .map(|rows| summarise("", &rows))
}

pub(crate) fn instant(harness: &Harness) -> Result<()> {
    let columns = ["Program", "C twin", "Ratio", "Peak memory"];
    table("Instant simulations: CPU time over the C twin's", &columns);
    compare(harness, &SIMULATIONS, Scale::FULL, |source| Ok(vec![harness.prepare(source, Engine::Optimised)?]))?;

    let columns = ["Program", "C twin", "As it stands", "With `use instant`", "And `--show-time`", "Peak memory"];
    table("Programs with `use instant` added: CPU time over the C twin's", &columns);
    let mut rows =
        compare(harness, &[&["pipeline"], &EVERYDAY_COMPUTING[..], &DEMANDING].concat(), Scale::FULL, |source| {
            let text = std::fs::read_to_string(source)?;
            let instant = harness.write("instant.sw", |file| write!(file, "use instant\n{text}"))?;
            let instant = harness.prepare(&instant, Engine::Optimised)?;
            let timed = timed(&instant);
            Ok(vec![harness.prepare(source, Engine::Optimised)?, instant, timed])
        })?;
    rows.retain(|(program, _)| *program != "pipeline");
    summarise(", `pipeline` aside", &rows);
    Ok(())
}

pub(crate) fn simulation_on_tokio(harness: &Harness) -> Result<()> {
    let columns = ["Program", "C twin", "Stopwatch", "tokio's paused clock", "Peak memory"];
    table("An instant simulation: CPU time over the C twin's", &columns);
    compare(harness, &["workers"], Scale::FULL, |source| {
        let mut tokio = Command::new(build_tokio_twins()?);
        tokio.arg("workers");
        Ok(vec![harness.prepare(source, Engine::Optimised)?, tokio])
    })
    .map(drop)
}

pub(crate) fn interpreted(harness: &Harness) -> Result<()> {
    table("Everyday programs on the other engines", &["Program", "C twin", "Interpreter", "`-O0`", "Peak memory"]);
    compare(harness, &EVERYDAY, INTERPRETED, |source| {
        Ok(vec![harness.prepare(source, Engine::Interpreter)?, harness.prepare(source, Engine::Unoptimised)?])
    })
    .map(|rows| summarise("", &rows))
}

pub(crate) fn against_unoptimised(harness: &Harness) -> Result<()> {
    let columns = ["Program", "`-O0`", "As usually run", "With `--show-time`", "Peak memory"];
    table("Optimised executables: CPU time over that of `-O0`", &columns);
    let mut rows = Vec::new();
    for program in programs::all().into_iter().filter(|program| harness.is_chosen(program)) {
        let usual = harness.prepare(&source(program), Engine::Optimised)?;
        let (timed, unoptimised) = (timed(&usual), harness.prepare(&source(program), Engine::Unoptimised)?);
        rows.push(row(harness, program, UNOPTIMISED, vec![unoptimised, usual, timed])?);
    }
    summarise("", &rows);
    Ok(())
}

/// Prints a row for each program, with a ratio to its twin for each of its `variants`.
fn compare(
    harness: &Harness,
    programs: &[&'static str],
    scale: Scale,
    variants: impl Fn(&Path) -> Result<Vec<Command>>,
) -> Result<Vec<Row>> {
    let measure = |&program: &&'static str| {
        let mut commands = vec![twin(harness, program)?];
        commands.extend(variants(&source(program))?);
        row(harness, program, scale, commands)
    };
    programs.iter().filter(|program| harness.is_chosen(program)).map(measure).collect()
}

/// Prints the time of the first command, the ratios of the others to it, and the memory of the second.
fn row(harness: &Harness, program: &'static str, scale: Scale, mut commands: Vec<Command>) -> Result<Row> {
    let scale = if harness.quick { QUICK } else { scale };
    let input = harness.write("input", |file| write_input(program, scale, file))?;
    let expected = harness.path("expected");
    Usage::of(&mut commands[0], &input, &expected)?;
    let usages = harness.measure(&mut commands, &input, |output| {
        ensure!(same_bytes(output, &expected)?, "its output for {program} differs from that of the first column");
        Ok(())
    })?;
    // A run can be shorter than the system's clock can tell.
    let times: Vec<_> = usages.iter().map(|usage| usage.cpu.max(Duration::from_micros(1))).collect();
    let ratios: Vec<_> = times[1..].iter().map(|time| time.div_duration_f64(times[0])).collect();
    println!("| `{program}` | {} | {} | {} |", seconds(times[0]), cells(&ratios), usages[1].peak());
    Ok((program, ratios))
}

/// Prints the geometric mean and the worst of each column, if there are rows enough.
fn summarise(remark: &str, rows: &[Row]) {
    let [(_, first), _, _, ..] = rows else { return };
    let column = |index: usize| rows.iter().map(move |(_, ratios)| ratios[index]);
    let mean = |index| (column(index).map(f64::ln).sum::<f64>() / rows.len() as f64).exp();
    let worst = |index| column(index).fold(0.0, f64::max);
    println!("| geometric mean{remark} | | {} | |", cells(&(0..first.len()).map(mean).collect::<Vec<_>>()));
    println!("| worst{remark} | | {} | |", cells(&(0..first.len()).map(worst).collect::<Vec<_>>()));
}

fn cells(ratios: &[f64]) -> String {
    let shown = |&ratio: &f64| match ratio {
        ..0.1 => format!("{ratio:.3}"),
        ..100.0 => format!("{ratio:.2}"),
        _ => format!("{ratio:.0}"),
    };
    ratios.iter().map(shown).collect::<Vec<_>>().join(" | ")
}
