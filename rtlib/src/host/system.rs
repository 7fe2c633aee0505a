//! The seam under the host: all that its rules need from the world.

use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;
use core::time::Duration;

const NO_FILES: &str = "there are no files here";

/// A wall clock, an input, an output and a place for reports.
///
/// A system only moves bytes and waits. What a key is, when it counts as arrived, and what a report says are the
/// [`Host`](super::Host)'s to decide, so they are the same everywhere.
pub trait System {
    /// The time on a clock that never goes back, from any origin.
    fn wall(&self) -> Duration;

    /// Waits until [`System::wall`] gives `wall`. It may return early.
    fn sleep_until(&mut self, wall: Duration);

    /// Whether someone types the input, so that keys arrive when they really do even under the virtual clock.
    fn has_keyboard(&self) -> bool {
        false
    }

    /// Waits at most `timeout`, and tells whether [`System::read`] would return at once. It may give up early.
    fn await_input(&mut self, timeout: Duration) -> bool;

    /// Waits for input, adds some to `bytes`, and gives how much. That is 0 only at the end of the input.
    fn read(&mut self, bytes: &mut Vec<u8>) -> Result<usize, Failure>;

    /// Whether someone watches the output. Then it is written a character at a time, and not in large blocks.
    fn has_screen(&self) -> bool {
        false
    }

    /// Takes output, which is whole characters in UTF-8.
    fn write(&mut self, bytes: &[u8]) -> Result<(), Failure>;

    /// Delivers any output that [`System::write`] has held back. It comes before each wait, and at the end.
    fn flush(&mut self) -> Result<(), Failure> {
        Ok(())
    }

    /// Whether reports may hold the escape sequences for colours.
    fn reports_in_colour(&self) -> bool {
        false
    }

    /// Takes a part of a note, or of the report on how the program ended. Memory may have run out by then.
    fn report(&mut self, text: fmt::Arguments<'_>);

    /// The contents of the file that `--keys` names, or why it cannot be read.
    fn read_script(&mut self, _path: &[u8]) -> Result<Vec<u8>, String> {
        Err(NO_FILES.into())
    }

    /// Makes the file that `--record` names, or tells why it cannot.
    fn create_record(&mut self, _path: &[u8]) -> Result<(), String> {
        Err(NO_FILES.into())
    }

    /// Adds lines to that file.
    fn record(&mut self, _lines: &str) -> Result<(), Failure> {
        Ok(())
    }

    /// The run is over, and the last `unread` bytes that were read went to no task. Only reports follow.
    /// It is said again, with 0, when the host is dropped.
    fn close(&mut self, _unread: usize) {}
}

/// An input or output that has failed, after which the process cannot go on. Only a real process has these.
#[derive(Debug)]
pub struct Failure {
    /// What to report first, if anything.
    pub(super) message: Option<String>,
    pub(super) end_process: fn() -> !,
}
