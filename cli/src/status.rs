//! The exit statuses of `stopwatch` itself. `run` and `interpret` also pass on a program's own.

pub(crate) const SUCCESS: u8 = 0;
/// The program was refused, or a check found something.
pub(crate) const FAILURE: u8 = 1;
/// The command line, a file or the linker kept the command from doing its work.
pub(crate) const TROUBLE: u8 = 2;
/// The compiler is at fault. It is also the status that Rust gives a panic.
pub(crate) const BUG: u8 = 101;
/// What a shell shows for a process that SIGPIPE ended.
pub(crate) const CLOSED_PIPE: u8 = 128 + 13;
