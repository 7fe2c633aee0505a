//! `stopwatch check`

use anyhow::Result;
use clap::Args;
use stopwatch_rtlib::status;

use crate::load::ProgramArgs;

const EXAMPLES: &str = "\
Examples:
  stopwatch check game.sw
  stopwatch check game.sw --deny-warnings --message-format json";

/// Report a program's errors and warnings, without running it
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Check {
    #[command(flatten)]
    program: ProgramArgs,
}

impl Check {
    pub(crate) fn execute(self) -> Result<u8> {
        Ok(if self.program.load()?.is_some() { status::SUCCESS } else { status::FAILURE })
    }
}
