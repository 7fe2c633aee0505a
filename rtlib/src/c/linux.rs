//! The C library of Linux on x86-64 and AArch64.

use core::ffi::{c_char, c_int, c_ulong, c_void};

use super::timespec;

pub(crate) type clockid_t = c_int;
pub(crate) type dev_t = u64;
pub(crate) type mode_t = u32;
pub(crate) type suseconds_t = i64;
pub(crate) type tcflag_t = u32;

constants! {
    c_int { EAGAIN = 11, O_CREAT = 0o100, O_TRUNC = 0o1000, PATH_MAX = 4096, PR_SET_NAME = 15, MADV_HUGEPAGE = 14 }
    c_int { SIGUSR1 = 10, SIGSEGV = 11, SIGUSR2 = 12, SIGCHLD = 17, SIGCONT = 18, SIGTSTP = 20 }
    c_int { SIGSTKFLT = 16, SIGIO = 29, SIGPWR = 30 }
    c_int { SIG_UNBLOCK = 1, SA_RESTART = 0x1000_0000, SA_ONSTACK = 0x800_0000 }
    c_int { CLOCK_MONOTONIC = 1, TIMER_ABSTIME = 1 }
    usize { VEOF = 4, VTIME = 5, VMIN = 6, VEOL = 11, VEOL2 = 16, PIPE_BUF = 4096 }
    tcflag_t { ICANON = 0o2, ECHONL = 0o100 }
    u8 { _POSIX_VDISABLE = 0 }
    c_ulong { FIONREAD = 0x541B, AT_EXECFN = 31 }
}

/// On x86-64 alone, a word for the count of links comes before a file's mode.
const LINKS_BEFORE_MODE: usize = cfg!(target_arch = "x86_64") as usize;

structures! {
    pollfd { fd: c_int, events: i16, revents: i16 }
    sigset_t { #[padding] _bits: [u64; 16] }
    sigaction { sa_sigaction: usize, sa_mask: sigset_t, sa_flags: c_int, #[padding] _restorer: usize }
    stat {
        st_dev: dev_t, st_ino: u64, #[padding] _links: [u64; LINKS_BEFORE_MODE], st_mode: mode_t,
        #[padding] _middle: [u64; 3 - LINKS_BEFORE_MODE], st_size: i64, #[padding] _rest: [u64; 11]
    }
    termios {
        c_iflag: tcflag_t, c_oflag: tcflag_t, c_cflag: tcflag_t, c_lflag: tcflag_t, c_line: u8, c_cc: [u8; 32],
        #[padding] _speeds: [u32; 2]
    }
}

functions! {
    fn __errno_location() -> *mut c_int;
    fn __libc_current_sigrtmin() -> c_int;
    fn __libc_current_sigrtmax() -> c_int;
    fn getauxval(kind: c_ulong) -> c_ulong;
    fn madvise(start: *mut c_void, length: usize, advice: c_int) -> c_int;
    fn prctl(option: c_int, ...) -> c_int;
    fn ppoll(fds: *mut pollfd, count: c_ulong, timeout: *const timespec, mask: *const sigset_t) -> c_int;
    fn clock_nanosleep(clock: clockid_t, flags: c_int, until: *const timespec, left: *mut timespec) -> c_int;
}

// The `libc` crate lacks this one.
unsafe extern "C" {
    pub(crate) static program_invocation_short_name: *const c_char;
}
