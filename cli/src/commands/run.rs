//! `stopwatch run`

use std::fs::File;
use std::io::{self, Write};
use std::os::fd::AsRawFd;
use std::os::unix::process::CommandExt;
use std::process::Command;

use anyhow::{Context, Result};
use clap::Args;
use rustix::fs::{MemfdFlags, memfd_create};
use stopwatch_codegen::{Compilation, Options};
use stopwatch_rtlib::status;

use crate::compile::{OptimisationArgs, blame};
use crate::link::{Linkage, link};
use crate::load::ProgramArgs;
use crate::run_options::RunOptions;

const EXAMPLES: &str = "\
Examples:
  stopwatch run hello.sw
  echo 12 18 | stopwatch run gcd.sw --show-time
  stopwatch run metronome.sw --clock real --max-time 10

A file that starts with `#!/usr/bin/env -S stopwatch run` is a script, and takes the run options.";

/// Compile a program and run it, leaving no file behind
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Run {
    #[command(flatten)]
    program: ProgramArgs,

    #[command(flatten)]
    optimisation: OptimisationArgs,

    #[command(flatten)]
    options: RunOptions,
}

impl Run {
    pub(crate) fn execute(self) -> Result<u8> {
        self.options.checked(&self.program.files)?;
        let Some(program) = self.program.load()? else { return Ok(status::FAILURE) };
        let options = Options { optimise: self.optimisation.enabled(), debug_info: false, real_clock: false };
        let object = blame(Compilation::new(&program, options).and_then(|compilation| compilation.object()))?;
        let executable = in_memory(&link(&object, Linkage::Dynamic, options.debug_info)?)
            .context("cannot hold the compiled program")?;

        // This process becomes the program, so its status, signals and terminal are exactly an executable's.
        let mut command = Command::new(format!("/proc/self/fd/{}", executable.as_raw_fd()));
        let failure = command.arg0(&self.program.files[0]).args(self.options.arguments()).exec();
        Err(failure).context("cannot start the compiled program from memory; `stopwatch build` writes it to a file")
    }
}

/// A file with no name: it is gone when the program ends, and can be executed even where /tmp forbids that.
fn in_memory(bytes: &[u8]) -> io::Result<File> {
    let mut file = File::from(memfd_create("stopwatch-program", MemfdFlags::CLOEXEC)?);
    file.write_all(bytes)?;
    Ok(file)
}
