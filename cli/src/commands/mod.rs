//! The command line: one module for each command.

mod build;
mod check;
mod compare;
mod completions;
mod fmt;
mod interpret;
mod lsp;
mod manual;
mod run;
mod test;
mod timeline;

use anyhow::Result;
use clap::{Parser, Subcommand};

const EXAMPLES: &str = "\
Examples:
  stopwatch run hello.sw              Compile a program and run it
  stopwatch build hello.sw -o hello   Make a standalone executable
  stopwatch test examples             Hold programs to the expectations in their comments
  stopwatch help build                Learn about one command";

/// A native compiler for Stopwatch, GDavid's language in which all arithmetic is waiting
#[derive(Parser)]
#[command(name = "stopwatch", version, after_help = EXAMPLES, max_term_width = 120)]
pub(crate) struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Build(build::Build),
    Run(run::Run),
    Interpret(interpret::Interpret),
    Check(check::Check),
    Test(test::Test),
    Compare(compare::Compare),
    Fmt(fmt::Fmt),
    Lsp(lsp::Lsp),
    Timeline(timeline::Timeline),
    Completions(completions::Completions),
    Manual(manual::Manual),
}

impl Cli {
    /// Carries out the command, and gives the exit status.
    pub(crate) fn execute(self) -> Result<u8> {
        match self.command {
            Command::Build(command) => command.execute(),
            Command::Run(command) => command.execute(),
            Command::Interpret(command) => command.execute(),
            Command::Check(command) => command.execute(),
            Command::Test(command) => command.execute(),
            Command::Compare(command) => command.execute(),
            Command::Fmt(command) => command.execute(),
            Command::Lsp(command) => command.execute(),
            Command::Timeline(command) => command.execute(),
            Command::Completions(command) => command.execute(),
            Command::Manual(command) => command.execute(),
        }
    }
}

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    use super::*;

    #[test]
    fn every_command_is_well_formed_and_has_examples() {
        Cli::command().debug_assert();
        for command in Cli::command().get_subcommands() {
            let examples = command.get_after_help().map(ToString::to_string).unwrap_or_default();
            assert!(examples.contains(&format!("stopwatch {}", command.get_name())), "{}", command.get_name());
        }
    }
}
