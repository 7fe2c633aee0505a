//! Measures the compiler and what it builds, and prints the figures as Markdown tables.
//!
//! Promises: a figure is printed only for a run whose output was right. It must not know how the compiler works, and
//! must itself stay small in memory, since a child's peak starts at its parent's.

mod build_times;
mod drift;
mod measure;
mod memory;
mod speed;
mod workload;
mod workshop;

use std::path::PathBuf;

use anyhow::Result;
use clap::{Parser, ValueEnum};

use workload::Workload;
use workshop::Workshop;

/// Measures the Stopwatch compiler and what it builds
#[derive(Parser)]
struct Arguments {
    /// What to measure
    #[arg(default_values = ["speed", "engines", "memory", "build", "drift"])]
    sections: Vec<Section>,
    /// Only these workloads
    #[arg(long, value_delimiter = ',', value_name = "WORKLOADS")]
    only: Vec<Workload>,
    /// Measure this compiler, instead of building the release one
    #[arg(long, value_name = "PATH")]
    stopwatch: Option<PathBuf>,
    /// How many runs to take the least time of
    #[arg(long, default_value_t = 3, value_parser = clap::value_parser!(u32).range(1..))]
    runs: u32,
    /// Small sizes and one run, to see that everything works
    #[arg(long, conflicts_with = "runs")]
    quick: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum Section {
    /// The workloads beside their C twins
    Speed,
    /// The workloads on the interpreter and at -O0
    Engines,
    /// Peak memory over ten million turns
    Memory,
    /// Build times
    Build,
    /// Lateness and CPU time under the real clock
    Drift,
    /// The scheduling workloads on tokio's paused clock
    Tokio,
}

fn main() -> Result<()> {
    let Arguments { sections, only, stopwatch, runs, quick } = Arguments::parse();
    let workshop = Workshop::new(stopwatch, if quick { 1 } else { runs }, quick)?;
    let workloads = if only.is_empty() { Workload::value_variants() } else { &only };
    for section in sections {
        match section {
            Section::Speed => speed::against_c(&workshop, workloads),
            Section::Engines => speed::on_each_engine(&workshop, workloads),
            Section::Memory => memory::report(&workshop),
            Section::Build => build_times::report(&workshop),
            Section::Drift => drift::report(&workshop),
            Section::Tokio => speed::against_tokio(&workshop, workloads),
        }?;
    }
    Ok(())
}

/// Starts a table. Its rows are printed as they are measured.
fn table(title: &str, columns: &[&str]) {
    println!("\n## {title}\n\n| {} |\n| --- |{}", columns.join(" | "), " ---: |".repeat(columns.len() - 1));
}
