//! The C library of macOS on Apple silicon.

use core::ffi::{c_int, c_ulong};

use super::timespec;

pub(crate) type clockid_t = u32;
pub(crate) type dev_t = i32;
pub(crate) type mode_t = u16;
pub(crate) type sigset_t = u32;
pub(crate) type suseconds_t = i32;
pub(crate) type tcflag_t = u64;

constants! {
    c_int { EAGAIN = 35, O_CREAT = 0x200, O_TRUNC = 0x400, PATH_MAX = 1024 }
    c_int { SIGEMT = 7, SIGBUS = 10, SIGTSTP = 18, SIGCONT = 19, SIGCHLD = 20, SIGUSR1 = 30, SIGUSR2 = 31 }
    c_int { SIG_UNBLOCK = 2, SA_ONSTACK = 1, SA_RESTART = 2 }
    clockid_t { CLOCK_UPTIME_RAW = 8 }
    usize { VEOF = 0, VEOL = 1, VEOL2 = 2, VMIN = 16, VTIME = 17, PIPE_BUF = 512, FD_SETSIZE = 1024 }
    tcflag_t { ECHONL = 0x10, ICANON = 0x100, IEXTEN = 0x400 }
    u8 { _POSIX_VDISABLE = 0xff }
    c_ulong { FIONREAD = 0x4004_667f }
}

structures! {
    // The `libc` crate keeps this field private.
    fd_set { #[padding] fds_bits: [u32; FD_SETSIZE / 32] }
    sigaction { sa_sigaction: usize, sa_mask: sigset_t, sa_flags: c_int }
    stat {
        st_dev: dev_t, st_mode: mode_t, st_ino: u64, #[padding] _middle: [u64; 10], st_size: i64,
        #[padding] _rest: [u64; 5]
    }
    termios {
        c_iflag: tcflag_t, c_oflag: tcflag_t, c_cflag: tcflag_t, c_lflag: tcflag_t, c_cc: [u8; 20],
        #[padding] _speeds: [u64; 2]
    }
}

functions! {
    fn __error() -> *mut c_int;
    fn nanosleep(duration: *const timespec, left: *mut timespec) -> c_int;
    fn pselect(
        count: c_int, readable: *mut fd_set, writable: *mut fd_set, failed: *mut fd_set, timeout: *const timespec,
        mask: *const sigset_t
    ) -> c_int;
}
