//! `stopwatch run`

use std::convert::Infallible;
use std::io;
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result};
use clap::Args;
use stopwatch_codegen::{Compilation, Options, Timing};
use stopwatch_rtlib::status;

use crate::compile::{OptimisationArgs, blame};
use crate::link::Linker;
use crate::load::ProgramArgs;
use crate::run_options::RunOptions;
use crate::scratch::Scratch;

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
        let timing =
            if self.options.checked(&self.program.files)?.is_timed() { Timing::Timed } else { Timing::Untimed };
        let Some((program, sources)) = self.program.load()? else { return Ok(status::FAILURE) };
        self.options.checked(&sources)?;
        let options = Options { optimise: self.optimisation.enabled(), debug_info: false, real_clock: false };
        let object =
            blame(Compilation::for_one_run(&program, options, timing).and_then(|compilation| compilation.object()))?;
        let Err(error) = self.start_executable(&Linker::USUAL.link(&object)?.executable);
        Err(error)
    }

    #[cfg(target_os = "macos")]
    fn start_executable(&self, executable: &[u8]) -> Result<Infallible> {
        let scratch = Scratch::new()?;
        // The system checks an executable's signature as it runs, so the file has to stay.
        scratch.last_beyond_exec()?;
        self.start_from_file(&scratch, executable).context("cannot start the compiled program")
    }

    #[cfg(target_os = "linux")]
    fn start_executable(&self, executable: &[u8]) -> Result<Infallible> {
        let Err(from_memory) = self.start_from_memory(executable);
        // The folder's janitor removes the file as soon as the program has started.
        let Err(from_file) = Scratch::new().and_then(|scratch| self.start_from_file(&scratch, executable));
        anyhow::bail!(
            "cannot start the compiled program\n  from memory: {from_memory}\n  from a temporary file: {from_file:#}\n\
             help: it needs /proc and a vm.memfd_noexec below 2, or else a TMPDIR where programs may run"
        )
    }

    /// From a file with no name: it is gone when the program ends, and can be executed even where /tmp forbids that.
    #[cfg(target_os = "linux")]
    fn start_from_memory(&self, executable: &[u8]) -> io::Result<Infallible> {
        use std::fs::File;
        use std::io::Write;
        use std::os::fd::AsRawFd;

        use rustix::fs::{MemfdFlags, memfd_create};

        let create = |flags| memfd_create("stopwatch-program", MemfdFlags::CLOEXEC | flags);
        // A hardened kernel needs the flag, and one before Linux 6.3 refuses it.
        let mut file = File::from(create(MemfdFlags::EXEC).or_else(|_| create(MemfdFlags::empty()))?);
        file.write_all(executable)?;
        self.start(Path::new(&format!("/proc/self/fd/{}", file.as_raw_fd())))
    }

    fn start_from_file(&self, scratch: &Scratch, executable: &[u8]) -> Result<Infallible> {
        let name = self.program.files[0].file_name().context("the source has no name")?;
        Ok(self.start(&scratch.write(name, executable)?)?)
    }

    /// This process becomes the program, so its status, signals and terminal are exactly an executable's.
    fn start(&self, executable: &Path) -> io::Result<Infallible> {
        Err(Command::new(executable).arg0(&self.program.files[0]).args(self.options.arguments()).exec())
    }
}
