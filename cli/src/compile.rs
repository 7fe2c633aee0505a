//! What `build` and `run` share: the way into the code generator.

use anyhow::Result;
use clap::Args;
use stopwatch_codegen::Error;

use crate::crash::Bug;

#[derive(Args)]
pub(crate) struct OptimisationArgs {
    /// -O0 turns every optimisation off; any other level is the default, with all of them on
    #[arg(short = 'O', value_name = "LEVEL", value_parser = clap::value_parser!(u8).range(0..=3))]
    level: Option<u8>,
}

impl OptimisationArgs {
    pub(crate) fn enabled(&self) -> bool {
        self.level != Some(0)
    }
}

/// The code generator is given only programs that were accepted, so its failures are not the user's.
pub(crate) fn blame<T>(result: Result<T, Error>) -> Result<T> {
    result.map_err(|error| Bug(error.to_string()).into())
}
