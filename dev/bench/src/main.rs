//! Measures the compiler and what it builds, and prints the figures as Markdown tables.
//!
//! Promises: a figure is printed only for a run whose output was right. It must not know how the compiler works, and
//! must itself stay small in memory, since a child's peak starts at its parent's.

mod build_times;
mod drift;
mod extensions;
mod harness;
mod inputs;
mod measure;
mod memory;
mod prelude_style;
mod programs;
mod reading;
mod speed;
mod twinned;
mod workload;

use std::path::PathBuf;

use anyhow::Result;
use clap::builder::PossibleValuesParser;
use clap::{Parser, ValueEnum};

use harness::Harness;
use workload::Workload;

/// Measures the Stopwatch compiler and what it builds
#[derive(Parser)]
struct Arguments {
    /// What to measure
    #[arg(default_values = [
        "computing", "cells", "everyday", "varied", "instant", "text", "speed", "reading", "unoptimised", "engines", "memory", "arrays",
        "build", "large-builds", "drift",
    ])]
    sections: Vec<Section>,
    /// Only these workloads and programs
    #[arg(long, value_delimiter = ',', value_name = "WORKLOADS", value_parser = names())]
    only: Vec<String>,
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
    /// The programs that compute beside their C twins, untimed and timed
    Computing,
    /// The everyday ones of those, with boxes and with cells
    Cells,
    /// The everyday programs beside their C twins
    Everyday,
    /// Programs of other sorts beside theirs
    Varied,
    /// Programs with `use instant`
    Instant,
    /// Building and writing a text of 1 MiB
    Text,
    /// The workloads beside their C twins
    Speed,
    /// read_signed beside read_number
    Reading,
    /// Optimised executables beside -O0
    Unoptimised,
    /// The everyday programs and the workloads on the interpreter and at -O0
    Engines,
    /// Peak memory over ten million turns
    Memory,
    /// Peak memory of a full and of a sparse array
    Arrays,
    /// Build times, up to 2,000 lines
    Build,
    /// Build times of 10,000 and 100,000 lines
    LargeBuilds,
    /// Lateness and CPU time under the real clock
    Drift,
    /// The scheduling workloads and a simulation on tokio's paused clock
    Tokio,
}

fn main() -> Result<()> {
    let Arguments { sections, only, stopwatch, runs, quick } = Arguments::parse();
    let harness = Harness::new(stopwatch, if quick { 1 } else { runs }, quick, only)?;
    let mut workloads = Workload::value_variants().to_vec();
    workloads.retain(|workload| harness.is_chosen(&workload.to_string()));
    let workloads = &workloads;
    for section in sections {
        match section {
            Section::Computing => twinned::computing(&harness),
            Section::Cells => twinned::computing_with_cells(&harness),
            Section::Everyday => twinned::everyday(&harness),
            Section::Reading => reading::report(&harness),
            Section::Unoptimised => {
                twinned::against_unoptimised(&harness).and_then(|()| speed::against_unoptimised(&harness, workloads))
            }
            Section::Varied => twinned::varied(&harness),
            Section::Instant => twinned::instant(&harness).and_then(|()| extensions::blocked_senders(&harness)),
            Section::Text => extensions::long_text(&harness),
            Section::Speed => speed::against_c(&harness, workloads),
            Section::Engines => {
                twinned::interpreted(&harness).and_then(|()| speed::on_each_engine(&harness, workloads))
            }
            Section::Memory => memory::of_garbage(&harness),
            Section::Arrays => memory::of_arrays(&harness),
            Section::Build => build_times::of_usual_programs(&harness),
            Section::LargeBuilds => build_times::of_large_programs(&harness),
            Section::Drift => drift::report(&harness),
            Section::Tokio => {
                speed::against_tokio(&harness, workloads).and_then(|()| twinned::simulation_on_tokio(&harness))
            }
        }?;
    }
    Ok(())
}

fn names() -> PossibleValuesParser {
    let workloads = Workload::value_variants().iter().filter_map(ValueEnum::to_possible_value);
    PossibleValuesParser::new(workloads.chain(programs::all().into_iter().map(Into::into)))
}

/// Starts a table. Its rows are printed as they are measured.
fn table(title: &str, columns: &[&str]) {
    println!("\n## {title}\n\n| {} |\n| --- |{}", columns.join(" | "), " ---: |".repeat(columns.len() - 1));
}
