//! Writing to standard error without allocating, which works in a signal handler and when memory has run out.

use core::fmt::{self, Write};
use core::mem;

use super::screen;
use super::sys::Fd;

pub(super) fn write(text: fmt::Arguments<'_>) {
    // There is nowhere left to report a failure.
    send(text, |bytes| _ = Fd::STDERR.write_all(bytes));
}

/// Writes what is taken without a long wait.
pub(super) fn offer(text: fmt::Arguments<'_>) {
    send(text, |bytes| Fd::STDERR.offer_bytes(bytes));
}

fn send(text: fmt::Arguments<'_>, deliver: fn(&[u8])) {
    let mut line = Line { bytes: [0; 256], length: 0, deliver };
    // At a terminal, a report keeps off the program's unfinished line.
    let start = if screen::take_open_line() && Fd::STDERR.is_terminal() { "\n" } else { "" };
    // Writing to a line cannot fail.
    let _ = write!(line, "{start}{text}");
    line.flush();
}

struct Line {
    bytes: [u8; 256],
    length: usize,
    deliver: fn(&[u8]),
}

impl Line {
    fn flush(&mut self) {
        (self.deliver)(&self.bytes[..mem::take(&mut self.length)]);
    }
}

impl Write for Line {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        for byte in text.bytes() {
            if self.length == self.bytes.len() {
                self.flush();
            }
            self.bytes[self.length] = byte;
            self.length += 1;
        }
        Ok(())
    }
}
