//! The workloads beside their twins.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, ensure};

use crate::harness::{Engine, Harness, asset, build_tokio_twins, succeed};
use crate::measure::{Usage, histogram, ratio, same_bytes, seconds};
use crate::table;
use crate::workload::Workload;

pub(crate) fn against_c(harness: &Harness, workloads: &[Workload]) -> Result<()> {
    table("CPU time against C", &["Workload", "Size", "C twin", "Stopwatch", "Ratio", "Peak memory"]);
    for &workload in workloads {
        let trial = Trial::new(harness, workload, workload.full_size())?;
        let mut commands = [trial.c_twin(), harness.prepare(&workload.source(), Engine::Optimised)?];
        let usages = harness.measure(&mut commands, &trial.input, |output| trial.check(output))?;
        let (twin, ours) = (usages[0].cpu, usages[1].cpu);
        let figures = [seconds(twin), seconds(ours), ratio(ours, twin), usages[1].peak()];
        println!("| `{workload}` | {} | {} |", trial.size, figures.join(" | "));
    }
    Ok(())
}

pub(crate) fn on_each_engine(harness: &Harness, workloads: &[Workload]) -> Result<()> {
    table("CPU time on each engine", &[&["Workload", "Size", "C twin"], &Engine::ALL.map(Engine::name)[..]].concat());
    for &workload in workloads {
        let trial = Trial::new(harness, workload, workload.stepping_size())?;
        let mut commands = vec![trial.c_twin()];
        for engine in Engine::ALL {
            commands.push(harness.prepare(&workload.source(), engine)?);
        }
        let usages = harness.measure(&mut commands, &trial.input, |output| trial.check(output))?;
        let times: Vec<_> = usages.iter().map(|usage| seconds(usage.cpu)).collect();
        println!("| `{workload}` | {} | {} |", trial.size, times.join(" | "));
    }
    Ok(())
}

pub(crate) fn against_unoptimised(harness: &Harness, workloads: &[Workload]) -> Result<()> {
    table("Optimised workloads: CPU time over that of `-O0`", &["Workload", "Size", "`-O0`", "Ratio"]);
    for &workload in workloads {
        let trial = Trial::new(harness, workload, workload.stepping_size())?;
        let prepare = |engine| harness.prepare(&workload.source(), engine);
        let mut commands = [prepare(Engine::Unoptimised)?, prepare(Engine::Optimised)?];
        let usages = harness.measure(&mut commands, &trial.input, |output| trial.check(output))?;
        let (unoptimised, optimised) = (usages[0].cpu, usages[1].cpu);
        println!("| `{workload}` | {} | {} | {} |", trial.size, seconds(unoptimised), ratio(optimised, unoptimised));
    }
    Ok(())
}

pub(crate) fn against_tokio(harness: &Harness, workloads: &[Workload]) -> Result<()> {
    let twins = build_tokio_twins()?;
    table("CPU time against tokio's paused clock", &["Workload", "Size", "Stopwatch", "tokio", "tokio / Stopwatch"]);
    for &workload in workloads.iter().filter(|workload| workload.is_scheduling()) {
        let trial = Trial::new(harness, workload, workload.full_size())?;
        let mut commands = [harness.prepare(&workload.source(), Engine::Optimised)?, Command::new(&twins)];
        commands[1].arg(workload.to_string());
        // tokio settles ties in an order of its own.
        let expected = histogram(&trial.expected)?;
        let usages = harness.measure(&mut commands, &trial.input, |output| {
            ensure!(histogram(output)? == expected, "it wrote other characters than the C twin");
            Ok(())
        })?;
        let (ours, tokio) = (usages[0].cpu, usages[1].cpu);
        println!("| `{workload}` | {} | {} | {} | {} |", trial.size, seconds(ours), seconds(tokio), ratio(tokio, ours));
    }
    Ok(())
}

/// One workload at one size, with its input and the C twin's output.
struct Trial {
    workload: Workload,
    size: u32,
    twins: PathBuf,
    input: PathBuf,
    expected: PathBuf,
}

impl Trial {
    fn new(harness: &Harness, workload: Workload, size: u32) -> Result<Self> {
        let twins = harness.path("twins");
        if !twins.exists() {
            succeed(Command::new("cc").arg("-O2").arg(asset("workloads/twins.c")).arg("-o").arg(&twins))?;
        }
        let size = if harness.quick { workload.quick_size() } else { size };
        let input = harness.write("input", |file| workload.write_input(size, file))?;
        let trial = Self { workload, size, twins, input, expected: harness.path("expected") };
        Usage::of(&mut trial.c_twin(), &trial.input, &trial.expected)?;
        Ok(trial)
    }

    fn c_twin(&self) -> Command {
        let mut command = Command::new(&self.twins);
        command.arg(self.workload.to_string());
        command
    }

    fn check(&self, output: &Path) -> Result<()> {
        ensure!(same_bytes(output, &self.expected)?, "its output differs from the C twin's");
        Ok(())
    }
}
