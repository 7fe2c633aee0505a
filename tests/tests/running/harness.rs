//! Starting a program in every way, and talking to it while it runs.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::os::fd::OwnedFd;
use std::path::PathBuf;
use std::process::{Child, Command};
use std::sync::{Arc, Mutex};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use pty_process::blocking::Pts;
use rustix::process::{Pid, Resource, Rlimit, Signal, kill_process, prlimit};
use rustix::termios::{LocalModes, Termios, tcgetattr};
use stopwatch_tests::{Ending, Folder, Outcome, TIMEOUT, capture, stopwatch_path};

/// Long enough for a program that wrongly goes on to show it.
pub(crate) const A_WHILE: Duration = Duration::from_millis(150);

/// One way to start one program, in a folder where its source is `program.sw`.
pub(crate) struct Launcher {
    folder: PathBuf,
    words: Vec<OsString>,
}

/// Calls `test` for the interpreter, for both kinds of executable, and for `stopwatch run`.
pub(crate) fn on_every_engine(source: &str, test: impl Fn(&Launcher)) {
    with_all_engines(source, |launchers| {
        for launcher in launchers {
            println!("with {:?}", launcher.words);
            test(launcher);
        }
    });
}

pub(crate) fn with_all_engines(source: &str, test: impl FnOnce(&[Launcher])) {
    let folder = Folder::new();
    folder.build(source, &["-o", "optimised"]);
    folder.build(source, &["-o", "unoptimised", "-O0"]);
    let through = |command: &str| vec![stopwatch_path().into(), command.into(), "program.sw".into()];
    let ways = [through("interpret"), vec!["./unoptimised".into()], vec!["./optimised".into()], through("run")];
    test(&ways.map(|words| Launcher { folder: folder.path().into(), words }));
}

impl Launcher {
    pub(crate) fn command(&self, options: &[&str]) -> Command {
        let mut command = self.with_default_signals();
        command.args(&self.words).args(options);
        command
    }

    /// A shell script in which `"$@"` starts the program.
    pub(crate) fn script(&self, script: &str) -> Command {
        let mut command = self.with_default_signals();
        command.args(["sh", "-c", script, "sh"]).args(&self.words);
        command
    }

    /// Whatever started the tests may ignore signals, and programs respect that.
    fn with_default_signals(&self) -> Command {
        let mut command = Command::new("env");
        command.arg("--default-signal").current_dir(&self.folder).env("NO_COLOR", "1");
        command
    }

    pub(crate) fn run(&self, options: &[&str], stdin: &[u8]) -> Outcome {
        capture(self.command(options), stdin)
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.folder.join(name)
    }

    /// A file's text, or nothing if it is not there yet.
    pub(crate) fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap_or_default()
    }

    pub(crate) fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::write(self.path(name), contents).unwrap();
    }
}

#[track_caller]
pub(crate) fn eventually(what: &str, mut condition: impl FnMut() -> bool) {
    let start = Instant::now();
    while !condition() {
        assert!(start.elapsed() < TIMEOUT, "gave up waiting for {what}");
        thread::sleep(Duration::from_millis(2));
    }
}

/// A running process. Its standard output and standard error go to one transcript.
pub(crate) struct Session {
    child: Child,
    input: Option<File>,
    transcript: Arc<Mutex<Vec<u8>>>,
    reader: Option<JoinHandle<()>>,
    /// The process's side of its terminal, and the settings that this had at first.
    terminal: Option<(Pts, String)>,
}

impl Session {
    pub(crate) fn on_pipes(mut command: Command) -> Self {
        let ((stdin, input), (output, stdout)) = (io::pipe().unwrap(), io::pipe().unwrap());
        let child = command.stdin(stdin).stderr(stdout.try_clone().unwrap()).stdout(stdout).spawn().unwrap();
        Self::new(child, input.into(), output.into(), None)
    }

    pub(crate) fn on_terminal(command: Command) -> Self {
        Self::on_prepared_terminal(command, |_| {})
    }

    pub(crate) fn on_prepared_terminal(command: Command, prepare: impl FnOnce(&Pts)) -> Self {
        let (master, terminal) = pty_process::blocking::open().unwrap();
        prepare(&terminal);
        let settings = format!("{:?}", tcgetattr(&terminal).unwrap());
        let child = pty_process::blocking::Command::from(command).spawn_borrowed(&terminal).unwrap();
        let master = OwnedFd::from(master);
        Self::new(child, master.try_clone().unwrap(), master, Some((terminal, settings)))
    }

