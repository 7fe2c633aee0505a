//! Peak memory of programs whose every turn leaves something to reclaim, and of large arrays.

use std::fs;

use anyhow::{Result, ensure};

use crate::harness::{Engine, Harness, asset};
use crate::measure::{Usage, expect_dots};
use crate::table;
use crate::workload::write_key;

const PROGRAMS: [&str; 4] = ["watches", "closures", "cycles", "cancellations"];

pub(crate) fn of_garbage(harness: &Harness) -> Result<()> {
    let hundreds = if harness.quick { 100 } else { 100_000 };
    let turns = 100 * u64::from(hundreds);
    let (input, output) = (harness.write("input", |file| write_key(hundreds, file))?, harness.path("output"));
    table(&format!("Peak memory over {turns} turns"), &[&["Program"], &Engine::ALL.map(Engine::name)[..]].concat());
    for program in PROGRAMS {
        let mut peaks = Vec::new();
        for engine in Engine::ALL {
            let mut command = harness.prepare(&asset(&format!("memory/{program}.sw")), engine)?;
            peaks.push(Usage::of(&mut command, &input, &output)?.peak());
            expect_dots(&output, turns)?;
        }
        println!("| `{program}` | {} |", peaks.join(" | "));
    }
    Ok(())
}

pub(crate) fn of_arrays(harness: &Harness) -> Result<()> {
    table("Peak memory of one array", &[&["Elements", "Used"], &Engine::ALL.map(Engine::name)[..]].concat());
    let full = if harness.quick { 100_000 } else { 10_000_000 };
    for (length, stride) in [(full, 1), (60_000_000_u64, 131_072)] {
        let input = harness.write("input", |file| writeln!(file, "{length} {stride}"))?;
        let (output, used) = (harness.path("output"), length.div_ceil(stride));
        let mut peaks = Vec::new();
        for engine in Engine::ALL {
            peaks.push(Usage::of(&mut harness.prepare(&asset("memory/array.sw"), engine)?, &input, &output)?.peak());
            let sum = stride * used * (used - 1) / 2;
            ensure!(fs::read_to_string(&output)? == format!("{sum}\n"), "the array's sum is wrong");
        }
        println!("| {length} | {used} | {} |", peaks.join(" | "));
    }
    Ok(())
}
