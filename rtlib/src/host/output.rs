//! Output: buffered in large blocks, unless someone is watching.

use alloc::vec;
use alloc::vec::Vec;
use core::sync::atomic::{Ordering, compiler_fence};

use super::Host;
use super::system::{Failure, System};

pub(super) const BUFFER_BYTES: usize = 64 * 1024;

pub(super) struct Output {
    /// The host's window is on this from the first flush. For a screen it is empty, so the window has no room.
    buffer: Vec<u8>,
}

impl Output {
    pub(super) fn open(system: &dyn System) -> Self {
        Self { buffer: if system.has_screen() { Vec::new() } else { vec![0; BUFFER_BYTES] } }
    }

    /// A cursor's position. It is past the end of the buffer if the cursor is not in it.
    #[inline(always)]
    fn position(&self, cursor: *mut u8) -> usize {
        cursor.addr().wrapping_sub(self.buffer.as_ptr().addr())
    }
}

impl Host {
    /// Writes a code point as UTF-8, or nothing if it is a surrogate or over 1114111.
    ///
    /// If the process's output cannot be delivered, this or any later call ends the process.
    #[inline]
    pub fn out(&mut self, code: u32) {
        let Some(character) = char::from_u32(code) else { return };
        let position = self.output.position(self.out_cursor);
        let Some(room) = self.output.buffer.get_mut(position..position.wrapping_add(4)) else {
            return self.out_slowly(character);
        };
        let length = character.encode_utf8(room).len();
        // A fatal signal delivers all that lies before the cursor.
        compiler_fence(Ordering::Release);
        self.out_cursor = self.out_cursor.wrapping_add(length);
    }

    #[cold]
    fn out_slowly(&mut self, character: char) {
        if self.output.buffer.is_empty() {
            let result = self.system.write(character.encode_utf8(&mut [0; 4]).as_bytes());
            return self.or_abandon(result);
        }
        self.flush();
        self.out(character.into());
    }

    /// Delivers all that has been written.
    pub(super) fn flush(&mut self) {
        let result = self.try_flush();
        self.or_abandon(result);
    }

    pub(super) fn try_flush(&mut self) -> Result<(), Failure> {
        self.update_signal_view();
        let length = self.output.position(self.out_cursor);
        let window = self.output.buffer.as_mut_ptr_range();
        (self.out_cursor, self.out_limit) = (window.start, window.end);
        if let Some(signal_view) = self.signal_view {
            signal_view.output_buffer.store(window.start.expose_provenance(), Ordering::Relaxed);
        }
        // The cursor is back before the write begins, or a fatal signal would deliver these bytes again.
        compiler_fence(Ordering::SeqCst);
        if let Some(written @ [_, ..]) = self.output.buffer.get(..length) {
            self.system.write(written)?;
        }
        self.system.flush()
    }
}
