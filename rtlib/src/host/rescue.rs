//! What a fatal signal still delivers: the buffered output, and the line of `--show-time`.
//!
//! A program may compute for ever without calling the host, and checking for signals would slow its every loop. So
//! the handler looks at the host as a debugger would, through the kernel, which can do no harm at any moment.

use core::mem::offset_of;
use core::ptr;
use core::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use super::output::BUFFER_BYTES;
use super::sys::{self, Fd};
use super::{Host, report, screen};
use crate::time::Time;

/// The addresses of the host and of its output buffer. Each is 0 until there is something to find there.
static HOST: AtomicUsize = AtomicUsize::new(0);
static BUFFER: AtomicUsize = AtomicUsize::new(0);
static OWES_TIME: AtomicBool = AtomicBool::new(false);

impl Host {
    /// Tells the handler where the host is now. This comes before any change to the clock or the output.
    #[inline]
    pub(super) fn show_to_signals(&self) {
        HOST.store(ptr::from_ref(self).expose_provenance(), Relaxed);
    }
}

pub(super) fn set_buffer(start: *const u8) {
    BUFFER.store(start.expose_provenance(), Relaxed);
}

/// Starts afresh, when a host is made or dropped.
pub(super) fn reset(show_time: bool) {
    HOST.store(0, Relaxed);
    BUFFER.store(0, Relaxed);
    OWES_TIME.store(show_time, Relaxed);
}

/// Tells, once, whether the line of `--show-time` is due.
pub(super) fn take_owed_time() -> bool {
    OWES_TIME.swap(false, Relaxed)
}

/// For a signal handler, after which the program does not go on.
pub(super) fn deliver() {
    screen::offer();
    let (host, buffer) = (HOST.load(Relaxed), BUFFER.swap(0, Relaxed));
    if host != 0
        && buffer != 0
        && let Some(cursor) = sys::peek(host + offset_of!(Host, out_cursor)).map(usize::from_ne_bytes)
        && (buffer..=buffer + BUFFER_BYTES).contains(&cursor)
    {
        Fd::STDOUT.offer(buffer..cursor);
    }
    if take_owed_time() {
        // The clock is two words. Caught between their stores, it is off by less than 2^64 ns, and only if that
        // sleep changed the upper one.
        let now = if host == 0 { Some([0; 16]) } else { sys::peek(host + offset_of!(Host, now)) };
        if let Some(now) = now {
            report::elapsed(Time(u128::from_ne_bytes(now)));
        }
    }
}
