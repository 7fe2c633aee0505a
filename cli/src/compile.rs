//! What `build` and `run` share: the way into the code generator.

use anyhow::Result;
use clap::Args;
use clap::builder::{PossibleValue, PossibleValuesParser};
use stopwatch_codegen::{Error, FORMER_PASSES, PASSES, PassOptions};

use crate::crash::Bug;

#[derive(Args)]
pub(crate) struct OptimisationArgs {
    /// -O0 leaves the program's own code unoptimised; any other level is the default, with every optimisation
    #[arg(short = 'O', value_name = "LEVEL", value_parser = clap::value_parser!(u8).range(0..=3))]
    level: Option<u8>,
}

impl OptimisationArgs {
    pub(crate) fn enabled(&self) -> bool {
        self.level != Some(0)
    }
}

#[derive(Args)]
#[command(next_help_heading = "Options for work on the compiler")]
pub(crate) struct PassArgs {
    /// Write the IR before and after each change that a pass makes, to standard error
    #[arg(long, value_name = "PASS", value_delimiter = ',', value_parser = pass_names())]
    print_after: Vec<String>,

    /// Leave a pass out
    #[arg(long, value_name = "PASS", value_delimiter = ',', value_parser = pass_names())]
    #[arg(hide_possible_values = true)]
    disable_pass: Vec<String>,

    /// Write how long each pass takes, to standard error
    #[arg(long)]
    time_passes: bool,
}

fn pass_names() -> PossibleValuesParser {
    let former = FORMER_PASSES.iter().map(|&(name, _)| PossibleValue::new(name).hide(true));
    PossibleValuesParser::new(PASSES.iter().map(PossibleValue::new).chain(former))
}

impl PassArgs {
    pub(crate) fn options(&self) -> PassOptions {
        let mut options = PassOptions::default();
        options.printed.clone_from(&self.print_after);
        options.disabled.clone_from(&self.disable_pass);
        options.timed = self.time_passes;
        options
    }
}

/// The code generator is given only programs that were accepted, so its failures are not the user's.
pub(crate) fn blame<T>(result: Result<T, Error>) -> Result<T> {
    result.map_err(|error| Bug(error.to_string()).into())
}
