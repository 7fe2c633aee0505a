//! The calls that concern terminals.

use core::ffi::c_int;

use super::{Errno, Fd, system};
use crate::c;

/// Those of a terminal's settings that the host changes. They fit in one word, for a signal handler to read.
#[derive(Clone, Copy)]
pub(crate) struct Mode {
    input_flags: u16,
    local_flags: u16,
    min_bytes: u8,
    timeout: u8,
}

const INPUT_FLAGS: c::tcflag_t = c::ICRNL | c::INLCR | c::IGNCR;
const LOCAL_FLAGS: c::tcflag_t = system::EDITING_FLAGS | c::ECHO | c::ECHONL;

impl Mode {
    /// Each key at once and unseen, with Enter as 10. The keys that send signals still do.
    pub(crate) const SINGLE_KEYS: Self =
        Self { input_flags: c::ICRNL as u16, local_flags: 0, min_bytes: 1, timeout: 0 };

    /// Whether the terminal holds input back until a line is finished.
    pub(crate) fn edits_lines(self) -> bool {
        c::tcflag_t::from(self.local_flags) & c::ICANON != 0
    }

    pub(crate) fn to_bits(self) -> u64 {
        let Self { input_flags, local_flags, min_bytes, timeout } = self;
        u64::from(input_flags) << 32 | u64::from(local_flags) << 16 | u64::from(min_bytes) << 8 | u64::from(timeout)
    }

    pub(crate) fn from_bits(bits: u64) -> Self {
        Self {
            input_flags: (bits >> 32) as u16,
            local_flags: (bits >> 16) as u16,
            min_bytes: (bits >> 8) as u8,
            timeout: bits as u8,
        }
    }
}

impl Fd {
    pub(crate) fn is_terminal(self) -> bool {
        self.settings().is_some()
    }

    pub(crate) fn mode(self) -> Option<Mode> {
        self.settings().map(|settings| Mode {
            input_flags: (settings.c_iflag & INPUT_FLAGS) as u16,
            local_flags: (settings.c_lflag & LOCAL_FLAGS) as u16,
            min_bytes: settings.c_cc[c::VMIN],
            timeout: settings.c_cc[c::VTIME],
        })
    }

    /// Changes the mode, unless the terminal is gone.
    pub(crate) fn set_mode(self, mode: Mode) {
        let Some(mut settings) = self.settings() else { return };
        settings.c_iflag = settings.c_iflag & !INPUT_FLAGS | c::tcflag_t::from(mode.input_flags);
        settings.c_lflag = settings.c_lflag & !LOCAL_FLAGS | c::tcflag_t::from(mode.local_flags);
        settings.c_cc[c::VMIN] = mode.min_bytes;
        settings.c_cc[c::VTIME] = mode.timeout;
        // SAFETY: the settings are a whole `termios`.
        while unsafe { c::tcsetattr(self.0, c::TCSANOW, &settings) } != 0 && Errno::last() == Errno(c::EINTR) {}
    }

    /// Whether job control lets this process use the terminal.
    pub(crate) fn is_in_foreground(self) -> bool {
        // SAFETY: neither call touches memory.
        let (owner, own) = unsafe { (c::tcgetpgrp(self.0), c::getpgrp()) };
        // Job control does not apply to a terminal other than the process's own.
        owner <= 0 || owner == own
    }

    /// In the background, has the system stop the process until it is brought to the foreground. It does not if
    /// SIGTTOU is ignored or blocked, and it fails if no shell is left that could bring it there.
    pub(crate) fn await_foreground(self) -> Result<(), Errno> {
        // SAFETY: it touches no memory.
        while !self.is_in_foreground() && unsafe { c::tcdrain(self.0) } != 0 {
            if Errno::last() != Errno(c::EINTR) {
                return Err(Errno::last());
            }
        }
        Ok(())
    }

    /// Whether this is the key that ends the input, which is Ctrl-D unless the user has chosen another.
    pub(crate) fn ends_input(self, byte: u8) -> bool {
        self.is_special(byte, &[c::VEOF])
    }

    pub(crate) fn ends_line(self, byte: u8) -> bool {
        byte == b'\n' || self.is_special(byte, &[c::VEOL, c::VEOL2])
    }

    /// How many bytes could be read now. While lines are edited, those are the bytes of the finished ones.
    pub(crate) fn waiting_bytes(self) -> usize {
        let mut count: c_int = 0;
        // SAFETY: this request fills one integer.
        unsafe { c::ioctl(self.0, c::FIONREAD, &raw mut count) };
        count as usize
    }

    fn is_special(self, byte: u8, roles: &[usize]) -> bool {
        let has_role = |settings: c::termios| roles.iter().any(|&role| settings.c_cc[role] == byte);
        byte != c::_POSIX_VDISABLE && self.settings().is_some_and(has_role)
    }

    fn settings(self) -> Option<c::termios> {
        let mut settings = c::termios::default();
        // SAFETY: it fills the `termios` that it is given.
        (unsafe { c::tcgetattr(self.0, &mut settings) } == 0).then_some(settings)
    }
}
