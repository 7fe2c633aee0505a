//! Peak memory of programs whose every turn leaves something to reclaim.

use anyhow::Result;

use crate::harness::{Engine, Harness, asset};
use crate::measure::{Usage, expect_dots};
use crate::table;
use crate::workload::write_key;

const PROGRAMS: [&str; 4] = ["watches", "closures", "cycles", "cancellations"];

pub(crate) fn report(harness: &Harness) -> Result<()> {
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
