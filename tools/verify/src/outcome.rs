//! What one run did, read from its streams and its status.

use std::fmt;

use stopwatch_frontend::diagnostic::Code;
use stopwatch_frontend::number::Number;

use crate::diff::quote_stderr;
use crate::ending::Ending;

/// How the interpreter begins a note on a further task that would overflow. Its place follows.
const OTHER_OVERFLOW: &str = "note: another task would overflow too, at ";

/// All that can be seen of one run.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Outcome {
    /// How it ended.
    pub ending: Ending,
    /// Its standard output.
    pub output: Vec<u8>,
    /// Its standard error, less the line that gives the final clock.
    pub stderr: String,
    /// The errors on standard error, in order.
    pub errors: Vec<ReportedError>,
    /// The final clock, if the program ran to an end. There is none after an overflow, where any figure may be shown.
    pub clock: Option<Number>,
}

/// One `error[code]` on standard error.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ReportedError {
    /// The word between the brackets.
    pub code: String,
    /// The line that it points at.
    pub line: Option<u32>,
}

impl ReportedError {
    pub(crate) fn is_overflow(&self) -> bool {
        self.code == Code::Overflow.as_str()
    }
}

impl fmt::Display for ReportedError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "error[{}]", self.code)?;
        self.line.map_or(Ok(()), |line| write!(f, " on line {line}"))
    }
}

impl Outcome {
    pub(crate) fn new(ending: Ending, output: Vec<u8>, stderr: &[u8]) -> Self {
        let stderr = String::from_utf8_lossy(stderr);
        let last_line = stderr.strip_suffix(" s\n").and_then(|rest| rest.rsplit_once("elapsed: "));
        let (stderr, clock) = last_line.map_or((&*stderr, None), |(before, clock)| (before, clock.parse().ok()));
        let errors = reported_errors(stderr);
        let overflowed = errors.iter().any(ReportedError::is_overflow);
        Self { ending, output, stderr: stderr.to_owned(), errors, clock: clock.filter(|_| !overflowed) }
    }

    /// The exit status, if the process ended by itself.
    pub fn status(&self) -> Option<i32> {
        match self.ending {
            Ending::Status(status) => Some(status),
            _ => None,
        }
    }

    /// Why a run on one of our engines says nothing about the program, if that is so: it was stopped, or the
    /// status is the engine's own complaint, which a program could have returned too.
    pub(crate) fn breakdown(&self) -> Option<String> {
        let spoke_for_the_program = self.status().is_some() && (self.clock.is_some() || !self.errors.is_empty());
        (!spoke_for_the_program).then(|| self.describe_ending())
    }

    pub(crate) fn has_overflowed(&self) -> bool {
        self.errors.iter().any(ReportedError::is_overflow)
    }

    /// Whether an engine may report `error` where this run of the interpreter overflowed. Of several tasks that would
    /// all overflow, an engine may name any, and the interpreter lists them in notes.
    #[doc(hidden)]
    pub fn allows_overflow(&self, error: &ReportedError) -> bool {
        let others = self.stderr.lines().filter_map(|line| line.strip_prefix(OTHER_OVERFLOW));
        self.has_overflowed()
            && error.is_overflow()
            && (self.errors.contains(error) || others.map(line_of).any(|line| line == error.line))
    }

    pub(crate) fn describe_ending(&self) -> String {
        format!("{}\n{}", self.ending, quote_stderr(&self.stderr))
    }

    pub(crate) fn describe_errors(&self) -> String {
        match &self.errors[..] {
            [] => "no error".to_owned(),
            [only] => only.to_string(),
            [first, rest @ ..] => format!("{first} and {} more", rest.len()),
        }
    }

    pub(crate) fn describe_clock(&self) -> String {
        self.clock.map_or_else(|| "none".to_owned(), |clock| format!("{clock} s"))
    }
}

fn reported_errors(stderr: &str) -> Vec<ReportedError> {
    let following = stderr.lines().skip(1).chain([""]);
    let error = |(heading, place): (&str, &str)| {
        let (code, _) = heading.strip_prefix("error[")?.split_once("]: ")?;
        let place = place.trim_start().strip_prefix("--> ");
        Some(ReportedError { code: code.to_owned(), line: place.and_then(line_of) })
    };
    stderr.lines().zip(following).filter_map(error).collect()
}

/// Of `file:line:column`.
fn line_of(place: &str) -> Option<u32> {
    place.rsplit(':').nth(1)?.parse().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn outcome(status: i32, stderr: &str) -> Outcome {
        Outcome::new(Ending::Status(status), Vec::new(), stderr.as_bytes())
    }

    #[test]
    fn errors_and_the_clock_are_read_and_warnings_are_not() {
        let stderr = "warning[type]: a\n --> x.sw:1:1\nerror[arity]: b\n  --> c:9:.sw:12:5\n12 | error[type]: \n";
        let outcome = outcome(70, &format!("{stderr}elapsed: 1.5 s\n"));
        assert_eq!(outcome.errors, [ReportedError { code: "arity".to_owned(), line: Some(12) }]);
        assert_eq!((outcome.describe_clock().as_str(), outcome.stderr.as_str()), ("1.5 s", stderr));
    }

    #[test]
    fn an_engines_own_status_is_not_the_programs() {
        assert!(outcome(2, "error: cannot run `cc`\n").breakdown().is_some());
        assert_eq!(outcome(2, "elapsed: 0 s\n").breakdown(), None);
    }
}
