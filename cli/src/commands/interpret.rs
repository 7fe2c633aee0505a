//! `stopwatch interpret`

use anyhow::Result;
use clap::Args;
use stopwatch_rtlib::status;

use crate::load::ProgramArgs;
use crate::run_options::RunOptions;

const EXAMPLES: &str = "\
Examples:
  stopwatch interpret hello.sw
  stopwatch interpret game.sw --keys moves.txt --show-time";

/// Run a program on the reference interpreter, which is plain and slow and needs no linker
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Interpret {
    #[command(flatten)]
    program: ProgramArgs,

    #[command(flatten)]
    options: RunOptions,
}

impl Interpret {
    pub(crate) fn execute(self) -> Result<u8> {
        self.options.checked(&self.program.files)?;
        let Some((program, sources)) = self.program.load()? else { return Ok(status::FAILURE) };
        Ok(stopwatch_interp::run(&program, self.options.checked(&sources)?))
    }
}
