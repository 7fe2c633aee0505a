//! The reference interpreter: the language's rules, applied one small step at a time.
//!
//! Promises: it walks the resolved syntax tree, steps through all of the user's code, and keeps its own stacks, so no
//! program that the front end accepts can overflow the real one. Its only shortcuts are the contracts of the prelude's
//! functions, and a literal program gets none. It must not know the IR, the passes or the compiled scheduler, since it
//! is the evidence against them. With compiled programs it shares only the front end's checks and the host layer.

mod contracts;
mod ending;
mod expressions;
mod machine;
mod memory;
mod observer;
mod rank;
mod row;
mod scheduler;
mod statements;
mod stepper;
mod task;
mod texts;
mod variables;
mod watch;

use stopwatch_frontend::Program;
use stopwatch_rtlib::host::{Host, Options, Stop, System};
use stopwatch_rtlib::status;
use stopwatch_rtlib::time::Time;

pub use ending::End;
pub use observer::{Event, Observer, WaitFor};
pub use row::BoxId;
#[doc(hidden)]
pub use stepper::{Pause, Stepper};
pub use task::TaskId;
pub use watch::WatchId;

use crate::machine::Machine;

/// How a run went.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// Why it ended.
    pub end: End,
    /// The final clock.
    pub time: Time,
    /// The exit status.
    pub status: u8,
}

/// Runs a program on the process's standard streams, and gives the exit status.
///
/// A program that is refused is not started, and gives status 1. The caller reports its diagnostics.
#[cfg(unix)]
pub fn run(program: &Program, options: Options) -> u8 {
    execute(program, || Host::new(options), None).map_or_else(Stop::report, |outcome| outcome.status)
}

/// Like [`run`], but tells an observer all that happens, and leaves a [`Stop`] for the caller to report.
#[cfg(unix)]
pub fn observe(program: &Program, options: Options, observer: &mut dyn Observer) -> Result<Outcome, Stop> {
    execute(program, || Host::new(options), Some(observer))
}

/// Runs a program on any system, such as a [`Memory`](stopwatch_rtlib::host::Memory), with or without an observer.
pub fn run_on(
    system: Box<dyn System>,
    program: &Program,
    options: Options,
    observer: Option<&mut dyn Observer>,
) -> Result<Outcome, Stop> {
    execute(program, || Host::on(system, options), observer)
}

fn execute(
    program: &Program,
    open_host: impl FnOnce() -> Result<Host, Stop>,
    observer: Option<&mut dyn Observer>,
) -> Result<Outcome, Stop> {
    let Some(main) = program.names().main.filter(|_| program.is_runnable()) else {
        return Ok(Outcome { end: End::Refused, time: Time::ZERO, status: status::FAILURE });
    };
    let mut machine = Machine::new(program, main, open_host()?, observer);
    let end = machine.run();
    let status = machine.finish(&end);
    Ok(Outcome { end, time: machine.host.now, status })
}
