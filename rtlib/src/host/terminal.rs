//! The terminal's mode. It is changed only once a program asks for a key, and is always put back.
//!
//! Signal handlers call into this module, so its state is atomic and it does not allocate on their paths.

use alloc::vec::Vec;
use core::sync::atomic::{AtomicBool, AtomicU64, Ordering::SeqCst};
use core::time::Duration;

use super::signals;
use super::sys::{Fd, Mode};

/// The byte that ends a terminal's input.
pub(super) const CTRL_D: u8 = 4;

/// Whether the program wants keys one by one.
static WANTED: AtomicBool = AtomicBool::new(false);
/// Whether the terminal may be in our mode. Not while the process is suspended or in the background.
static TAKEN: AtomicBool = AtomicBool::new(false);
/// The user's own mode, once `WANTED` is set.
static ORIGINAL: AtomicU64 = AtomicU64::new(0);

/// Makes keys arrive without Enter and without echo. What was typed before is added to `typed_ahead`.
pub(super) fn take(typed_ahead: &mut Vec<u8>) {
    if TAKEN.load(SeqCst) {
        return;
    }
    // In the background the mode is the shell's, and not the one to put back.
    Fd::STDIN.await_foreground();
    if !WANTED.load(SeqCst) {
        let Some(original) = Fd::STDIN.mode() else { return };
        ORIGINAL.store(original.to_bits(), SeqCst);
        WANTED.store(true, SeqCst);
    }
    if Fd::STDIN.mode().is_some_and(Mode::edits_lines) {
        read_finished_lines(typed_ahead);
    }
    switch_to_keys();
}

/// Puts the terminal back for good.
pub(super) fn release() {
    WANTED.store(false, SeqCst);
    put_back();
}

/// Puts the terminal back until [`resume`] or [`take`].
pub(super) fn put_back() {
    if TAKEN.load(SeqCst) && Fd::STDIN.is_in_foreground() {
        Fd::STDIN.set_mode(Mode::from_bits(ORIGINAL.load(SeqCst)));
    }
    TAKEN.store(false, SeqCst);
}

/// Takes the terminal again after the process was stopped, unless it now runs in the background.
pub(super) fn resume() {
    if WANTED.load(SeqCst) && Fd::STDIN.is_in_foreground() {
        switch_to_keys();
    } else {
        TAKEN.store(false, SeqCst);
    }
}

fn switch_to_keys() {
    signals::catch_suspension();
    TAKEN.store(true, SeqCst);
    Fd::STDIN.set_mode(Mode::SINGLE_KEYS);
}

/// A change of mode would turn a Ctrl-D that was typed ahead into a zero byte, so lines are read before it.
fn read_finished_lines(bytes: &mut Vec<u8>) {
    while Fd::STDIN.await_readable(Duration::ZERO) {
        bytes.reserve(4096);
        let count = Fd::STDIN.read_into(bytes).unwrap_or(0);
        if count == 0 || bytes.last() != Some(&b'\n') {
            return bytes.push(CTRL_D);
        }
    }
}
