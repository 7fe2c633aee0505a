//! Runs one subprocess within limits of time and output, and leaves none of its descendants behind.

use std::fs::File;
use std::io::{self, Read, Seek, Write};
use std::os::fd::OwnedFd;
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};
use std::{env, thread};

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::io::Errno;
use rustix::process::{Pid, Signal, kill_process, kill_process_group, setpgid};

use crate::ending::Ending;
use crate::outcome::Outcome;

/// How long to wait on silent pipes before looking at the process and the clock again.
const TICK: Timespec = Timespec { tv_sec: 0, tv_nsec: 20_000_000 };
/// How long a process has after SIGTERM. Our engines give themselves two seconds.
const GRACE: Duration = Duration::from_secs(3);
/// The most standard error that is kept: room for a very long list of diagnostics.
const STDERR_LIMIT: usize = 64 << 20;

/// When to give up on a process.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    /// By the wall.
    pub timeout: Duration,
    /// Bytes of standard output.
    pub output: usize,
}

/// Runs `command` with `stdin` as its whole input, and captures what it writes.
pub fn supervise(command: Command, stdin: &[u8], limits: Limits) -> io::Result<Outcome> {
    supervise_with(Stop::Kill, command, stdin, limits)
}

/// What is done to a process whose time is up.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Stop {
    Kill,
    /// It gets SIGTERM first, on which our engines deliver the output that they have buffered.
    Terminate,
}

pub(crate) fn supervise_with(stop: Stop, mut command: Command, stdin: &[u8], limits: Limits) -> io::Result<Outcome> {
    // A file rather than a pipe: nothing has to feed it, and it can be opened again as /dev/stdin.
    let input = file_with(stdin).map_err(|error| {
        let folder = env::temp_dir();
        explained(
            &error,
            &format!("cannot write temporary files in `{}` (TMPDIR names another folder)", folder.display()),
        )
    })?;

    let group = Group::new().map_err(|error| explained(&error, "cannot run `/bin/sh`"))?;
    command.process_group(group.id().as_raw_pid()).stdin(input).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command
        .spawn()
        .map_err(|error| explained(&error, &format!("cannot run `{}`", command.get_program().display())))?;
    let mut streams = [Stream::new(child.stdout.take(), limits.output), Stream::new(child.stderr.take(), STDERR_LIMIT)];
    let mut ending = watch(&mut child, &group, &mut streams, limits.timeout);
    if stop == Stop::Terminate
        && let Ok(timed_out @ Ending::TimedOut(_)) = ending
        && let Ok(None) = child.try_wait()
    {
        // It is not reaped yet, so the id is still its own.
        let _ = kill_process(Pid::from_child(&child), Signal::TERM);
        ending = match watch(&mut child, &group, &mut streams, GRACE) {
            Ok(Ending::Signal(signal)) if signal == Signal::TERM.as_raw() => Ok(timed_out),
            Ok(Ending::TimedOut(_)) => Ok(timed_out),
            other => other,
        };
    }

    drop(group);
    // The child may have left the group.
    let _ = child.kill();
    child.wait()?;
    let [stdout, stderr] = streams;
    Ok(Outcome::new(ending?, stdout.bytes, &stderr.bytes))
}

fn file_with(bytes: &[u8]) -> io::Result<File> {
    let mut file = tempfile::tempfile()?;
    file.write_all(bytes)?;
    file.rewind()?;
    Ok(file)
}

fn explained(error: &io::Error, what: &str) -> io::Error {
    io::Error::new(error.kind(), format!("{what}: {error}"))
}

fn watch(child: &mut Child, group: &Group, streams: &mut [Stream; 2], timeout: Duration) -> io::Result<Ending> {
    let started = Instant::now();
    let mut pause = Duration::from_micros(50);
    loop {
        let status = child.try_wait()?;
        if status.is_some() {
            // What it left in the background would hold the pipes open.
            group.kill();
        }
        let any_open = read_ready(streams)?;
        if let Some(full) = streams.iter().find(|stream| stream.bytes.len() > stream.limit) {
            return Ok(Ending::Flooded(full.limit));
        }
        let late = started.elapsed() > timeout;
        match status {
            Some(status) if !any_open => return Ok(status.into()),
            _ if late => return Ok(Ending::TimedOut(timeout)),
            // The pipes mostly close just before the process ends.
            None if !any_open => {
                thread::sleep(pause);
                pause = (2 * pause).min(Duration::from_millis(10));
            }
            _ => {}
        }
    }
}

