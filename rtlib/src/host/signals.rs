//! What happens when a signal ends, suspends or resumes the program.

use super::sys::{Errno, Signal};
use super::{rescue, terminal};

pub(super) fn install() {
    for signal in Signal::FATAL {
        signal.handle_unless_ignored(on_fatal);
    }
    // A handler also ends the wait in progress, which would otherwise go on for the time that it had left.
    Signal::CONTINUE.handle(on_continue);
    // These would kill the process on a failed write, before it could put the terminal back or explain.
    Signal::PIPE.ignore();
    Signal::FILE_TOO_LARGE.ignore();
}

pub(super) fn catch_suspension() {
    Signal::SUSPEND.handle_unless_ignored(on_suspend);
}

extern "C" fn on_fatal(signal: Signal) {
    terminal::release();
    rescue::deliver();
    // Dying of the signal itself tells a shell that it should stop its script too.
    signal.take_default_action();
}

extern "C" fn on_suspend(signal: Signal) {
    Errno::preserved(|| {
        terminal::put_back();
        signal.take_default_action();
    });
}

extern "C" fn on_continue(_: Signal) {
    Errno::preserved(terminal::resume);
}
