//! Output to a terminal.
//!
//! A system call for each character would be slow, yet a program may compute for long without calling the host. So
//! output is buffered, and a timer's signal delivers it. The timer counts CPU time, so it never disturbs a wait.

use core::cell::UnsafeCell;
use core::sync::atomic::{AtomicBool, Ordering};
use core::time::Duration;

use super::sys::{self, Errno, Fd, Signal};

/// How much computing may pass before output shows.
const DELAY: Duration = Duration::from_millis(10);

struct Pending {
    bytes: [u8; 4096],
    length: usize,
    timer_runs: bool,
    line_is_open: bool,
    /// A failure that the timer met, and could not report.
    failure: Option<Errno>,
}

/// A lock that a signal handler can try without waiting.
struct Shared {
    locked: AtomicBool,
    pending: UnsafeCell<Pending>,
}

// SAFETY: `pending` is only reached by whoever has set `locked`.
unsafe impl Sync for Shared {}

static SHARED: Shared = Shared {
    locked: AtomicBool::new(false),
    pending: UnsafeCell::new(Pending {
        bytes: [0; 4096],
        length: 0,
        timer_runs: false,
        line_is_open: false,
        failure: None,
    }),
};

/// Adds one character's bytes to the output.
pub(super) fn write(bytes: &[u8]) -> Result<(), Errno> {
    with_pending(|pending| {
        if !pending.timer_runs {
            pending.timer_runs = true;
            Signal::CPU_TIMER.handle(on_timer);
            Signal::CPU_TIMER.unblock();
            sys::set_cpu_timer(DELAY);
        }
        if pending.failure.is_some() || pending.length + bytes.len() > pending.bytes.len() {
            pending.deliver()?;
        }
        pending.bytes[pending.length..][..bytes.len()].copy_from_slice(bytes);
        pending.length += bytes.len();
        pending.line_is_open = bytes != b"\n";
        Ok(())
    })
}

pub(super) fn flush() -> Result<(), Errno> {
    with_pending(Pending::deliver)
}

/// Delivers what the terminal takes without a long wait. A signal handler may ask.
pub(super) fn offer() {
    try_with_pending(|pending| Fd::STDOUT.offer_bytes(&pending.bytes[..core::mem::take(&mut pending.length)]));
}

/// Stops the timer.
pub(super) fn close() {
    with_pending(|pending| {
        if core::mem::take(&mut pending.timer_runs) {
            sys::set_cpu_timer(Duration::ZERO);
        }
    });
}

/// Tells, once, whether the last line lacks its end. A signal handler may ask.
pub(super) fn take_open_line() -> bool {
    try_with_pending(|pending| core::mem::take(&mut pending.line_is_open)).unwrap_or(false)
}

impl Pending {
    fn deliver(&mut self) -> Result<(), Errno> {
        let length = core::mem::take(&mut self.length);
        self.failure.take().map_or_else(|| Fd::STDOUT.write_all(&self.bytes[..length]), Err)
    }
}

extern "C" fn on_timer(_: Signal) {
    // If the program is in the middle of writing, the next tick will do.
    Errno::preserved(|| try_with_pending(|pending| pending.failure = pending.deliver().err()));
}

fn with_pending<T>(mut action: impl FnMut(&mut Pending) -> T) -> T {
    loop {
        // Only a handler that runs on another thread can hold the lock.
        if let Some(result) = try_with_pending(&mut action) {
            return result;
        }
        core::hint::spin_loop();
    }
}

fn try_with_pending<T>(action: impl FnOnce(&mut Pending) -> T) -> Option<T> {
    if SHARED.locked.swap(true, Ordering::Acquire) {
        return None;
    }
    // SAFETY: the lock was free and is now ours, so this is the only reference.
    let result = action(unsafe { &mut *SHARED.pending.get() });
    SHARED.locked.store(false, Ordering::Release);
    Some(result)
}
