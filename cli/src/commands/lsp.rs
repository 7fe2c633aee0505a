//! `stopwatch lsp`

use std::io;

use anyhow::{Context, Result};
use clap::Args;
use stopwatch_lsp::Ending;
use stopwatch_rtlib::status;

const EXAMPLES: &str = "\
Examples:
  stopwatch lsp   The command to give your editor for .sw files";

/// Serve an editor over the Language Server Protocol, on standard input and output
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Lsp {
    /// Changes nothing; some editors always pass it
    #[arg(long, hide = true)]
    stdio: bool,
}

impl Lsp {
    pub(crate) fn execute(self) -> Result<u8> {
        let ending = stopwatch_lsp::serve(io::stdin(), io::stdout().lock()).context("the link to the editor broke")?;
        Ok(if ending == Ending::Orderly { status::SUCCESS } else { status::FAILURE })
    }
}
