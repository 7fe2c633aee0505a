//! What macOS does in its own way.

use core::ffi::c_int;
use core::ptr;
use core::time::Duration;

use super::{Errno, Fd, monotonic_now, timespec};
use crate::c;
pub(super) use crate::c::__error as errno_location;

/// Like Linux's monotonic clock it counts nanoseconds, and stands still while the machine sleeps.
pub(super) const STEADY_CLOCK: c::clockid_t = c::CLOCK_UPTIME_RAW;
/// What touching a guard page raises.
pub(super) const STACK_OVERFLOW_SIGNAL: c_int = c::SIGBUS;
/// The terminal's flags that keep keys from a program. The second takes Ctrl-O and Ctrl-V even without the first.
pub(super) const EDITING_FLAGS: c::tcflag_t = c::ICANON | c::IEXTEN;

/// The signals that end a process here, and not on every system.
pub(super) fn own_fatal_signals() -> impl Iterator<Item = c_int> {
    [c::SIGEMT].into_iter()
}

/// Waits until a transfer would not wait, and tells whether that is so now. `poll` cannot watch a device here.
pub(super) fn poll(file: Fd, events: i16, timeout: Option<Duration>) -> bool {
    let mut set = c::fd_set::default();
    // No standard stream is beyond the set, and for any other file the transfer itself may wait.
    let Some(bits) = set.fds_bits.get_mut(file.0 as usize / 32) else { return true };
    *bits = 1 << (file.0 % 32);
    let (set, none) = (&raw mut set, ptr::null_mut());
    let (readable, writable) = if events == c::POLLIN { (set, none) } else { (none, set) };
    let timeout = timeout.map(timespec);
    let timeout = timeout.as_ref().map_or(ptr::null(), ptr::from_ref);
    // SAFETY: the set holds the descriptor, the timeout is null or valid, and the others may be null.
    match unsafe { c::pselect(file.0 + 1, readable, writable, none, timeout, ptr::null()) } {
        // With a closed descriptor, a transfer fails at once.
        ..0 => Errno::last() == Errno::BAD_DESCRIPTOR,
        ready => ready > 0,
    }
}

/// Sleeps until the steady clock reads `wall`, or until a signal is handled.
pub(crate) fn sleep_until(wall: Duration) {
    let duration = timespec(wall.saturating_sub(monotonic_now()));
    // SAFETY: the duration is valid, and null declines the remainder.
    unsafe { c::nanosleep(&duration, ptr::null_mut()) };
}
