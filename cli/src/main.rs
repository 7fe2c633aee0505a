//! The `stopwatch` command.
//!
//! Promises: every failure is a message that names its cause, no source is overwritten, and nothing is left half
//! written or lying about. It owns files, the terminal and the linker, and must not know the language's rules.

mod batch;
mod commands;
mod compile;
mod console;
mod crash;
mod files;
mod link;
mod load;
mod render;
mod run_options;
mod scratch;

use std::process::ExitCode;

use clap::Parser;
use stopwatch_rtlib::status;

/// Enough for the deepest nesting and the longest chain of calls. Pages that are never touched cost nothing.
const STACK_BYTES: usize = 256 << 20;

fn main() -> ExitCode {
    crash::report_panics();
    // A new stack rather than a new thread, so that the interpreter's signals reach the thread that waits for them.
    let result = stacker::grow(STACK_BYTES, || commands::Cli::parse().execute());
    ExitCode::from(result.unwrap_or_else(|error| complain(&error)))
}

fn complain(error: &anyhow::Error) -> u8 {
    if error.is::<console::ClosedPipe>() {
        status::CLOSED_PIPE
    } else if error.is::<crash::Bug>() {
        crash::report(error);
        status::BUG
    } else {
        console::error(format_args!("{error:#}"));
        status::TROUBLE
    }
}
