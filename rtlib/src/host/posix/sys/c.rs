//! Declarations from the C library of Linux on x86-64 and AArch64.
//!
//! The runtime is compiled without crates, so tests compare these with the `libc` crate.

#![allow(non_camel_case_types)]

use core::ffi::{c_char, c_int, c_ulong, c_void};

macro_rules! constants {
    ($($type:ty { $($name:ident = $value:expr),* })*) => {
        $($(pub(super) const $name: $type = $value;)*)*

        #[test]
        fn constants_match_libc() {
            $($(assert_eq!($name, libc::$name, stringify!($name));)*)*
        }
    };
}

constants! {
    c_int { EINTR = 4, EIO = 5, EBADF = 9, EAGAIN = 11, EFBIG = 27, EPIPE = 32 }
    c_int { O_RDONLY = 0, O_WRONLY = 1, O_CREAT = 0o100, O_TRUNC = 0o1000, F_DUPFD = 0, F_GETFD = 1, SEEK_CUR = 1 }
    c_int { SIGHUP = 1, SIGINT = 2, SIGQUIT = 3, SIGABRT = 6, SIGUSR1 = 10, SIGUSR2 = 12, SIGPIPE = 13, SIGALRM = 14 }
    c_int { SIGTERM = 15, SIGCONT = 18, SIGTSTP = 20, SIGTTOU = 22, SIGXCPU = 24, SIGXFSZ = 25, SIGVTALRM = 26 }
    c_int { SIGPROF = 27, SIGSEGV = 11, SIGCHLD = 17, SIG_UNBLOCK = 1, SA_RESTART = 0x1000_0000, SA_ONSTACK = 0x800_0000 }
    c_int { CLOCK_MONOTONIC = 1, TIMER_ABSTIME = 1, ITIMER_VIRTUAL = 1, TCSANOW = 0 }
    c_int { PATH_MAX = 4096, PR_SET_NAME = 15 }
    usize { SIG_DFL = 0, SIG_IGN = 1, VEOF = 4, VTIME = 5, VMIN = 6, VEOL = 11, VEOL2 = 16, PIPE_BUF = 4096 }
    u32 { INLCR = 0o100, IGNCR = 0o200, ICRNL = 0o400, ICANON = 0o2, ECHO = 0o10, ECHONL = 0o100 }
    u32 { S_IFMT = 0o170_000, S_IFREG = 0o100_000 }
    u8 { _POSIX_VDISABLE = 0 }
    c_ulong { FIONREAD = 0x541B, AT_EXECFN = 31 }
    i16 { POLLIN = 1, POLLOUT = 4 }
}

