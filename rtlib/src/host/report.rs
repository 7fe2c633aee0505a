//! How a run ends, and what standard error says about it.

use core::sync::atomic::Ordering::Relaxed;
use core::{fmt, mem};

use super::Host;
use super::system::{Failure, System};
use crate::status;
use crate::time::{NANOS_PER_SECOND, Time};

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

    /// The `splits` of a wait for an instant channel. No task waits for split 0.
    #[doc(hidden)]
    pub const FOR_A_CHANNEL: Option<(Time, Time)> = Some((Time::ZERO, Time::ZERO));
}

const USE_INSTANT: &str = "with `use instant` at the top of the program, the prelude's functions take no time";

impl Host {
    /// Delivers the output, puts the terminal back, reports how the program ended, and gives the exit status.
    pub fn finish(&mut self, ending: Ending<'_>) -> u8 {
        self.conclude(|reporter| reporter.ending(ending));
        match ending {
            Ending::Status(status) => status,
            Ending::MaxTime => status::MAX_TIME,
            Ending::OutOfMemory => status::FAILURE,
            Ending::Fault { .. } | Ending::Overflow { .. } | Ending::Deadlock(_) => status::FAULT,
        }
    }

    /// Ends a run whose tasks wait for keys that will never come. That is ordinary, unless the first of them is in a
    /// `call` of the prelude, which promised a value.
    pub fn finish_out_of_keys(&mut self, call: Option<&str>) -> u8 {
        let Some(call) = call else { return self.finish(Ending::Status(0)) };
        self.conclude(|reporter| reporter.unfinished_read(call));
        0
    }

    /// Ends a run whose clock has run out in a call of the prelude.
    #[doc(hidden)]
    pub fn finish_with_overflow_in_call(&mut self, place: &str) -> u8 {
        self.conclude(|reporter| {
            reporter.ending(Ending::Overflow { place });
            reporter.label("help", format_args!("{USE_INSTANT}, and only a result of 1e29 or more overflows"));
        });
        status::FAULT
    }

    /// Says that a call of the prelude will sleep until a moment beyond [`Host::patience`], which then gives no more.
    #[doc(hidden)]
    #[cold]
    pub fn note_slow_call(&mut self, place: &str, until: Time) {
        self.has_noted_slow_call = true;
        self.flush();
        let (left, mut reporter) = (Time(until.0 - self.now.0), Reporter::on(&mut *self.system));
        reporter.label(
            "note",
            format_args!(
                "arithmetic is waiting, and the clock is keeping real time: this call needs another {left} s or more"
            ),
        );
        reporter.place(place);
        reporter.label("help", format_args!("{USE_INSTANT}"));
    }

    fn conclude(&mut self, report: impl FnOnce(&mut Reporter<'_>)) {
        let delivery = self.try_flush();
        self.close();
        report(&mut Reporter::on(&mut *self.system));
        self.or_abandon(delivery);
        self.show_time();
    }

    pub(super) fn or_abandon<T>(&mut self, result: Result<T, Failure>) -> T {
        result.unwrap_or_else(|failure| self.abandon(failure))
    }

    /// Ends the process because its input or output has failed.
    #[cold]
    pub(super) fn abandon(&mut self, failure: Failure) -> ! {
        self.close();
        if let Some(message) = &failure.message {
            Reporter::on(&mut *self.system).error(message);
        }
        self.show_time();
        (failure.end_process)()
    }

    fn close(&mut self) {
        let unread = self.drop_unread_input();
        self.system.close(unread);
    }

    fn show_time(&mut self) {
        if mem::take(&mut self.owes_time)
            && self.signal_view.is_none_or(|signal_view| signal_view.owes_time.swap(false, Relaxed))
        {
            self.system.report(format_args!("{}", Elapsed(self.now)));
        }
    }
}

/// The line of `--show-time`.
pub(super) struct Elapsed(pub(super) Time);

impl fmt::Display for Elapsed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "elapsed: {} s", self.0)
    }
}

/// Words reports. It allocates nothing, since one of them is that memory has run out.
pub(super) struct Reporter<'s> {
    system: &'s mut dyn System,
    /// The escape sequences for an error's label, for emphasis and for plain text; all empty without colour.
    styles: [&'static str; 3],
}

impl<'s> Reporter<'s> {
    pub(super) fn on(system: &'s mut dyn System) -> Self {
        let styles = if system.reports_in_colour() { ["\x1b[1;31m", "\x1b[0;1m", "\x1b[0m"] } else { [""; 3] };
        Self { system, styles }
    }

    /// Reports a problem that is not the program's.
    pub(super) fn error(&mut self, message: &str) {
        let [red, bold, plain] = self.styles;
        self.system.report(format_args!("{red}error{bold}: {message}{plain}\n"));
    }

    pub(super) fn ending(&mut self, ending: Ending<'_>) {
        let help = match ending {
            Ending::Status(_) | Ending::MaxTime => return,
            Ending::Fault { code, message, help, place } => {
                self.heading(code, message);
                self.place(place);
                help
            }
            Ending::Overflow { place } => {
                self.heading("overflow", "this sleep would take the clock to 1e29 seconds or beyond");
                self.place(place);
                "all the waiting in a run, arithmetic included, must add up to less than 1e29 seconds"
            }
            Ending::Deadlock(waits) => {
                self.heading("deadlock", "every task is waiting, and nothing is left that could wake one");
                self.waits(waits);
                if waits.iter().any(|wait| wait.splits == Wait::FOR_A_CHANNEL) {
                    "a `receive` needs another task to `send`, and a `send` to a full channel needs one to `receive`"
                } else {
                    "a loop with an empty body waits, so another task must `split` its watch or leave the `parallel`"
                }
            }
            Ending::OutOfMemory => {
                let message =
                    "the program needs more than 1 GiB of variables alive at once, or more memory than there is";
                self.heading("limit", message);
                "keep fewer watches, functions and array elements within reach at the same time"
            }
        };
        self.label("help", format_args!("{help}"));
    }

    fn unfinished_read(&mut self, call: &str) {
        self.label("note", format_args!("the input ended during this call, so the program ends here"));
        self.place(call);
        self.label("help", format_args!("`each_number`, `each_line` and `each_key` read to the end, and then return"));
    }

    fn waits(&mut self, waits: &[Wait<'_>]) {
        for wait in waits.iter().take(Wait::SHOWN) {
            self.place(wait.place);
            match wait.splits {
                Wait::FOR_A_CHANNEL => self.label("note", format_args!("this task waits for a channel")),
                Some((has, needs)) => {
                    let needs = needs.0.div_ceil(NANOS_PER_SECOND);
                    self.label("note", format_args!("this task waits for split {needs} of a watch that has {has}"));
                }
                None => self.label("note", format_args!("this task waits until it is cancelled")),
            }
        }
        match waits.len().saturating_sub(Wait::SHOWN) {
            0 => {}
            1 => self.label("note", format_args!("1 more task is waiting")),
            more => self.label("note", format_args!("{more} more tasks are waiting")),
        }
    }

    fn heading(&mut self, code: &str, message: &str) {
        let [red, bold, plain] = self.styles;
        self.system.report(format_args!("{red}error[{code}]{bold}: {message}{plain}\n"));
    }

    fn place(&mut self, place: &str) {
        self.system.report(format_args!("{place}"));
    }

    fn label(&mut self, label: &str, text: fmt::Arguments<'_>) {
        let [_, bold, plain] = self.styles;
        self.system.report(format_args!("{bold}{label}{plain}: {text}\n"));
    }
}
