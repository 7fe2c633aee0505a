//! Declarations from the C library, since the runtime is compiled without crates. Here are those that all systems
//! share.

#![allow(non_camel_case_types)]

#[macro_use]
mod declare;
#[cfg_attr(target_os = "linux", path = "linux.rs")]
#[cfg_attr(target_os = "macos", path = "macos.rs")]
mod system;

use core::ffi::{c_char, c_int, c_ulong, c_void};

pub(crate) use self::system::*;

constants! {
    c_int { EINTR = 4, EIO = 5, EBADF = 9, EFBIG = 27, EPIPE = 32 }
    c_int { O_RDONLY = 0, O_WRONLY = 1, F_DUPFD = 0, F_GETFD = 1, SEEK_CUR = 1, ITIMER_VIRTUAL = 1, TCSANOW = 0 }
    c_int { SIGHUP = 1, SIGINT = 2, SIGQUIT = 3, SIGABRT = 6, SIGPIPE = 13, SIGALRM = 14, SIGTERM = 15 }
    c_int { SIGTTOU = 22, SIGXCPU = 24, SIGXFSZ = 25, SIGVTALRM = 26, SIGPROF = 27 }
    usize { SIG_DFL = 0, SIG_IGN = 1 }
    tcflag_t { INLCR = 0o100, IGNCR = 0o200, ICRNL = 0o400, ECHO = 0o10 }
    mode_t { S_IFMT = 0o170_000, S_IFREG = 0o100_000 }
    i16 { POLLIN = 1, POLLOUT = 4 }
}

structures! {
    timespec { tv_sec: i64, tv_nsec: i64 }
    timeval { tv_sec: i64, tv_usec: suseconds_t }
    itimerval { it_interval: timeval, it_value: timeval }
}

functions! {
    fn strerror(number: c_int) -> *mut c_char;
    fn getenv(name: *const c_char) -> *mut c_char;
    fn getpid() -> c_int;
    fn exit(status: c_int) -> !;
    fn _exit(status: c_int) -> !;
    #[cfg_attr(not(embedded), expect(dead_code))]
    fn abort() -> !;

    fn malloc(size: usize) -> *mut c_void;
    #[cfg_attr(not(embedded), expect(dead_code))]
    fn calloc(count: usize, size: usize) -> *mut c_void;
    #[cfg_attr(not(embedded), expect(dead_code))]
    fn realloc(block: *mut c_void, size: usize) -> *mut c_void;
    fn free(block: *mut c_void);

    fn open(path: *const c_char, flags: c_int, ...) -> c_int;
    fn fcntl(fd: c_int, command: c_int, ...) -> c_int;
    fn dup2(old: c_int, new: c_int) -> c_int;
    fn pipe(ends: *mut c_int) -> c_int;
    fn close(fd: c_int) -> c_int;
    fn stat(path: *const c_char, status: *mut stat) -> c_int;
    #[cfg_attr(target_os = "macos", link_name = "realpath$DARWIN_EXTSN")]
    fn realpath(path: *const c_char, resolved: *mut c_char) -> *mut c_char;
    fn fstat(fd: c_int, status: *mut stat) -> c_int;
    fn lseek(fd: c_int, offset: i64, from: c_int) -> i64;
    fn ioctl(fd: c_int, request: c_ulong, ...) -> c_int;
    fn read(fd: c_int, bytes: *mut c_void, count: usize) -> isize;
    fn write(fd: c_int, bytes: *const c_void, count: usize) -> isize;

    fn sigaction(signal: c_int, new: *const sigaction, old: *mut sigaction) -> c_int;
    fn sigaddset(set: *mut sigset_t, signal: c_int) -> c_int;
    fn sigprocmask(how: c_int, set: *const sigset_t, old: *mut sigset_t) -> c_int;
    fn alarm(seconds: u32) -> u32;
    fn raise(signal: c_int) -> c_int;
    fn setitimer(which: c_int, new: *const itimerval, old: *mut itimerval) -> c_int;
    fn clock_gettime(clock: clockid_t, now: *mut timespec) -> c_int;

    fn tcgetattr(fd: c_int, settings: *mut termios) -> c_int;
    fn tcsetattr(fd: c_int, when: c_int, settings: *const termios) -> c_int;
    fn tcdrain(fd: c_int) -> c_int;
    fn tcgetpgrp(fd: c_int) -> c_int;
    fn getpgrp() -> c_int;
}