/// Each structure has the fields that the host uses, and padding that makes it at least as large as the system's.
macro_rules! structures {
    ($($name:ident { $($(#[$padding:ident])? $field:ident: $type:ty),* })*) => {
        $(
            #[derive(Clone, Copy, Default)]
            #[repr(C)]
            pub(super) struct $name { $(pub(super) $field: $type),* }
        )*

        #[test]
        fn structures_match_libc() {
            $(
                assert!(size_of::<$name>() >= size_of::<libc::$name>(), stringify!($name));
                assert_eq!(align_of::<$name>(), align_of::<libc::$name>(), stringify!($name));
                $(check_offset!($name $field $($padding)?);)*
            )*
        }
    };
}

#[cfg(test)]
macro_rules! check_offset {
    ($name:ident $field:ident padding) => {};
    ($name:ident $field:ident) => {
        assert_eq!(core::mem::offset_of!($name, $field), core::mem::offset_of!(libc::$name, $field))
    };
}

/// On x86-64 alone, a word for the count of links comes before a file's mode.
const LINKS_BEFORE_MODE: usize = cfg!(target_arch = "x86_64") as usize;

structures! {
    timespec { tv_sec: i64, tv_nsec: i64 }
    timeval { tv_sec: i64, tv_usec: i64 }
    itimerval { it_interval: timeval, it_value: timeval }
    pollfd { fd: c_int, events: i16, revents: i16 }
    sigset_t { #[padding] _bits: [u64; 16] }
    sigaction { sa_sigaction: usize, sa_mask: sigset_t, sa_flags: c_int, #[padding] _restorer: usize }
    stat {
        st_dev: u64, st_ino: u64, #[padding] _links: [u64; LINKS_BEFORE_MODE], st_mode: u32,
        #[padding] _middle: [u64; 3 - LINKS_BEFORE_MODE], st_size: i64, #[padding] _rest: [u64; 11]
    }
    termios {
        c_iflag: u32, c_oflag: u32, c_cflag: u32, c_lflag: u32, c_line: u8, c_cc: [u8; 32], #[padding] _speeds: [u32; 2]
    }
}

unsafe extern "C" {
    pub(super) fn __errno_location() -> *mut c_int;
    pub(super) fn strerror(number: c_int) -> *const c_char;
    pub(super) fn getenv(name: *const c_char) -> *const c_char;
    pub(super) static program_invocation_short_name: *const c_char;
    pub(super) fn getauxval(kind: c_ulong) -> c_ulong;
    pub(super) fn prctl(option: c_int, ...) -> c_int;
    pub(super) fn getpid() -> c_int;
    pub(super) fn malloc(size: usize) -> *mut u8;
    pub(super) fn free(block: *mut u8);
    pub(super) fn _exit(status: c_int) -> !;

    pub(super) fn open(path: *const c_char, flags: c_int, ...) -> c_int;
    pub(super) fn fcntl(fd: c_int, command: c_int, ...) -> c_int;
    pub(super) fn dup2(old: c_int, new: c_int) -> c_int;
    pub(super) fn pipe(ends: *mut c_int) -> c_int;
    pub(super) fn close(fd: c_int) -> c_int;
    pub(super) fn stat(path: *const c_char, status: *mut stat) -> c_int;
    pub(super) fn realpath(path: *const c_char, resolved: *mut c_char) -> *mut c_char;
    pub(super) fn fstat(fd: c_int, status: *mut stat) -> c_int;
    pub(super) fn lseek(fd: c_int, offset: i64, from: c_int) -> i64;
    pub(super) fn ioctl(fd: c_int, request: c_ulong, ...) -> c_int;
    pub(super) fn read(fd: c_int, bytes: *mut c_void, count: usize) -> isize;
    pub(super) fn write(fd: c_int, bytes: *const c_void, count: usize) -> isize;
    pub(super) fn ppoll(fds: *mut pollfd, count: c_ulong, timeout: *const timespec, mask: *const c_void) -> c_int;

    pub(super) fn sigaction(signal: c_int, new: *const sigaction, old: *mut sigaction) -> c_int;
    pub(super) fn sigaddset(set: *mut sigset_t, signal: c_int) -> c_int;
    pub(super) fn sigprocmask(how: c_int, set: *const sigset_t, old: *mut sigset_t) -> c_int;
    pub(super) fn alarm(seconds: u32) -> u32;
    pub(super) fn raise(signal: c_int) -> c_int;
    pub(super) fn setitimer(which: c_int, new: *const itimerval, old: *mut itimerval) -> c_int;
    pub(super) fn clock_gettime(clock: c_int, now: *mut timespec) -> c_int;
    pub(super) fn clock_nanosleep(clock: c_int, flags: c_int, until: *const timespec, left: *mut timespec) -> c_int;

    pub(super) fn tcgetattr(fd: c_int, settings: *mut termios) -> c_int;
    pub(super) fn tcsetattr(fd: c_int, when: c_int, settings: *const termios) -> c_int;
    pub(super) fn tcdrain(fd: c_int) -> c_int;
    pub(super) fn tcgetpgrp(fd: c_int) -> c_int;
    pub(super) fn getpgrp() -> c_int;
}
