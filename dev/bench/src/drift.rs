//! How well the real clock keeps time.

use std::time::Duration;

use anyhow::Result;

use crate::harness::{Engine, Harness, no_input};
use crate::measure::expect_dots;
use crate::table;

pub(crate) fn report(harness: &Harness) -> Result<()> {
    let sleeps = if harness.quick { 100 } else { 2000 };
    let source = harness.write("drift.sw", |file| {
        write!(file, "Main() {{ w = watch forsplits (w, {sleeps}) {{ sleep 0.001 out 46 split w }} }}")
    })?;
    table(&format!("{sleeps} real sleeps of 1 ms"), &["Engine", "Late by, start-up included", "CPU time"]);
    for engine in Engine::ALL {
        let mut command = harness.prepare(&source, engine)?;
        command.args(["--clock", "real"]);
        let usage = harness.measure(&mut [command], no_input(), |output| expect_dots(output, sleeps))?[0];
        let late = milliseconds(usage.wall) - milliseconds(Duration::from_millis(sleeps));
        println!("| {} | {late:.1} ms | {:.1} ms |", engine.name(), milliseconds(usage.cpu));
    }
    Ok(())
}

fn milliseconds(time: Duration) -> f64 {
    1000.0 * time.as_secs_f64()
}
