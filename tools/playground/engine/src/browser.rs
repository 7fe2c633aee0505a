//! The browser's side of the host's seam. It never waits: the worker does that between the steps of a run.

use std::cell::RefCell;
use std::fmt::{self, Write};
use std::mem;
use std::rc::Rc;
use std::time::Duration;

use stopwatch_rtlib::host::{Failure, System};

/// What the host and the run's driver hand each other.
#[derive(Default)]
pub(crate) struct Streams {
    pub(crate) input: Vec<u8>,
    /// Whether more input may be typed.
    pub(crate) is_live: bool,
    pub(crate) script: Vec<u8>,
    pub(crate) output: Vec<u8>,
    pub(crate) report: String,
}

pub(crate) struct Browser(pub(crate) Rc<RefCell<Streams>>);

impl System for Browser {
    // The host has the virtual clock, and is never asked to wait for a live key, so it has no use for the wall.
    fn wall(&self) -> Duration {
        Duration::ZERO
    }

    fn sleep_until(&mut self, _: Duration) {}

    fn has_keyboard(&self) -> bool {
        self.0.borrow().is_live
    }

    fn await_input(&mut self, _: Duration) -> bool {
        let streams = self.0.borrow();
        !streams.input.is_empty() || !streams.is_live
    }

    fn read(&mut self, bytes: &mut Vec<u8>) -> Result<usize, Failure> {
        let input = mem::take(&mut self.0.borrow_mut().input);
        bytes.extend_from_slice(&input);
        Ok(input.len())
    }

    fn has_screen(&self) -> bool {
        true
    }

    fn write(&mut self, bytes: &[u8]) -> Result<(), Failure> {
        self.0.borrow_mut().output.extend_from_slice(bytes);
        Ok(())
    }

    fn report(&mut self, text: fmt::Arguments<'_>) {
        // Writing to a string cannot fail.
        let _ = self.0.borrow_mut().report.write_fmt(text);
    }

    fn read_script(&mut self, _: &[u8]) -> Result<Vec<u8>, String> {
        Ok(mem::take(&mut self.0.borrow_mut().script))
    }
}