    fn new(child: Child, input: OwnedFd, output: OwnedFd, terminal: Option<(Pts, String)>) -> Self {
        let transcript = Arc::<Mutex<Vec<u8>>>::default();
        let (shared, mut output) = (Arc::clone(&transcript), File::from(output));
        let reader = thread::spawn(move || {
            let mut bytes = [0; 4096];
            while let Ok(count @ 1..) = output.read(&mut bytes) {
                shared.lock().unwrap().extend(&bytes[..count]);
            }
        });
        Self { child, input: Some(input.into()), transcript, reader: Some(reader), terminal }
    }

    pub(crate) fn send(&self, bytes: impl AsRef<[u8]>) {
        self.input.as_ref().unwrap().write_all(bytes.as_ref()).unwrap();
    }

    pub(crate) fn close_input(&mut self) {
        self.input = None;
    }

    pub(crate) fn signal(&self, signal: Signal) {
        kill_process(Pid::from_child(&self.child), signal).unwrap();
    }

    pub(crate) fn limit_descriptors(&self, count: u64) {
        let limit = Rlimit { current: Some(count), maximum: Some(count) };
        prlimit(Some(Pid::from_child(&self.child)), Resource::Nofile, limit).unwrap();
    }

    /// All that has been written so far, without the carriage returns that a terminal adds.
    pub(crate) fn transcript(&self) -> String {
        String::from_utf8_lossy(&self.transcript.lock().unwrap()).replace("\r\n", "\n")
    }

    #[track_caller]
    pub(crate) fn expect(&self, text: &str) {
        eventually(text, || self.transcript().contains(text));
    }

    /// A line of what the kernel says about the process.
    pub(crate) fn status_field(&self, name: &str) -> String {
        status_field(&self.child, name)
    }

    pub(crate) fn is_running(&mut self) -> bool {
        self.child.try_wait().unwrap().is_none()
    }

    #[track_caller]
    pub(crate) fn await_sleep(&self) {
        eventually("the process to sleep", || self.status_field("State").starts_with('S'));
    }

    #[track_caller]
    pub(crate) fn await_computing(&self) {
        await_computing(&self.child);
    }

    pub(crate) fn terminal(&self) -> &Pts {
        &self.terminal.as_ref().unwrap().0
    }

    fn settings(&self) -> Termios {
        tcgetattr(self.terminal()).unwrap()
    }

    #[track_caller]
    pub(crate) fn await_single_keys(&self) {
        eventually("single keys", || !self.settings().local_modes.intersects(LocalModes::ICANON | LocalModes::ECHO));
    }

    #[track_caller]
    pub(crate) fn assert_terminal_is_as_found(&self) {
        assert_eq!(format!("{:?}", self.settings()), self.terminal.as_ref().unwrap().1);
    }

    /// Waits for the end, and checks that a terminal is left as it was found.
    #[track_caller]
    pub(crate) fn finish(mut self) -> (Ending, String) {
        eventually("the end", || !self.is_running());
        if self.terminal.is_some() {
            self.assert_terminal_is_as_found();
        }
        self.terminal = None;
        self.reader.take().unwrap().join().unwrap();
        (self.child.wait().unwrap().into(), self.transcript())
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

pub(crate) fn status_field(child: &Child, name: &str) -> String {
    let status = fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
    status.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix(':')).unwrap().trim().to_owned()
}

/// Waits until a process has had far more of the processor than a few statements need.
#[track_caller]
pub(crate) fn await_computing(child: &Child) {
    const USER_TICKS: usize = 11;
    let ticks = || -> u64 {
        let stat = fs::read_to_string(format!("/proc/{}/stat", child.id())).unwrap();
        stat.rsplit_once(") ").unwrap().1.split(' ').nth(USER_TICKS).unwrap().parse().unwrap()
    };
    let before = ticks();
    eventually("some computing", || ticks() >= before + 5);
}

pub(crate) fn killed_by(signal: Signal) -> Ending {
    Ending::Signal(signal.as_raw())
}

/// The exact seconds that `--show-time` gave.
#[track_caller]
pub(crate) fn final_clock(outcome: &Outcome) -> String {
    outcome.clock.expect(&outcome.stderr).to_string()
}

/// The seconds of a transcript's last line, which `--show-time` wrote.
#[track_caller]
pub(crate) fn elapsed(transcript: &str) -> f64 {
    transcript.rsplit_once("elapsed: ").and_then(|(_, rest)| rest.strip_suffix(" s\n")?.parse().ok()).expect(transcript)
}
