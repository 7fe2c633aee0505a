//! Everything outside a running program: run options, keys, output, pacing and the last report.
//!
//! Promises: executables and the interpreter meet the world only through a [`Host`], so they behave alike, and
//! whatever an engine learns about keys from it, a recorded script tells it again. It must not know about tasks,
//! values or source text. Its rules know no operating system either: they stand on a [`System`], which is the
//! process for [`Host::new`], and a [`Memory`] or any other for [`Host::on`].

// Only the process's own side of the seam has a use for some of what the rules offer.
#![cfg_attr(not(unix), allow(dead_code))]

mod clock;
mod input;
mod memory;
mod options;
mod output;
#[cfg(unix)]
mod posix;
mod quoting;
mod report;
pub mod script;
mod signal_view;
mod system;
#[cfg(test)]
mod tests;
mod utf8;

use alloc::boxed::Box;
use core::panic::{RefUnwindSafe, UnwindSafe};
use core::ptr;
use core::sync::atomic::Ordering::Relaxed;

pub use clock::Halt;
pub use memory::Memory;
pub use options::{Options, RUN_OPTIONS, RunOption, Stop};
#[cfg(all(unix, not(embedded)))]
#[doc(hidden)]
pub use posix::command;
#[cfg(embedded)]
pub(crate) use posix::or_out_of_memory;
pub use report::{Ending, Wait};
pub use system::{Failure, System};

use self::signal_view::SignalView;
use crate::time::Time;

/// The key that ends the input.
pub const END_OF_INPUT: u32 = 0x11_0000;

/// A running program's clock, input and output.
///
/// The public fields are for compiled code, which works on them inline. Each pair of pointers is a window on a
/// buffer, and is empty whenever the host must see every byte. A cursor may only move forward, up to its limit,
/// and the output's only over bytes that are already stored. The host never goes through these pointers: it takes
/// a cursor as a position in its own buffer, and checks it. A wrong one garbles the run, and does no other harm.
#[repr(C)]
pub struct Host {
    /// The program's clock. An engine may move it forward as far as [`Host::horizon`].
    pub now: Time,
    /// Where the next byte of output goes.
    pub out_cursor: *mut u8,
    /// The end of the room for output.
    pub out_limit: *mut u8,
    /// The next byte of input. All the keys in the window have arrived.
    pub in_cursor: *const u8,
    /// The end of the input that has been read.
    pub in_limit: *const u8,
    output: output::Output,
    input: input::Input,
    pace: clock::Pace,
    max_time: Option<Time>,
    owes_time: bool,
    has_noted_slow_call: bool,
    signal_view: Option<&'static SignalView>,
    system: Box<dyn System>,
}

// Whatever state a panic leaves a system in, the host only passes on what it says.
impl UnwindSafe for Host {}
impl RefUnwindSafe for Host {}

impl Drop for Host {
    /// Puts the terminal back even when the interpreter panics.
    fn drop(&mut self) {
        self.system.close(0);
    }
}

impl Host {
    /// Reads the key script, opens the record file and starts the clock, all on the given system.
    pub fn on(mut system: Box<dyn System>, options: Options) -> Result<Self, Stop> {
        let input = input::Input::open(&mut *system, &options)?;
        Ok(Self {
            now: Time::ZERO,
            out_cursor: ptr::null_mut(),
            out_limit: ptr::null_mut(),
            in_cursor: ptr::null(),
            in_limit: ptr::null(),
            output: output::Output::open(&*system),
            input,
            pace: clock::Pace::new(options.speed, system.wall()),
            max_time: options.max_time,
            owes_time: options.show_time,
            has_noted_slow_call: false,
            signal_view: None,
            system,
        })
    }

    /// Notes where the host is now. This comes before any change to the clock or the output.
    #[inline]
    fn update_signal_view(&self) {
        if let Some(signal_view) = self.signal_view {
            signal_view.host.store(ptr::from_ref(self).expose_provenance(), Relaxed);
        }
    }
}
