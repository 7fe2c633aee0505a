//! Everything outside a running program: run options, keys, output, pacing, the terminal and the last report.
//!
//! Promises: executables and the interpreter meet the world only through a [`Host`], so they behave alike, and
//! whatever an engine learns about keys from it, a recorded script tells it again. It must not know about tasks,
//! values or source text. A process has one host at a time, since it has one terminal and one set of signals.

mod clock;
mod input;
mod options;
mod output;
mod record;
mod report;
mod rescue;
mod screen;
pub mod script;
mod signals;
mod sys;
mod terminal;

use core::ptr;

pub use clock::Halt;
pub use options::{Options, RUN_OPTIONS, RunOption, Stop};
pub use report::{Ending, Wait};

use crate::time::Time;

/// The key that ends the input.
pub const END_OF_INPUT: u32 = 0x11_0000;

/// A running program's clock, input and output.
///
/// The public fields are for compiled code, which works on them inline. Each pair of pointers is a window on a
/// buffer, and is empty whenever the host must see every byte. A cursor may only move forward, up to its limit,
/// and the output's only over bytes that are already stored.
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
}

impl Host {
    /// Reads the key script, opens the record file and starts the clock.
    pub fn new(options: Options) -> Result<Self, Stop> {
        let input = input::Input::open(&options)?;
        rescue::reset(options.show_time);
        signals::install();
        Ok(Self {
            now: Time::ZERO,
            out_cursor: ptr::null_mut(),
            out_limit: ptr::null_mut(),
            in_cursor: ptr::null(),
            in_limit: ptr::null(),
            output: output::Output::open(),
            input,
            pace: clock::Pace::new(options.speed),
            max_time: options.max_time,
        })
    }
}

impl Drop for Host {
    /// Puts the terminal back even when the interpreter panics.
    fn drop(&mut self) {
        rescue::reset(false);
        terminal::release();
    }
}
