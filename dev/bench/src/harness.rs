//! The compiler under test, and a folder to build and run things in.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::{self, Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use tempfile::TempDir;

use crate::measure::Usage;

/// One way to run a program.
#[derive(Clone, Copy)]
pub(crate) enum Engine {
    Optimised,
    Unoptimised,
    Interpreter,
}

impl Engine {
    pub(crate) const ALL: [Self; 3] = [Self::Optimised, Self::Unoptimised, Self::Interpreter];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Optimised => "optimised",
            Self::Unoptimised => "`-O0`",
            Self::Interpreter => "interpreter",
        }
    }
}

pub(crate) struct Harness {
    stopwatch: PathBuf,
    folder: TempDir,
    runs: u32,
    /// Whether to take small sizes.
    pub(crate) quick: bool,
    /// The programs to measure, or none for all.
    only: Vec<String>,
}

impl Harness {
    pub(crate) fn new(stopwatch: Option<PathBuf>, runs: u32, quick: bool, only: Vec<String>) -> Result<Self> {
        let stopwatch = match stopwatch {
            Some(path) => path::absolute(path)?,
            None => build_release(&["--package=stopwatch-cli"])?,
        };
        Ok(Self { stopwatch, folder: TempDir::new()?, runs, quick, only })
    }

    pub(crate) fn is_chosen(&self, program: &str) -> bool {
        self.only.is_empty() || self.only.iter().any(|name| name == program)
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// Makes a file piece by piece, so that it is never all in memory.
    pub(crate) fn write(&self, name: &str, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<PathBuf> {
        let path = self.path(name);
        let mut file = BufWriter::new(File::create(&path)?);
        fill(&mut file)?;
        file.flush()?;
        Ok(path)
    }

    /// The command that builds `source` into `executable`.
    pub(crate) fn build(&self, source: &Path, executable: &Path) -> Command {
        let mut command = Command::new(&self.stopwatch);
        command.arg("build").arg(source).arg("-o").arg(executable);
        command
    }

    /// The command that runs `source` on `engine`. Any building is done now, so that it is not measured.
    pub(crate) fn prepare(&self, source: &Path, engine: Engine) -> Result<Command> {
        let (extension, flag) = match engine {
            Engine::Optimised => ("optimised", None),
            Engine::Unoptimised => ("unoptimised", Some("-O0")),
            Engine::Interpreter => {
                let mut command = Command::new(&self.stopwatch);
                command.arg("interpret").arg(source);
                return Ok(command);
            }
        };
        let name = source.file_name().context("a source has no name")?;
        let executable = self.folder.path().join(name).with_extension(extension);
        succeed(self.build(source, &executable).args(flag))?;
        Ok(Command::new(executable))
    }

    /// Measures each command several times. They take turns, so that a change in the machine's load falls on all
    /// alike. `check` is given each run's output.
    pub(crate) fn measure(
        &self,
        commands: &mut [Command],
        input: &Path,
        check: impl Fn(&Path) -> Result<()>,
    ) -> Result<Vec<Usage>> {
        let output = self.path("output");
        let mut best: Vec<Option<Usage>> = vec![None; commands.len()];
        for _ in 0..self.runs {
            for (command, best) in commands.iter_mut().zip(&mut best) {
                let usage = Usage::of(command, input, &output)?;
                check(&output).with_context(|| format!("{command:?} went wrong"))?;
                *best = Some(best.map_or(usage, |best| best.merge(usage)));
            }
        }
        Ok(best.into_iter().flatten().collect())
    }
}

/// The same command with `--show-time`, so that it has to keep the whole clock.
pub(crate) fn timed(command: &Command) -> Command {
    let mut timed = Command::new(command.get_program());
    timed.args(command.get_args()).arg("--show-time").stderr(Stdio::null());
    timed
}

/// An empty input.
pub(crate) fn no_input() -> &'static Path {
    Path::new("/dev/null")
}

/// A file of this package.
pub(crate) fn asset(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(name)
}

pub(crate) fn succeed(command: &mut Command) -> Result<()> {
    let status = command.status().with_context(|| format!("cannot run {command:?}"))?;
    ensure!(status.success(), "{command:?} failed: {status}");
    Ok(())
}

pub(crate) fn build_tokio_twins() -> Result<PathBuf> {
    build_release(&["--package=stopwatch-bench", "--features=tokio", "--bin=tokio-twins"])
}

/// Builds one executable of the workspace with the release profile.
fn build_release(target: &[&str]) -> Result<PathBuf> {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.current_dir(asset("")).args(["build", "--release", "--message-format=json-render-diagnostics"]).args(target);
    // Build scripts watch some of what `cargo run` sets, and would run again for each change of it.
    for (name, _) in std::env::vars_os() {
        if name.to_str().is_some_and(|name| name.starts_with("CARGO_PKG_") || name.starts_with("CARGO_MANIFEST_")) {
            cargo.env_remove(name);
        }
    }
    let built = cargo.stderr(Stdio::inherit()).output().context("cannot run cargo")?;
    ensure!(built.status.success(), "{cargo:?} failed");
    let messages = serde_json::Deserializer::from_slice(&built.stdout).into_iter::<serde_json::Value>();
    let executable = messages.flatten().find_map(|message| message["executable"].as_str().map(PathBuf::from));
    executable.context("cargo built no executable")
}
