//! What a fatal signal or a lack of memory still delivers: the buffered output, and the line of `--show-time`.
//!
//! The handler looks at the host as a debugger would, through the kernel, which can do no harm at any moment.

use core::mem::offset_of;
use core::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use core::sync::atomic::{AtomicBool, AtomicUsize};
use core::time::Duration;

use super::sys::{self, Fd};
use super::{screen, stderr};
use crate::host::Host;
use crate::host::output::BUFFER_BYTES;
use crate::host::report::Elapsed;
use crate::host::signal_view::SignalView;
use crate::time::Time;

static SIGNAL_VIEW: SignalView =
    SignalView { host: AtomicUsize::new(0), output_buffer: AtomicUsize::new(0), owes_time: AtomicBool::new(false) };
static CLAIMED: AtomicBool = AtomicBool::new(false);

/// The right to be the one host that a signal looks at.
pub(super) struct Claim(());

impl Claim {
    pub(super) fn take(owes_time: bool) -> Option<Self> {
        if CLAIMED.swap(true, Acquire) {
            return None;
        }
        SIGNAL_VIEW.owes_time.store(owes_time, Relaxed);
        Some(Self(()))
    }

    pub(super) fn is_taken() -> bool {
        CLAIMED.load(Relaxed)
    }

    pub(super) fn signal_view(&self) -> &'static SignalView {
        &SIGNAL_VIEW
    }
}

impl Drop for Claim {
    fn drop(&mut self) {
        SIGNAL_VIEW.owes_time.store(false, Relaxed);
        SIGNAL_VIEW.output_buffer.store(0, Relaxed);
        SIGNAL_VIEW.host.store(0, Relaxed);
        CLAIMED.store(false, Release);
    }
}

/// Gives up if the reader stalls for longer than `longest_stall`. The program must not go on afterwards. Like the
/// time, the output is taken before it is written, so nothing is written twice.
pub(super) fn deliver_output(longest_stall: Option<Duration>) {
    screen::offer();
    let (host, buffer) = (SIGNAL_VIEW.host.load(Relaxed), SIGNAL_VIEW.output_buffer.swap(0, Relaxed));
    if host != 0
        && buffer != 0
        && let Some(cursor) = peek(host + offset_of!(Host, out_cursor)).map(usize::from_ne_bytes)
        && (buffer..=buffer + BUFFER_BYTES).contains(&cursor)
    {
        Fd::STDOUT.offer(buffer..cursor, longest_stall);
    }
}

pub(super) fn deliver_time() {
    let host = SIGNAL_VIEW.host.load(Relaxed);
    if SIGNAL_VIEW.owes_time.swap(false, Relaxed) {
        // The clock is two words. Caught between their stores, it is off by less than 2^64 ns, and only if that
        // sleep changed the upper one.
        let now = if host == 0 { Some([0; 16]) } else { peek(host + offset_of!(Host, now)) };
        if let Some(now) = now {
            stderr::offer(format_args!("{}", Elapsed(Time(u128::from_ne_bytes(now)))));
        }
    }
}

fn peek<const N: usize>(address: usize) -> Option<[u8; N]> {
    sys::peek(address).or_else(|| {
        // It takes two descriptors, and the process may be at its limit.
        Fd::SPARE.into_iter().for_each(Fd::close);
        sys::peek(address)
    })
}
