//! What happens when a signal ends or resumes the program.

use core::sync::atomic::{AtomicI32, Ordering::Relaxed};

use super::sys::{self, Errno, Signal};
use super::{last_output, terminal};

/// The longest that a slow reader can keep a program alive after a fatal signal.
const GRACE_SECONDS: u32 = 2;

/// The signal that the process is dying of, or 0.
static DYING_OF: AtomicI32 = AtomicI32::new(0);

pub(super) fn install() {
    catch_fatal();
    // These would kill the process on a failed write, before it could put the terminal back or explain.
    Signal::PIPE.ignore();
    Signal::FILE_TOO_LARGE.ignore();
    // A handler also ends the wait in progress, which would otherwise go on for the time that it had left.
    Signal::CONTINUE.unblock();
    Signal::CONTINUE.handle(on_continue);
}

pub(super) fn catch_fatal() {
    for signal in Signal::fatal() {
        signal.handle_if_default(on_fatal);
    }
}

extern "C" fn on_fatal(signal: Signal) {
    // Supervisors often send several at once, and the first has the matter in hand.
    if DYING_OF.compare_exchange(0, signal.0, Relaxed, Relaxed).is_err() {
        return;
    }
    Signal::ALARM.handle(on_end_of_grace);
    sys::set_alarm(GRACE_SECONDS);
    Signal::ALARM.unblock();
    // Under `stty tostop`, a write from the background would stop the process instead.
    Signal::BACKGROUND_OUTPUT.ignore();

    terminal::release();
    last_output::deliver_output(Some(sys::LONGEST_STALL));
    last_output::deliver_time();
    signal.end_process();
}

extern "C" fn on_end_of_grace(_: Signal) {
    terminal::release();
    Signal(DYING_OF.load(Relaxed)).end_process();
}

extern "C" fn on_continue(_: Signal) {
    Errno::preserved(terminal::resume);
}
