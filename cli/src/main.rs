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
mod output;
mod paths;
mod render;
mod run_options;
mod scratch;
mod sources;
mod stack;
mod streams;

use std::alloc::System;
use std::process::ExitCode;

use anyhow::Result;
use clap::Parser;
use stopwatch_rtlib::host::command;
use stopwatch_rtlib::status;

#[global_allocator]
static ALLOCATOR: command::Reporting<System> = command::Reporting(System);

fn main() -> ExitCode {
    command::prepare();
    crash::report_panics();
    ExitCode::from(stack::with_room(execute).unwrap_or_else(|error| complain(&error)))
}

fn execute() -> Result<u8> {
    let answer = match commands::Cli::try_parse() {
        Ok(command) => return command.execute(),
        Err(answer) => answer,
    };
    let text = answer.render().ansi().to_string();
    if answer.use_stderr() {
        console::tell(text.trim_end());
        return Ok(status::TROUBLE);
    }
    match console::print_line(text.trim_end()) {
        // Whoever asks for help and reads only its start has got what they wanted.
        Err(error) if !error.is::<console::ClosedPipe>() => Err(error),
        _ => Ok(status::SUCCESS),
    }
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
