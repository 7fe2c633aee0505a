//! What the test suites share: a freshly built `stopwatch`, and ways to run programs with it.
//!
//! Promises: the executable is built from the sources as they are now, even under `cargo test -p`. It must not be
//! known to any published crate.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::LazyLock;
use std::time::Duration;
use std::{env, fs};

pub use stopwatch_verify::{Comparison, Ending, Engine, Input, Outcome, Runner, Setup};
use stopwatch_verify::{Limits, supervise};
use tempfile::TempDir;

/// Only there to end a hang, so it is long enough for a loaded machine.
pub const TIMEOUT: Duration = Duration::from_secs(300);

/// The root of the repository.
pub fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("this package is a folder of the workspace")
}

/// The `stopwatch` executable: the one that `STOPWATCH` names, or else one that is built on first use.
pub fn stopwatch_path() -> &'static Path {
    static PATH: LazyLock<PathBuf> = LazyLock::new(|| env::var_os("STOPWATCH").map_or_else(build, PathBuf::from));
    &PATH
}

fn build() -> PathBuf {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.current_dir(repository()).args(["build", "--quiet", "--package=stopwatch-cli"]);
    cargo.arg("--message-format=json-render-diagnostics").args((!cfg!(debug_assertions)).then_some("--release"));
    // Build scripts watch some of what Cargo sets for a test, and would run again for each change of it.
    for (name, _) in env::vars_os() {
        if name.to_str().is_some_and(|name| name.starts_with("CARGO_PKG_") || name.starts_with("CARGO_MANIFEST_")) {
            cargo.env_remove(name);
        }
    }
    let built = cargo.stderr(Stdio::inherit()).output().expect("cargo runs");
    assert!(built.status.success(), "stopwatch does not build");
    let messages = serde_json::Deserializer::from_slice(&built.stdout).into_iter::<serde_json::Value>();
    let executable = messages.flatten().find_map(|message| message["executable"].as_str().map(PathBuf::from));
    executable.expect("cargo names the executable")
}

/// A command that runs `stopwatch`, without colour.
pub fn stopwatch() -> Command {
    let mut command = Command::new(stopwatch_path());
    command.env("NO_COLOR", "1").env_remove("CLICOLOR_FORCE");
    command
}

/// Runs files on the engines, tests them and compares them.
pub fn runner() -> Runner {
    Runner::new(stopwatch_path(), TIMEOUT)
}

/// Runs any command to its end, with `stdin` as its input.
pub fn capture(command: Command, stdin: &[u8]) -> Outcome {
    supervise(command, stdin, Limits { timeout: TIMEOUT, output: 1 << 30 }).expect("the command starts")
}

/// Runs a program's text on one engine.
pub fn run(engine: Engine, source: impl AsRef<[u8]>, setup: &Setup) -> Outcome {
    runner().run(engine, &Folder::new().write("program.sw", source), setup).expect("the engine starts")
}

/// Panics unless a program's text meets its own expectation comments on each of `engines`.
#[track_caller]
pub fn assert_passes(engines: &[Engine], source: impl AsRef<[u8]>) {
    if let Err(failure) = runner().test(&Folder::new().write("program.sw", source), engines) {
        panic!("{failure}");
    }
}

/// A temporary folder for one test's files.
#[derive(Debug)]
pub struct Folder(TempDir);

impl Folder {
    /// An empty folder, which is removed when this is dropped.
    #[expect(clippy::new_without_default, reason = "making a folder is no default value")]
    pub fn new() -> Self {
        Self(TempDir::new().expect("a temporary folder can be made"))
    }

    /// Where it is.
    pub fn path(&self) -> &Path {
        self.0.path()
    }

    /// Writes a file, and any folders that lead to it.
    pub fn write(&self, name: impl AsRef<Path>, contents: impl AsRef<[u8]>) -> PathBuf {
        let path = self.path().join(name);
        fs::create_dir_all(path.parent().expect("it is inside the folder")).expect("the folder can be made");
        fs::write(&path, contents).expect("the file can be written");
        path
    }

    /// The names in it, sorted.
    pub fn names(&self) -> Vec<String> {
        let entries = fs::read_dir(self.path()).expect("the folder can be read").flatten();
        let mut names: Vec<_> = entries.map(|entry| entry.file_name().to_string_lossy().into_owned()).collect();
        names.sort();
        names
    }

    /// A command that runs `stopwatch` in this folder.
    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = stopwatch();
        command.current_dir(self.path()).args(arguments);
        command
    }

    /// Runs `stopwatch` in this folder, with no input.
    pub fn stopwatch(&self, arguments: &[&str]) -> Outcome {
        capture(self.command(arguments), b"")
    }

    /// Builds a program's text with these flags, and gives the executable.
    #[track_caller]
    pub fn build(&self, source: impl AsRef<[u8]>, flags: &[&str]) -> PathBuf {
        self.write("program.sw", source);
        let built = self.stopwatch(&[&["build", "program.sw"], flags].concat());
        assert_eq!(built.status(), Some(0), "{}", built.stderr);
        self.path().join("program")
    }
}
