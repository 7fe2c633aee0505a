//! Runs a program on one of the engines.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;
use std::{fmt, io};

use stopwatch_frontend::number::Number;

use crate::diff;
use crate::judge::Failure;
use crate::outcome::Outcome;
use crate::process::{Limits, supervise};
use crate::untimed::{UntimedRun, UntimedVerdict};

/// The most output that is kept of a run whose right output is not known.
const OUTPUT_LIMIT: usize = 256 << 20;

/// One way to run a program.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Engine {
    /// The reference interpreter.
    Interpreter,
    /// An executable built with `-O0`.
    Unoptimised,
    /// An executable built with every pass.
    Optimised,
}

impl Engine {
    /// Every engine, the reference first.
    pub const ALL: [Self; 3] = [Self::Interpreter, Self::Unoptimised, Self::Optimised];

    /// The arguments of `stopwatch` that choose this engine.
    pub fn arguments(self) -> &'static [&'static str] {
        match self {
            Self::Interpreter => &["interpret"],
            Self::Unoptimised => &["run", "-O0"],
            Self::Optimised => &["run"],
        }
    }

    /// Its name in reports and after `--engine`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Interpreter => "interpreter",
            Self::Unoptimised => "O0",
            Self::Optimised => "optimised",
        }
    }
}

impl fmt::Display for Engine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// Where a program's keys come from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Input {
    /// Standard input.
    Bytes(Vec<u8>),
    /// A key script.
    Keys(Vec<u8>),
}

impl Default for Input {
    fn default() -> Self {
        Self::Bytes(Vec::new())
    }
}

/// What a run is given. The default is an empty input and no end to the clock.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Setup {
    /// Its keys.
    pub input: Input,
    /// Its `--max-time`.
    pub max_time: Option<Number>,
}

impl Setup {
    /// The run options that ask for this, given [`Self::stdin`] as standard input.
    pub fn options(&self) -> Vec<String> {
        let mut options = Vec::new();
        if let Input::Keys(_) = self.input {
            options.extend(["--keys".to_owned(), "/dev/stdin".to_owned()]);
        }
        if let Some(max_time) = self.max_time {
            options.extend(["--max-time".to_owned(), max_time.to_string()]);
        }
        options
    }

    /// The standard input that goes with [`Self::options`].
    pub fn stdin(&self) -> &[u8] {
        let (Input::Bytes(bytes) | Input::Keys(bytes)) = &self.input;
        bytes
    }
}

/// Runs programs through one `stopwatch` executable.
#[derive(Clone, Debug)]
pub struct Runner {
    stopwatch: PathBuf,
    flags: Vec<String>,
    pub(crate) limits: Limits,
}

impl Runner {
    /// `timeout` is by the wall, for one run with its compilation.
    pub fn new(stopwatch: impl Into<PathBuf>, timeout: Duration) -> Self {
        Self { stopwatch: stopwatch.into(), flags: Vec::new(), limits: Limits { timeout, output: OUTPUT_LIMIT } }
    }

    /// Adds a flag that every engine takes, such as `--no-prelude`.
    #[must_use]
    pub fn with_flag(mut self, flag: &str) -> Self {
        self.flags.push(flag.to_owned());
        self
    }

    pub(crate) fn is_literal(&self) -> bool {
        self.flags.iter().any(|flag| flag == "--literal")
    }

    /// Runs one file on one engine, with `--show-time`. An error means that the engine could not be started.
    pub fn run(&self, engine: Engine, program: &Path, setup: &Setup) -> io::Result<Outcome> {
        self.run_within(self.limits, engine, program, setup)
    }

    /// A program as one file of plain Stopwatch, or why it has none.
    pub fn export(&self, program: &Path) -> Result<Vec<u8>, Failure> {
        let mut command = Command::new(&self.stopwatch);
        command.args(["build", "--emit", "plain"]).args(&self.flags).arg("--").arg(program);
        command.env("NO_COLOR", "1").env_remove("CLICOLOR_FORCE");
        let why = match supervise(command, &[], self.limits) {
            Ok(outcome) if outcome.status() == Some(0) => return Ok(outcome.output),
            Ok(outcome) if outcome.status().is_some() => diff::quote_stderr(&outcome.stderr),
            Ok(outcome) => outcome.describe_ending(),
            Err(error) => error.to_string(),
        };
        Err(Failure::new(format!("it cannot be written as plain Stopwatch\n{why}")))
    }

    pub(crate) fn run_within(
        &self,
        limits: Limits,
        engine: Engine,
        program: &Path,
        setup: &Setup,
    ) -> io::Result<Outcome> {
        if program.exists() && !program.is_file() {
            return Err(io::Error::other("it is not a plain file, so the engines might each read another text"));
        }
        supervise(self.command(engine, program, setup, &["--show-time"]), setup.stdin(), limits)
    }

    /// Runs a file on the optimised engine without `--show-time`, and holds that to its run with it.
    pub(crate) fn run_untimed(&self, limits: Limits, program: &Path, setup: &Setup, timed: &Outcome) -> UntimedVerdict {
        let command = || self.command(Engine::Optimised, program, setup, &[]);
        UntimedRun::beside(timed, command, setup.stdin(), limits)
            .map_or_else(|error| UntimedVerdict::BrokeDown(error.to_string()), |run| run.verdict)
    }

    fn command(&self, engine: Engine, program: &Path, setup: &Setup, options: &[&str]) -> Command {
        let mut command = Command::new(&self.stopwatch);
        command.args(engine.arguments()).args(&self.flags).args(setup.options()).args(options).arg("--").arg(program);
        command.env("NO_COLOR", "1").env_remove("CLICOLOR_FORCE");
        command
    }
}
