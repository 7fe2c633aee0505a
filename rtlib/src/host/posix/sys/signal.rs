//! The calls that concern signals.

use core::ffi::c_int;
use core::ptr;
use core::time::Duration;

use super::{exit, system};
use crate::c;

/// A signal's number.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub(crate) struct Signal(pub(crate) c_int);

impl Signal {
    const FATAL_EVERYWHERE: [Self; 11] = [
        Self(c::SIGHUP),
        Self(c::SIGINT),
        Self(c::SIGQUIT),
        Self(c::SIGABRT),
        Self(c::SIGTERM),
        Self(c::SIGUSR1),
        Self(c::SIGUSR2),
        Self(c::SIGXCPU),
        Self(c::SIGPROF),
        Self::ALARM,
        Self::CPU_TIMER,
    ];
    pub(crate) const ALARM: Self = Self(c::SIGALRM);
    pub(crate) const STACK_OVERFLOW: Self = Self(system::STACK_OVERFLOW_SIGNAL);
    pub(crate) const CHILD: Self = Self(c::SIGCHLD);
    pub(crate) const PIPE: Self = Self(c::SIGPIPE);
    pub(crate) const CONTINUE: Self = Self(c::SIGCONT);
    pub(crate) const SUSPEND: Self = Self(c::SIGTSTP);
    pub(crate) const BACKGROUND_OUTPUT: Self = Self(c::SIGTTOU);
    pub(crate) const FILE_TOO_LARGE: Self = Self(c::SIGXFSZ);
    pub(crate) const CPU_TIMER: Self = Self(c::SIGVTALRM);

    /// The signals that end a process by default, apart from those of a crash or of a failed write.
    pub(crate) fn fatal() -> impl Iterator<Item = Self> {
        Self::FATAL_EVERYWHERE.into_iter().chain(system::own_fatal_signals().map(Self))
    }

    /// Installs a handler, which must keep to what is safe in one.
    pub(crate) fn handle(self, handler: extern "C" fn(Self)) {
        self.set_action(handler as usize, c::SA_RESTART);
    }

    /// Like [`Signal::handle`], on the stack that Rust's standard library sets aside for signals.
    pub(crate) fn handle_on_spare_stack(self, handler: extern "C" fn(Self)) {
        self.set_action(handler as usize, c::SA_ONSTACK);
    }

    /// Like [`Signal::handle`], but respects a parent such as `nohup`, and a profiler's own handler.
    pub(crate) fn handle_if_default(self, handler: extern "C" fn(Self)) {
        let mut old = c::sigaction::default();
        // SAFETY: it fills the structure that it is given, and null changes nothing.
        if unsafe { c::sigaction(self.0, ptr::null(), &mut old) } == 0 && old.sa_sigaction == c::SIG_DFL {
            self.handle(handler);
        }
    }

    pub(crate) fn ignore(self) {
        self.set_action(c::SIG_IGN, 0);
    }

    pub(crate) fn reset(self) {
        self.set_action(c::SIG_DFL, 0);
    }

    /// Lets the signal through, even if the parent left it blocked or its own handler is running.
    pub(crate) fn unblock(self) {
        let mut set = c::sigset_t::default();
        // SAFETY: zeros are an empty set, and null declines the old mask.
        unsafe {
            c::sigaddset(&mut set, self.0);
            c::sigprocmask(c::SIG_UNBLOCK, &set, ptr::null_mut());
        }
    }

    /// Lets the signal do what it does by default: at once, or in its own handler when that returns.
    pub(crate) fn take_default_action(self) {
        self.reset();
        // SAFETY: it touches no memory.
        unsafe { c::raise(self.0) };
    }

    /// Dies of the signal, which tells a shell that it should stop its script too.
    pub(crate) fn end_process(self) -> ! {
        self.take_default_action();
        self.unblock();
        // The first process of a container is immune to that, so it gives the status that a shell would show.
        exit(128 + self.0 as u8)
    }

    fn set_action(self, action: usize, flags: c_int) {
        let action = c::sigaction { sa_sigaction: action, sa_flags: flags, ..c::sigaction::default() };
        // SAFETY: the action is one of the two special values, or a function of the right type.
        unsafe { c::sigaction(self.0, &action, ptr::null_mut()) };
    }
}

/// Raises [`Signal::CPU_TIMER`] after each `period` of computing, which is under a second. Zero stops it.
pub(crate) fn set_cpu_timer(period: Duration) {
    let period = c::timeval { tv_sec: 0, tv_usec: period.subsec_micros() as c::suseconds_t };
    // SAFETY: the setting is valid, and null declines the old one.
    unsafe {
        c::setitimer(c::ITIMER_VIRTUAL, &c::itimerval { it_interval: period, it_value: period }, ptr::null_mut())
    };
}

/// Raises [`Signal::ALARM`] once, after this long.
pub(crate) fn set_alarm(seconds: u32) {
    // SAFETY: it touches no memory.
    unsafe { c::alarm(seconds) };
}
