//! The terminal's mode. It is changed only once a program asks for a key, and is always put back.
//!
//! Signal handlers call into this module, so its state is atomic and it does not allocate.

use core::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering::SeqCst};
use core::time::Duration;

use super::sys::{Errno, Fd, Mode, Signal};

/// Whether the program wants keys one by one.
static WANTED: AtomicBool = AtomicBool::new(false);
/// Whether the terminal may be in our mode. Not while the process is suspended or in the background.
static TAKEN: AtomicBool = AtomicBool::new(false);
/// The user's own mode, while `TAKEN` is set.
static ORIGINAL: AtomicU64 = AtomicU64::new(0);
/// One more than the number of keys that are left of the lines typed ahead, or 0 once past those lines.
static TYPED_AHEAD: AtomicUsize = AtomicUsize::new(0);

/// Makes keys arrive without Enter and without echo, and tells whether they now do. They do not in the background.
pub(super) fn take() -> Result<bool, Errno> {
    if !TAKEN.load(SeqCst) {
        Fd::STDIN.await_foreground()?;
        WANTED.store(true, SeqCst);
        resume();
    }
    Ok(TAKEN.load(SeqCst))
}

/// Puts the terminal back for good.
pub(super) fn release() {
    WANTED.store(false, SeqCst);
    put_back();
}

/// Takes the terminal again after the process was stopped, unless it now runs in the background.
pub(super) fn resume() {
    if WANTED.load(SeqCst) && Fd::STDIN.is_in_foreground() {
        switch_to_keys();
    } else {
        TAKEN.store(false, SeqCst);
    }
}

/// Counts a byte that was read. If it may be part of the lines that were finished before the mode changed, gives
/// how many keys of those lines were left, this one included. That is 0 for the byte just after their last key.
pub(super) fn count_typed_ahead() -> Option<usize> {
    TYPED_AHEAD.fetch_update(SeqCst, SeqCst, |left| left.checked_sub(1)).ok().map(|left| left - 1)
}

fn switch_to_keys() {
    Signal::SUSPEND.handle_if_default(on_suspend);
    let mode = Fd::STDIN.mode();
    if let Some(mode) = mode.filter(|_| !TAKEN.load(SeqCst)) {
        ORIGINAL.store(mode.to_bits(), SeqCst);
    }
    if mode.is_some_and(Mode::edits_lines) {
        let has_lines = Fd::STDIN.await_readable(Duration::ZERO);
        TYPED_AHEAD.store(if has_lines { Fd::STDIN.waiting_bytes() + 1 } else { 0 }, SeqCst);
    }
    TAKEN.store(true, SeqCst);
    Fd::STDIN.set_mode(Mode::SINGLE_KEYS);
}

/// Puts the terminal back until [`resume`] or [`take`].
fn put_back() {
    if TAKEN.load(SeqCst) && Fd::STDIN.is_in_foreground() {
        Fd::STDIN.set_mode(Mode::from_bits(ORIGINAL.load(SeqCst)));
    }
    TAKEN.store(false, SeqCst);
}

extern "C" fn on_suspend(signal: Signal) {
    Errno::preserved(|| {
        put_back();
        signal.take_default_action();
    });
}
