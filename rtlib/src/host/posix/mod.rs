//! The side of the seam that is a POSIX process: its standard streams, its terminal and its signals.
//!
//! Each module uses only those before it: `sys`, `record`, `screen`, `stderr`, `terminal`, `keyboard`,
//! `last_output`, `signals`. On top of them all, `command` serves the `stopwatch` command.

#[cfg(not(embedded))]
pub mod command;
mod keyboard;
mod last_output;
mod record;
mod screen;
mod signals;
mod stderr;
mod sys;
mod terminal;

use alloc::boxed::Box;
use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt;
use core::time::Duration;

use self::keyboard::Keyboard;
use self::last_output::Claim;
use self::record::Record;
use self::sys::{Errno, Fd, Signal};
use super::report::Reporter;
use super::system::{Failure, System};
use super::{Ending, Host, Options, Stop, options};
use crate::status;

const READ_BYTES: usize = 64 * 1024;
const MAX_SCRIPT_BYTES: usize = 1 << 30;

impl Host {
    /// Reads the key script, opens the record file and starts the clock, on the process's standard streams.
    ///
    /// If several such hosts are alive at once, a fatal signal delivers the buffered output of the first alone.
    pub fn new(options: Options) -> Result<Self, Stop> {
        let claim = Claim::take(options.show_time);
        signals::install();
        #[cfg(target_os = "linux")]
        sys::mend_process_name();
        let signal_view = claim.as_ref().map(Claim::signal_view);
        let keyboard = Fd::STDIN.is_terminal().then(Keyboard::default);
        let process = Process { keyboard, has_screen: Fd::STDOUT.is_terminal(), _claim: claim, ..Process::default() };
        let mut host = Self::on(Box::new(process), options)?;
        host.signal_view = signal_view;
        Ok(host)
    }
}

impl Options {
    /// Whether `--record` would destroy what the file at `path` holds, under this or any other name.
    pub fn would_overwrite(&self, path: &[u8]) -> bool {
        self.record.as_deref().is_some_and(|record| record::would_overwrite(record, path))
    }
}

impl Stop {
    /// Prints the help or the reason, and gives the exit status.
    pub fn report(self) -> u8 {
        match self {
            Self::Help => match Fd::STDOUT.write_all(options::help().as_bytes()) {
                Ok(()) | Err(Errno::PIPE) => status::SUCCESS,
                Err(cause) => Self::Invalid(format!("cannot write the help: {cause}")).report(),
            },
            Self::Invalid(reason) => {
                Reporter::on(&mut Process::default()).error(&reason);
                status::TROUBLE
            }
        }
    }
}

/// Passes on an allocation that succeeded. After one that failed, ends the process with what it still owes.
#[inline]
pub(crate) fn or_out_of_memory(block: *mut u8) -> *mut u8 {
    #[cold]
    fn end_process() -> ! {
        terminal::release();
        last_output::deliver_output(None);
        let mut process = Process::default();
        if !Claim::is_taken() {
            Reporter::on(&mut process).error("there is too little memory; `ulimit -v` and `ulimit -d` show the limits");
            sys::exit(status::TROUBLE);
        }
        Reporter::on(&mut process).ending(Ending::OutOfMemory);
        last_output::deliver_time();
        sys::exit(status::FAILURE)
    }
    if block.is_null() { end_process() } else { block }
}

#[derive(Default)]
struct Process {
    /// There is one if standard input is a terminal.
    keyboard: Option<Keyboard>,
    has_screen: bool,
    /// The path of the key script, which the record must not replace.
    script: Option<Vec<u8>>,
    record: Option<Record>,
    /// It is given up when the process's host is dropped.
    _claim: Option<Claim>,
}

impl System for Process {
    fn wall(&self) -> Duration {
        sys::monotonic_now()
    }

    fn sleep_until(&mut self, wall: Duration) {
        sys::sleep_until(wall);
    }

    fn has_keyboard(&self) -> bool {
        self.keyboard.is_some()
    }

    fn await_input(&mut self, timeout: Duration) -> bool {
        match &mut self.keyboard {
            Some(keyboard) => keyboard.await_byte(timeout),
            None => Fd::STDIN.await_readable(timeout),
        }
    }

    fn read(&mut self, bytes: &mut Vec<u8>) -> Result<usize, Failure> {
        let before = bytes.len();
        let result = if let Some(keyboard) = &mut self.keyboard {
            keyboard.read().map(|byte| bytes.extend(byte))
        } else {
            bytes.reserve_exact(READ_BYTES.saturating_sub(before));
            Fd::STDIN.read_into(bytes).map(drop)
        };
        match result {
            // An input that was never open has simply ended.
            Ok(()) | Err(Errno::BAD_DESCRIPTOR) => Ok(bytes.len() - before),
            Err(cause) => Err(Failure {
                message: Some(format!("cannot read standard input: {cause}")),
                end_process: || sys::exit(status::TROUBLE),
            }),
        }
    }

    fn has_screen(&self) -> bool {
        self.has_screen
    }

    fn write(&mut self, bytes: &[u8]) -> Result<(), Failure> {
        if self.has_screen { screen::write(bytes) } else { Fd::STDOUT.write_all(bytes) }.map_err(output_failure)
    }

    fn flush(&mut self) -> Result<(), Failure> {
        if self.has_screen { screen::flush().map_err(output_failure) } else { Ok(()) }
    }

    fn reports_in_colour(&self) -> bool {
        Fd::STDERR.is_terminal() && !sys::is_set(c"NO_COLOR")
    }

    fn report(&mut self, text: fmt::Arguments<'_>) {
        stderr::write(text);
    }

    fn read_script(&mut self, path: &[u8]) -> Result<Vec<u8>, String> {
        self.script = Some(path.into());
        sys::read_file(path, MAX_SCRIPT_BYTES).map_err(|cause| cause.to_string())
    }

    fn create_record(&mut self, path: &[u8]) -> Result<(), String> {
        self.record = Some(Record::create(path, self.script.as_deref())?);
        Ok(())
    }

    fn record(&mut self, lines: &str) -> Result<(), Failure> {
        self.record.as_ref().map_or(Ok(()), |record| record.add(lines)).map_err(lost_output)
    }

    fn close(&mut self, unread: usize) {
        if unread > 0 {
            Fd::STDIN.step_back(unread);
        }
        if self.keyboard.is_some() {
            terminal::release();
        }
        if self.has_screen {
            screen::close();
        }
    }
}

fn output_failure(cause: Errno) -> Failure {
    match cause {
        // As any filter ends when nobody reads its output any more.
        Errno::PIPE => Failure { message: None, end_process: || Signal::PIPE.end_process() },
        _ => lost_output(format!("cannot write to standard output: {cause}")),
    }
}

fn lost_output(message: String) -> Failure {
    Failure { message: Some(message), end_process: || sys::exit(status::LOST_OUTPUT) }
}
