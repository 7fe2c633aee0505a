//! Holds a run without `--show-time` to the same executable's run with it.
//!
//! Without that option an optimised executable may run other code, which does not count the prelude's time. All that
//! can be seen must be the same, unless the timed run overflowed: the untimed one may then go on, even for ever.

use std::io;
use std::process::Command;
use std::time::Duration;

use crate::compare::{error_differences, visible_differences};
use crate::diff;
use crate::ending::Ending;
use crate::outcome::Outcome;
use crate::process::{Limits, Stop, supervise, supervise_with};

/// What reports call the untimed run of the optimised engine.
pub(crate) const UNTIMED: &str = "untimed";
const TIMED: &str = "timed";
/// How long a run that may be endless gets at first.
const FIRST_PATIENCE: Duration = Duration::from_millis(250);

/// A run without `--show-time`.
#[doc(hidden)]
#[derive(Clone, Debug)]
pub struct UntimedRun {
    pub outcome: Outcome,
    pub verdict: UntimedVerdict,
}

/// How a run without `--show-time` stands to the one with it. Each text is a report.
#[doc(hidden)]
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum UntimedVerdict {
    Agrees,
    Differs(String),
    /// It crashed, did not finish, or could not be run.
    BrokeDown(String),
}

impl UntimedRun {
    /// Runs `command`, which is that of `timed` less `--show-time`. It may be run more than once.
    pub fn beside(timed: &Outcome, command: impl Fn() -> Command, stdin: &[u8], limits: Limits) -> io::Result<Self> {
        if timed.has_overflowed() {
            let outcome = run_until_written(timed.output.len(), command, stdin, limits)?;
            return Ok(Self { verdict: judge_beginning(timed, &outcome), outcome });
        }
        Self::to_the_end(timed, command(), stdin, limits)
    }

    /// The same, where the caller knows that it must end as `timed` did, even if that overflowed.
    pub fn to_the_end(timed: &Outcome, command: Command, stdin: &[u8], limits: Limits) -> io::Result<Self> {
        let outcome = supervise(command, stdin, limits)?;
        Ok(Self { verdict: judge_whole(timed, &outcome), outcome })
    }
}

/// Stops the program once it has written so many bytes, or its time is up.
///
/// They may be in its buffer, which nothing shows until a signal has it delivered. So it is terminated after a
/// while, and if that was too early, it is run again for longer.
fn run_until_written(bytes: usize, command: impl Fn() -> Command, stdin: &[u8], limits: Limits) -> io::Result<Outcome> {
    let mut timeout = FIRST_PATIENCE.min(limits.timeout);
    loop {
        let outcome = supervise_with(Stop::Terminate, command(), stdin, Limits { timeout, output: bytes })?;
        let was_too_early = matches!(outcome.ending, Ending::TimedOut(_)) && outcome.output.len() < bytes;
        if !was_too_early || timeout == limits.timeout {
            return Ok(outcome);
        }
        timeout = timeout.saturating_mul(4).min(limits.timeout);
    }
}

fn judge_whole(timed: &Outcome, untimed: &Outcome) -> UntimedVerdict {
    if untimed.status().is_none() || has_complained(untimed) {
        return UntimedVerdict::BrokeDown(untimed.describe_ending());
    }
    let (left, right) = ((TIMED, timed), (UNTIMED, untimed));
    let report = visible_differences(left, right) + &error_differences(left, right);
    if report.is_empty() { UntimedVerdict::Agrees } else { UntimedVerdict::Differs(report) }
}

fn judge_beginning(timed: &Outcome, untimed: &Outcome) -> UntimedVerdict {
    let beginning = &untimed.output[..untimed.output.len().min(timed.output.len())];
    let is_on_its_way = untimed.status().is_none() && beginning != timed.output && timed.output.starts_with(beginning);
    if is_on_its_way || matches!(untimed.ending, Ending::Signal(_)) || has_complained(untimed) {
        return UntimedVerdict::BrokeDown(untimed.describe_ending());
    }
    diff::outputs((TIMED, &timed.output), (UNTIMED, beginning)).map_or(UntimedVerdict::Agrees, UntimedVerdict::Differs)
}

/// Whether the engine spoke for itself. An error of the program's has a code.
fn has_complained(outcome: &Outcome) -> bool {
    outcome.stderr.lines().any(|line| line.starts_with("error: "))
}

#[cfg(test)]
mod tests {
    use super::*;

    const ENDED: &str = "elapsed: 1 s\n";
    const OVERFLOWED: &str = "error[overflow]: late\n --> a.sw:1:1\nelapsed: 1 s\n";

    /// Of a shell script, beside a timed run that wrote `ab`.
    fn verdict(status: i32, stderr: &str, script: &str, seconds: f64) -> UntimedVerdict {
        let timed = Outcome::new(Ending::Status(status), b"ab".into(), stderr.as_bytes());
        let command = || {
            let mut command = Command::new("sh");
            command.args(["-c", script]);
            command
        };
        let limits = Limits { timeout: Duration::from_secs_f64(seconds), output: 1000 };
        UntimedRun::beside(&timed, command, b"", limits).unwrap().verdict
    }

    #[test]
    fn output_status_and_errors_must_be_the_same() {
        let verdict = |script| verdict(3, ENDED, script, 100.0);
        assert_eq!(verdict("printf ab; exit 3"), UntimedVerdict::Agrees);
        for script in ["printf abc; exit 3", "printf ab", "printf ab; echo 'error[type]: no' >&2; exit 3"] {
            assert!(matches!(verdict(script), UntimedVerdict::Differs(_)), "{script}");
        }
        for script in ["printf ab; kill -s KILL $$", "printf ab; echo 'error: no linker' >&2; exit 3", "yes"] {
            assert!(matches!(verdict(script), UntimedVerdict::BrokeDown(_)), "{script}");
        }
    }

    #[test]
    fn after_an_overflow_only_the_beginning_counts() {
        let verdict = |script| verdict(70, OVERFLOWED, script, 100.0);
        for script in ["printf ab; exit 70", "printf abc", "yes ab", "printf ab; exec sleep 1000"] {
            assert_eq!(verdict(script), UntimedVerdict::Agrees, "{script}");
        }
        for script in ["printf a", "yes ba"] {
            assert!(matches!(verdict(script), UntimedVerdict::Differs(_)), "{script}");
        }
        assert!(matches!(verdict("printf a; kill -s KILL $$"), UntimedVerdict::BrokeDown(_)));
    }

    #[test]
    fn buffered_output_of_an_endless_run_is_waited_for() {
        let script = "trap 'printf \"$buffer\"; trap - TERM; kill $$' TERM; buffer=a; sleep 0.5; buffer=ab; \
                      while :; do sleep 0.1; done";
        assert_eq!(verdict(70, OVERFLOWED, script, 100.0), UntimedVerdict::Agrees);
    }

    #[test]
    fn a_run_that_never_gets_that_far_is_no_pass() {
        assert!(matches!(verdict(70, OVERFLOWED, "printf a; exec sleep 1000", 0.3), UntimedVerdict::BrokeDown(_)));
    }
}
