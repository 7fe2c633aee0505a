//! Standard output: buffered in large blocks, unless someone is watching.

use alloc::format;
use alloc::vec::Vec;
use core::slice;
use core::sync::atomic::{Ordering, compiler_fence};

use super::report::STATUS_IO;
use super::sys::{Errno, Fd};
use super::{Host, rescue, screen};

pub(super) const BUFFER_BYTES: usize = 64 * 1024;

pub(super) enum Output {
    /// A file or a pipe. The host's window is on this vector's spare room, once something has been written.
    Blocks(Vec<u8>),
    /// A terminal. The window stays closed.
    Screen,
}

impl Output {
    pub(super) fn open() -> Self {
        if Fd::STDOUT.is_terminal() { Self::Screen } else { Self::Blocks(Vec::with_capacity(BUFFER_BYTES)) }
    }
}

impl Host {
    /// Writes a code point as UTF-8, or nothing if it is a surrogate or over 1114111.
    ///
    /// If output cannot be delivered, this or any later call ends the process.
    #[inline]
    pub fn out(&mut self, code: u32) {
        let Some(character) = char::from_u32(code) else { return };
        if self.out_limit.addr() - self.out_cursor.addr() < 4 {
            return self.out_slowly(character);
        }
        let mut bytes = [0; 4];
        let length = character.encode_utf8(&mut bytes).len();
        // SAFETY: the window is on the output buffer's room, and has four bytes or more.
        unsafe { self.out_cursor.cast::<[u8; 4]>().write(bytes) };
        // A fatal signal delivers all that lies before the cursor.
        compiler_fence(Ordering::Release);
        self.out_cursor = self.out_cursor.wrapping_add(length);
    }

    #[cold]
    fn out_slowly(&mut self, character: char) {
        if let Output::Screen = self.output {
            let result = screen::write(character.encode_utf8(&mut [0; 4]).as_bytes());
            return self.check_delivery(result);
        }
        self.flush();
        self.out(character.into());
    }

    /// Delivers all that has been written.
    pub(super) fn flush(&mut self) {
        let result = self.try_flush();
        self.check_delivery(result);
    }

    pub(super) fn try_flush(&mut self) -> Result<(), Errno> {
        self.show_to_signals();
        let Output::Blocks(buffer) = &mut self.output else { return screen::flush() };
        let start = buffer.as_mut_ptr();
        rescue::set_buffer(start);
        let length = self.out_cursor.addr().saturating_sub(start.addr());
        (self.out_cursor, self.out_limit) = (start, start.wrapping_add(BUFFER_BYTES));
        // SAFETY: the cursor was null, or had moved from the buffer's start over bytes that were written.
        let written = unsafe { slice::from_raw_parts(start, length) };
        Fd::STDOUT.write_all(written)
    }

    pub(super) fn check_delivery(&mut self, result: Result<(), Errno>) {
        match result {
            Ok(()) => {}
            Err(Errno::PIPE) => self.abandon_quietly(),
            Err(cause) => self.abandon(&format!("cannot write to standard output: {cause}"), STATUS_IO),
        }
    }
}
