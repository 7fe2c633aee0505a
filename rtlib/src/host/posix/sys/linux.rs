//! What Linux does in its own way.

use core::ffi::{CStr, c_char, c_int};
use core::ptr;
use core::time::Duration;

use super::{Fd, timespec};
use crate::c;
pub(super) use crate::c::__errno_location as errno_location;

pub(super) const STEADY_CLOCK: c::clockid_t = c::CLOCK_MONOTONIC;
pub(super) const STACK_OVERFLOW_SIGNAL: c_int = c::SIGSEGV;
/// The terminal's flags that keep keys from a program.
pub(super) const EDITING_FLAGS: c::tcflag_t = c::ICANON;

/// The signals that end a process here, and not on every system. LXC and systemd stop containers with some of them.
pub(super) fn own_fatal_signals() -> impl Iterator<Item = c_int> {
    // SAFETY: neither call touches memory. The last signal is left out, since valgrind keeps it for itself.
    let real_time = unsafe { c::__libc_current_sigrtmin()..c::__libc_current_sigrtmax() };
    [c::SIGSTKFLT, c::SIGIO, c::SIGPWR].into_iter().chain(real_time)
}

/// Waits until a transfer would not wait, and tells whether that is so now.
pub(super) fn poll(file: Fd, events: i16, timeout: Option<Duration>) -> bool {
    let mut request = c::pollfd { fd: file.0, events, revents: 0 };
    let timeout = timeout.map(timespec);
    // SAFETY: there is one request, the timeout is null or valid, and a null mask is allowed.
    unsafe { c::ppoll(&mut request, 1, timeout.as_ref().map_or(ptr::null(), ptr::from_ref), ptr::null()) > 0 }
}

/// Sleeps until the steady clock reads `wall`, or until a signal is handled.
pub(crate) fn sleep_until(wall: Duration) {
    // SAFETY: the deadline is valid, and an absolute sleep has no remainder to store.
    unsafe { c::clock_nanosleep(STEADY_CLOCK, c::TIMER_ABSTIME, &timespec(wall), ptr::null_mut()) };
}

/// A process that was started from a descriptor is named by its number. Its first argument says more.
pub(crate) fn mend_process_name() {
    // SAFETY: the path is null or a terminated string that lasts, and so is the name, of which a copy is kept.
    unsafe {
        let path = ptr::with_exposed_provenance::<c_char>(c::getauxval(c::AT_EXECFN) as usize);
        let name = c::program_invocation_short_name;
        if !path.is_null() && !name.is_null() && CStr::from_ptr(path).to_bytes().starts_with(b"/proc/self/fd/") {
            c::prctl(c::PR_SET_NAME, name);
        }
    }
}
