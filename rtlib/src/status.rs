//! The exit statuses of executables and of `stopwatch`, apart from those that a program returns.

/// All went well.
pub const SUCCESS: u8 = 0;
/// The program was refused or outgrew a limit, or a check found something.
pub const FAILURE: u8 = 1;
/// The command line, a file or the linker kept the work from being done.
pub const TROUBLE: u8 = 2;
/// The program stopped with a fault.
pub const FAULT: u8 = 70;
/// The program's output could not be written.
pub const LOST_OUTPUT: u8 = 74;
/// The compiler is at fault. It is also the status that Rust gives a panic.
pub const BUG: u8 = 101;
/// The clock reached `--max-time`.
pub const MAX_TIME: u8 = 124;
/// What a shell shows for a process that SIGPIPE ended.
pub const CLOSED_PIPE: u8 = 128 + 13;
