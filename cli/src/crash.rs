//! Tells the user that a failure is the compiler's and not theirs.

use std::backtrace::{Backtrace, BacktraceStatus};
use std::{env, fmt, panic};

use crate::console;

/// A failure inside the compiler that was returned rather than raised.
#[derive(Debug)]
pub(crate) struct Bug(pub(crate) String);

impl fmt::Display for Bug {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Bug {}

pub(crate) fn report_panics() {
    panic::set_hook(Box::new(|panic| {
        let backtrace = Backtrace::capture();
        match backtrace.status() {
            BacktraceStatus::Captured => report(&format_args!("{panic}\n{backtrace}")),
            _ => report(panic),
        }
    }));
}

pub(crate) fn report(cause: &dyn fmt::Display) {
    console::error(message(cause));
}

fn message(cause: &dyn fmt::Display) -> String {
    let command: Vec<_> = env::args_os().map(|argument| argument.to_string_lossy().into_owned()).collect();
    format!(
        "internal compiler error: {cause}\n\n\
         This is a bug in stopwatch, not in your program. Please report it to those you got stopwatch from, with:\n  \
         - this whole message, best from a run with RUST_BACKTRACE=1\n  \
         - the source files and any input, as small as you can make them\n  \
         - the version: stopwatch {} on {} {}\n  \
         - the command: {}\n\
         Until it is fixed, `-O0` or `stopwatch interpret` may get round it.",
        env!("CARGO_PKG_VERSION"),
        env::consts::ARCH,
        env::consts::OS,
        command.join(" "),
    )
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_message_owns_the_bug_and_asks_for_what_a_report_needs() {
        let message = super::message(&"index 3 is out of range");
        for part in ["index 3 is out of range", "bug in stopwatch", "source files", env!("CARGO_PKG_VERSION")] {
            assert!(message.contains(part), "{message}");
        }
    }
}