/// Waits up to a tick for output and takes it. Tells whether a stream is still open.
fn read_ready(streams: &mut [Stream; 2]) -> io::Result<bool> {
    let mut open: Vec<_> =
        streams.iter().flat_map(|stream| &stream.pipe).map(|pipe| PollFd::new(pipe, PollFlags::IN)).collect();
    if open.is_empty() {
        return Ok(false);
    }
    match poll(&mut open, Some(&TICK)) {
        Ok(_) | Err(Errno::INTR) => {}
        Err(error) => return Err(error.into()),
    }
    let ready: Vec<bool> = open.iter().map(|pipe| !pipe.revents().is_empty()).collect();
    for (stream, ready) in streams.iter_mut().filter(|stream| stream.pipe.is_some()).zip(ready) {
        if ready {
            stream.read_some()?;
        }
    }
    Ok(streams.iter().any(|stream| stream.pipe.is_some()))
}

struct Stream {
    pipe: Option<File>,
    bytes: Vec<u8>,
    limit: usize,
}

impl Stream {
    fn new(pipe: Option<impl Into<OwnedFd>>, limit: usize) -> Self {
        Self { pipe: pipe.map(|pipe| File::from(pipe.into())), bytes: Vec::new(), limit }
    }

    fn read_some(&mut self) -> io::Result<()> {
        let Some(pipe) = &mut self.pipe else { return Ok(()) };
        let mut buffer = [0; 1 << 16];
        match pipe.read(&mut buffer)? {
            0 => self.pipe = None,
            count => self.bytes.extend_from_slice(&buffer[..count]),
        }
        Ok(())
    }
}

/// A process group that cannot outlive this process. Its leader reads a pipe from us and kills the group when
/// the pipe closes, which happens however we end, SIGKILL included.
struct Group {
    leader: Child,
}

impl Group {
    fn new() -> io::Result<Self> {
        let mut leader = Command::new("/bin/sh");
        leader.args(["-c", "read -r _; kill -s KILL 0"]).process_group(0);
        let group = Self { leader: leader.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null()).spawn()? };
        // Under an emulator, `spawn` may return before the leader has made its group. If it has, this fails.
        let _ = setpgid(Some(group.id()), Some(group.id()));
        Ok(group)
    }

    /// The leader is not reaped before the drop, so no other group can take this id.
    fn id(&self) -> Pid {
        Pid::from_child(&self.leader)
    }

    fn kill(&self) {
        // It fails only if the group is gone already.
        let _ = kill_process_group(self.id(), Signal::KILL);
    }
}

impl Drop for Group {
    fn drop(&mut self) {
        self.kill();
        let _ = self.leader.wait();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const PATIENT: Duration = Duration::from_secs(100);

    fn shell(script: &str, timeout: Duration) -> Outcome {
        let mut command = Command::new("sh");
        command.args(["-c", script]);
        supervise(command, b"typed", Limits { timeout, output: 1000 }).unwrap()
    }

    #[test]
    fn input_output_and_status_are_passed() {
        let outcome = shell("cat; echo oops >&2; exit 3", PATIENT);
        assert_eq!((outcome.ending, &*outcome.output, &*outcome.stderr), (Ending::Status(3), &b"typed"[..], "oops\n"));
    }

    #[test]
    fn a_silent_process_times_out_even_with_its_pipes_closed() {
        let timeout = Duration::from_millis(100);
        assert_eq!(shell("sleep 1000", timeout).ending, Ending::TimedOut(timeout));
        assert_eq!(shell("exec >&- 2>&-; sleep 1000", timeout).ending, Ending::TimedOut(timeout));
    }

    #[test]
    fn endless_output_is_cut_off() {
        assert_eq!(shell("yes", PATIENT).ending, Ending::Flooded(1000));
    }

    #[test]
    fn a_background_process_does_not_hold_up_the_end() {
        assert_eq!(shell("sleep 1000 & exit 4", PATIENT).ending, Ending::Status(4));
    }

    #[test]
    fn a_signal_is_not_a_status() {
        assert_eq!(shell("kill -s TERM $$", PATIENT).ending, Ending::Signal(15));
    }
}
