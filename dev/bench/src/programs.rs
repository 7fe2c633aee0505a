//! The programs that have C twins, and the folders that they are in.

use std::path::PathBuf;
use std::process::Command;

use anyhow::Result;

use crate::harness::{Harness, asset, succeed};

/// Each is in `everyday/`, with a twin of its own.
pub(crate) const EVERYDAY: [&str; 10] =
    ["numbers", "total", "wc", "primecount", "queens", "sieve", "brainfuck", "insertion-sort", "mandelbrot", "bank"];
/// Those of them that neither mostly read and write nor have several tasks.
pub(crate) const EVERYDAY_COMPUTING: [&str; 6] =
    ["primecount", "queens", "sieve", "brainfuck", "insertion-sort", "mandelbrot"];
/// Each is in `demanding/`, with a twin of its own. They all compute.
pub(crate) const DEMANDING: [&str; 6] = ["calculator", "fannkuch", "lcs", "monte-carlo", "nbody", "sudoku"];
/// Each is in `varied/`, and one file has all their twins.
pub(crate) const VARIED: [&str; 10] =
    ["coprimes", "pi", "reverse", "heapsort", "life", "matrix", "knapsack", "walk", "interest", "pipeline"];

/// Each is in `instant/`, with a twin of its own.
pub(crate) const SIMULATIONS: [&str; 2] = ["philosophers", "workers"];

pub(crate) fn all() -> Vec<&'static str> {
    [&EVERYDAY[..], &DEMANDING, &VARIED, &SIMULATIONS].concat()
}

pub(crate) fn source(program: &str) -> PathBuf {
    let folder = if VARIED.contains(&program) {
        "varied"
    } else if DEMANDING.contains(&program) {
        "demanding"
    } else if SIMULATIONS.contains(&program) {
        "instant"
    } else {
        "everyday"
    };
    asset(&format!("{folder}/{program}.sw"))
}

/// Builds a program's twin, and gives the command that runs it.
pub(crate) fn twin(harness: &Harness, program: &str) -> Result<Command> {
    let c_file = if VARIED.contains(&program) { asset("varied/twins.c") } else { source(program).with_extension("c") };
    let executable = harness.path("twin");
    succeed(Command::new("cc").arg("-O2").arg(c_file).arg("-lm").arg("-o").arg(&executable))?;
    let mut command = Command::new(executable);
    command.arg(program);
    Ok(command)
}
