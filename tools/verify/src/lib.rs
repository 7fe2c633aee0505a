//! Runs Stopwatch programs and judges what they did: against their expectation comments, or against each other.
//!
//! Promises: a run that did not finish, a crash and a malformed expectation are never a pass, and no process
//! outlives its time-out or the caller. It must not know how an engine works: each is a subprocess, seen only
//! through its output and its status.

mod comments;
mod compare;
mod diff;
mod discover;
mod ending;
mod expectation;
mod judge;
mod outcome;
mod process;
mod reference;
mod runner;
mod untimed;

pub use compare::Comparison;
pub use discover::find_programs;
pub use ending::Ending;
pub use expectation::{Expectations, MalformedExpectation};
pub use judge::Failure;
pub use outcome::{Outcome, ReportedError};
pub use process::{Limits, supervise};
pub use reference::Reference;
pub use runner::{Engine, Input, Runner, Setup};
#[doc(hidden)]
pub use untimed::{UntimedRun, UntimedVerdict};
