//! `read_signed` beside `read_number`, on the same digits.

use std::fs;

use anyhow::{Result, ensure};

use crate::harness::{Engine, Harness, timed};
use crate::measure::{ratio, seconds};
use crate::table;

/// Each reads a count and that many numbers, and writes the sum of their magnitudes.
const PLAIN: &str =
    "Main() { sum = box(0) times(read_number(), (i) { increase(sum, read_number()) }) print(get(sum)) }";
const SIGNED: &str =
    "Main() { sum = box(0) times(read_number(), (i) { increase(sum, magnitude(read_signed())) }) print(get(sum)) }";

pub(crate) fn report(harness: &Harness) -> Result<()> {
    let count = if harness.quick { 3_000 } else { 300_000 };
    let numbers = || {
        let mut random = fastrand::Rng::with_seed(1);
        (0..count).map(move |_| (random.bool(), random.u64(..1_000_000)))
    };
    let sum = numbers().map(|(_, magnitude)| magnitude).sum::<u64>().to_string();
    let mut times = Vec::new();
    for (name, text, minus) in [("plain", PLAIN, ""), ("signed", SIGNED, "-")] {
        let source = harness.write(&format!("{name}.sw"), |file| file.write_all(text.as_bytes()))?;
        let input = harness.write("input", |file| {
            writeln!(file, "{count}")?;
            numbers().try_for_each(|(is_negative, magnitude)| {
                writeln!(file, "{}{magnitude}", if is_negative { minus } else { "" })
            })
        })?;
        let usual = harness.prepare(&source, Engine::Optimised)?;
        let timed = timed(&usual);
        let mut commands = [usual, timed, harness.prepare(&source, Engine::Unoptimised)?];
        times.push(harness.measure(&mut commands, &input, |output| {
            ensure!(fs::read_to_string(output)? == sum, "it did not write the sum");
            Ok(())
        })?);
    }
    table(&format!("Reading {count} numbers: CPU time"), &["Executable", "`read_number`", "`read_signed`", "Ratio"]);
    for (index, name) in ["as usually run", "with `--show-time`", "`-O0`"].into_iter().enumerate() {
        let (plain, signed) = (times[0][index].cpu, times[1][index].cpu);
        println!("| {name} | {} | {} | {} |", seconds(plain), seconds(signed), ratio(signed, plain));
    }
    Ok(())
}
