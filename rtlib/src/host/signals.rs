//! What happens when a signal ends, suspends or resumes the program.

use core::sync::atomic::{AtomicBool, AtomicU64, Ordering};

use super::sys::{Errno, Signal};
use super::{report, terminal};
use crate::time::Time;

/// The two halves of the time for `--show-time`, while `CLOCK_IS_SET`.
static FINAL_CLOCK: [AtomicU64; 2] = [AtomicU64::new(0), AtomicU64::new(0)];
static CLOCK_IS_SET: AtomicBool = AtomicBool::new(false);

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

/// Sets the time that a fatal signal reports, if any.
pub(super) fn set_final_clock(time: Option<Time>) {
    if let Some(Time(nanos)) = time {
        FINAL_CLOCK[0].store(nanos as u64, Ordering::Relaxed);
        FINAL_CLOCK[1].store((nanos >> 64) as u64, Ordering::Relaxed);
    }
    CLOCK_IS_SET.store(time.is_some(), Ordering::Release);
}

extern "C" fn on_fatal(signal: Signal) {
    terminal::release();
    if CLOCK_IS_SET.load(Ordering::Acquire) {
        let [low, high] = [0, 1].map(|half| u128::from(FINAL_CLOCK[half].load(Ordering::Relaxed)));
        report::elapsed(Time(high << 64 | low));
    }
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
