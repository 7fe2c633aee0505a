//! How a run ends, and what standard error says about it.

use alloc::format;
use alloc::string::String;
use core::fmt::{self, Write};

use super::sys::{self, Fd, Signal};
use super::{Host, rescue, screen, terminal};
use crate::time::{NANOS_PER_SECOND, Time};

const STATUS_LIMIT: u8 = 1;
pub(super) const STATUS_USAGE: u8 = 2;
const STATUS_FAULT: u8 = 70;
pub(super) const STATUS_IO: u8 = 74;
const STATUS_MAX_TIME: u8 = 124;

/// How a program ended. A place is an excerpt of the source that ends with a line end.
#[derive(Clone, Copy, Debug)]
pub enum Ending<'a> {
    /// In the ordinary way, with this status.
    Status(u8),
    /// At `--max-time`.
    MaxTime,
    /// With a fault that one task ran into.
    Fault {
        /// The stable code.
        code: &'a str,
        /// What went wrong.
        message: &'a str,
        /// What to do about it.
        help: &'a str,
        /// Where it happened.
        place: &'a str,
    },
    /// With a sleep past the end of the clock.
    Overflow {
        /// The sleep that would end first.
        place: &'a str,
    },
    /// With these tasks waiting for ever, in task order.
    Deadlock(&'a [Wait<'a>]),
    /// With more alive than the limits allow.
    OutOfMemory,
}

/// What one task of a deadlock waits for.
#[derive(Clone, Copy, Debug)]
pub struct Wait<'a> {
    /// The loop that waits.
    pub place: &'a str,
    /// The splits that its watch has and needs, scaled like times; nothing for a `repeat {}`.
    pub splits: Option<(Time, Time)>,
}

impl Wait<'_> {
    /// How many waits a report describes. The rest are only counted.
    pub const SHOWN: usize = 8;
}

impl Host {
    /// Delivers the output, puts the terminal back, reports how the program ended, and gives the exit status.
    pub fn finish(&mut self, ending: Ending<'_>) -> u8 {
        let delivery = self.try_flush();
        let (status, is_error) = match ending {
            Ending::Status(status) => (status, false),
            Ending::MaxTime => (STATUS_MAX_TIME, false),
            Ending::OutOfMemory => (STATUS_LIMIT, true),
            Ending::Fault { .. } | Ending::Overflow { .. } | Ending::Deadlock(_) => (STATUS_FAULT, true),
        };
        self.leave_terminal(is_error);
        describe(ending);
        self.check_delivery(delivery);
        self.show_time();
        status
    }

    /// Ends the process because its input or output has failed.
    pub(super) fn abandon(&mut self, message: &str, status: u8) -> ! {
        self.leave_terminal(true);
        error(message);
        self.show_time();
        sys::exit(status)
    }

    /// Ends the process as any filter ends when nobody reads its output any more.
    pub(super) fn abandon_quietly(&mut self) -> ! {
        self.leave_terminal(false);
        self.show_time();
        Signal::PIPE.take_default_action();
        sys::exit(Signal::PIPE.exit_status())
    }

    fn leave_terminal(&self, error_follows: bool) {
        terminal::release();
        screen::close();
        if error_follows {
            start_line();
        }
    }

    fn show_time(&self) {
        if rescue::take_owed_time() {
            elapsed(self.now);
        }
    }
}

fn describe(ending: Ending<'_>) {
    match ending {
        Ending::Status(_) | Ending::MaxTime => {}
        Ending::Fault { code, message, help, place } => diagnostic(code, message, help, || say_place(place)),
        Ending::Overflow { place } => diagnostic(
            "overflow",
            "this sleep would take the clock to 1e29 seconds or beyond",
            "all the waiting in a run, arithmetic included, must add up to less than 1e29 seconds",
            || say_place(place),
        ),
        Ending::Deadlock(waits) => diagnostic(
            "deadlock",
            "every task is waiting, and nothing is left that could wake one",
            "a loop with an empty body waits, so another task must `split` its watch or leave the `parallel`",
            || describe_waits(waits),
        ),
        Ending::OutOfMemory => diagnostic(
            "limit",
            "the program needs more than 1 GiB of variables alive at once, or more memory than there is",
            "keep fewer watches and functions within reach at the same time",
            || {},
        ),
    }
}

