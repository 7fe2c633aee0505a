//! Input from a terminal. It is read a byte at a time, so that what the program does not take is left for the shell.

use alloc::collections::VecDeque;
use core::time::Duration;

use super::sys::{self, Errno, Fd};
use super::terminal;

/// How often a job that runs on in the background looks whether it has the terminal. No signal need tell it.
const BACKGROUND_CHECK: Duration = Duration::from_millis(100);

#[derive(Default)]
pub(super) struct Keyboard {
    /// Bytes that had to be read early, and are all keys.
    early: VecDeque<u8>,
    previous: Option<u8>,
}

impl Keyboard {
    /// Waits at most `timeout`, and tells whether [`Keyboard::read`] would return at once.
    pub(super) fn await_byte(&mut self, timeout: Duration) -> bool {
        match terminal::take() {
            Ok(true) => !self.early.is_empty() || Fd::STDIN.await_readable(timeout),
            Ok(false) => {
                sys::sleep_until(sys::monotonic_now() + timeout.min(BACKGROUND_CHECK));
                false
            }
            // The terminal is out of reach for good, and reading it will say so.
            Err(_) => true,
        }
    }

    /// The next byte, or nothing at the end of the input.
    pub(super) fn read(&mut self) -> Result<Option<u8>, Errno> {
        let byte = match self.next_byte() {
            Ok(byte) => byte.filter(|&byte| !Fd::STDIN.ends_input(byte)),
            // The terminal has hung up, or the shell that could have given it to us is gone.
            Err(Errno::IO) => None,
            Err(cause) => return Err(cause),
        };
        if byte.is_none() {
            terminal::release();
        }
        self.previous = byte;
        Ok(byte)
    }

    fn next_byte(&mut self) -> Result<Option<u8>, Errno> {
        if let Some(byte) = self.early.pop_front() {
            return Ok(Some(byte));
        }
        let byte = Fd::STDIN.read_byte()?;
        match terminal::count_typed_ahead() {
            Some(keys_left) if cfg!(target_os = "linux") && byte == Some(0) && self.zero_ends_input(keys_left)? => {
                Ok(None)
            }
            _ => Ok(byte),
        }
    }

    /// Linux keeps a Ctrl-D that was typed while lines were edited as a zero byte, just like Ctrl-@, but does not
    /// count it among the keys of the finished lines. So it was Ctrl-D if those lines are longer than their count.
    fn zero_ends_input(&mut self, keys_left: usize) -> Result<bool, Errno> {
        let following = Fd::STDIN.waiting_bytes();
        if following < keys_left {
            return Ok(false);
        }
        if keys_left == 0 || self.previous.is_none_or(|byte| Fd::STDIN.ends_line(byte)) {
            return Ok(true);
        }
        for _ in 0..following {
            self.early.extend(Fd::STDIN.read_byte()?);
            terminal::count_typed_ahead();
        }
        Ok(self.early.iter().skip(keys_left - 1).any(|&byte| byte == 0 || Fd::STDIN.ends_line(byte)))
    }
}
