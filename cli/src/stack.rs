//! The stack that the commands run on.

use anyhow::{Context, Result};
use stopwatch_rtlib::host::command;

/// Enough for the deepest nesting and the longest chain of calls. Pages that are never touched cost nothing.
const AMPLE_BYTES: usize = 256 << 20;
/// Enough for any usual program.
const LEAST_BYTES: usize = 2 << 20;

/// Runs `work` on a stack that is ample, or else as large as leaves the same again for the heap.
pub(crate) fn with_room<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    let mut sizes = (0..).map(|halvings| AMPLE_BYTES >> halvings).take_while(|&bytes| bytes >= LEAST_BYTES);
    let bytes = sizes.find(|bytes| command::has_room(2 * bytes));
    let bytes = bytes.context("there is too little memory to start; `ulimit -v` and `ulimit -d` show the limits")?;
    if bytes < AMPLE_BYTES {
        command::expect_stack_overflow();
    }
    // A new stack rather than a new thread, so that the interpreter's signals reach the thread that waits for them.
    stacker::grow(bytes, work)
}