fn describe_waits(waits: &[Wait<'_>]) {
    for wait in waits.iter().take(Wait::SHOWN) {
        say_place(wait.place);
        match wait.splits {
            Some((has, needs)) => {
                let needs = needs.0.div_ceil(NANOS_PER_SECOND);
                label("note", format_args!("this task waits for split {needs} of a watch that has {has}"));
            }
            None => label("note", format_args!("this task waits until it is cancelled")),
        }
    }
    match waits.len().saturating_sub(Wait::SHOWN) {
        0 => {}
        1 => label("note", format_args!("1 more task is waiting")),
        more => label("note", format_args!("{more} more tasks are waiting")),
    }
}

/// The escape sequences for an error's label, for emphasis and for plain text; all empty without colour.
fn styles() -> [&'static str; 3] {
    let colour = Fd::STDERR.is_terminal() && !sys::is_set(c"NO_COLOR");
    if colour { ["\x1b[1;31m", "\x1b[0;1m", "\x1b[0m"] } else { [""; 3] }
}

fn diagnostic(code: &str, message: &str, help: &str, places: impl FnOnce()) {
    let [red, bold, plain] = styles();
    say(format_args!("{red}error[{code}]{bold}: {message}{plain}\n"));
    places();
    label("help", format_args!("{help}"));
}

fn say_place(place: &str) {
    say(format_args!("{place}"));
}

fn label(label: &str, text: fmt::Arguments<'_>) {
    let [_, bold, plain] = styles();
    say(format_args!("{bold}{label}{plain}: {text}\n"));
}

/// Reports a problem that is not the program's.
pub(super) fn error(message: &str) {
    let [red, bold, plain] = styles();
    say(format_args!("{red}error{bold}: {message}{plain}\n"));
}

/// Prints the line of `--show-time`.
pub(super) fn elapsed(time: Time) {
    start_line();
    say(format_args!("elapsed: {time} s\n"));
}

/// At a terminal, keeps a report off the program's unfinished line.
fn start_line() {
    if screen::take_open_line() && Fd::STDERR.is_terminal() {
        say(format_args!("\n"));
    }
}

/// Writes to standard error without allocating, so it works in a signal handler and when memory has run out.
fn say(text: fmt::Arguments<'_>) {
    struct Line {
        bytes: [u8; 256],
        length: usize,
    }

    impl Line {
        fn flush(&mut self) {
            // There is nowhere left to report a failure.
            let _ = Fd::STDERR.write_all(&self.bytes[..core::mem::take(&mut self.length)]);
        }
    }

    impl Write for Line {
        fn write_str(&mut self, text: &str) -> fmt::Result {
            for byte in text.bytes() {
                if self.length == self.bytes.len() {
                    self.flush();
                }
                self.bytes[self.length] = byte;
                self.length += 1;
            }
            Ok(())
        }
    }

    let mut line = Line { bytes: [0; 256], length: 0 };
    let _ = line.write_fmt(text);
    line.flush();
}

/// A word of the user's in backquotes, clipped if it is long.
pub(super) fn quoted(word: &[u8]) -> String {
    const LONGEST: usize = 48;
    let ellipsis = if word.len() > LONGEST { "..." } else { "" };
    format!("`{}{ellipsis}`", path_text(&word[..word.len().min(LONGEST)]))
}

/// Bytes of the user's as text that cannot disturb a terminal.
pub(super) fn path_text(path: &[u8]) -> String {
    let printable = |character: char| if character.is_control() { char::REPLACEMENT_CHARACTER } else { character };
    String::from_utf8_lossy(path).chars().map(printable).collect()
}
