//! `stopwatch completions`

use anyhow::Result;
use clap::{Args, CommandFactory};
use clap_complete::Shell;
use stopwatch_rtlib::status;

use super::Cli;
use crate::console;

const EXAMPLES: &str = "\
Examples:
  stopwatch completions bash > ~/.local/share/bash-completion/completions/stopwatch
  stopwatch completions fish > ~/.config/fish/completions/stopwatch.fish
  source <(stopwatch completions zsh)";

/// Write a shell's completion script to standard output
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Completions {
    /// The shell
    shell: Shell,
}

impl Completions {
    pub(crate) fn execute(self) -> Result<u8> {
        // The generator panics if a write fails, so it is given memory.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Cli::command(), "stopwatch", &mut script);
        console::print(script)?;
        Ok(status::SUCCESS)
    }
}
