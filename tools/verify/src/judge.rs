//! Holds a run against a file's expectations.

use std::cell::LazyCell;
use std::path::Path;
use std::{fmt, fs};

use crate::diff;
use crate::ending::Ending;
use crate::expectation::Expectations;
use crate::outcome::{Outcome, ReportedError};
use crate::process::Limits;
use crate::runner::{Engine, Runner};
use crate::untimed::{UNTIMED, UntimedVerdict};

/// Output beyond the expected that is still taken, so that the report shows how the run ended.
const SURPLUS_OUTPUT: usize = 1 << 20;

/// Why a test failed or a comparison did not agree. It displays as a report of several lines.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Failure {
    /// Each report, with the sides that it is about.
    reports: Vec<(Vec<&'static str>, String)>,
}

impl Failure {
    #[doc(hidden)]
    pub fn new(report: impl fmt::Display) -> Self {
        Self { reports: vec![(Vec::new(), report.to_string())] }
    }

    /// The same, with some last lines about all the sides.
    pub(crate) fn followed_by(mut self, remark: Option<String>) -> Self {
        self.reports.extend(remark.map(|remark| (Vec::new(), remark)));
        self
    }

    /// `Ok` if there are no reports. Sides that failed in the same way share one.
    pub(crate) fn gather(reports: impl IntoIterator<Item = (&'static str, String)>) -> Result<(), Self> {
        let mut merged: Vec<(Vec<_>, String)> = Vec::new();
        for (side, report) in reports {
            match merged.iter_mut().find(|(_, earlier)| *earlier == report) {
                Some((sides, _)) => sides.push(side),
                None => merged.push((vec![side], report)),
            }
        }
        if merged.is_empty() { Ok(()) } else { Err(Self { reports: merged }) }
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (sides, report) in &self.reports {
            if sides.is_empty() {
                writeln!(f, "{}", report.trim_end())?;
            } else {
                writeln!(f, "{}:", sides.join(", "))?;
                report.lines().try_for_each(|line| writeln!(f, "  {line}"))?;
            }
        }
        Ok(())
    }
}

impl std::error::Error for Failure {}

impl Runner {
    /// Runs a file on each of `engines` against its expectation comments. The optimised one runs timed and untimed.
    pub fn test(&self, program: &Path, engines: &[Engine]) -> Result<(), Failure> {
        let expected = Expectations::read(program)?;
        let limits = Limits { output: expected.output.len() + SURPLUS_OUTPUT, ..self.limits };
        let run = |engine| self.run_within(limits, engine, program, &expected.setup);
        let interpreted = LazyCell::new(|| run(Engine::Interpreter).ok());
        Failure::gather(engines.iter().filter_map(|&engine| {
            let outcome = match run(engine) {
                Ok(outcome) => outcome,
                Err(error) => return Some((engine.name(), error.to_string())),
            };
            let allows = |error: &_| interpreted.as_ref().is_some_and(|it| it.allows_overflow(error));
            if let Some(report) = expected.with_overflow_of(&outcome, allows).mismatches(&outcome) {
                return Some((engine.name(), report));
            }
            if engine != Engine::Optimised {
                return None;
            }
            match self.run_untimed(limits, program, &expected.setup, &outcome) {
                UntimedVerdict::Agrees => None,
                UntimedVerdict::Differs(report) | UntimedVerdict::BrokeDown(report) => Some((UNTIMED, report)),
            }
        }))
    }
}

impl Expectations {
    /// Those of a file.
    pub fn read(program: &Path) -> Result<Self, Failure> {
        let source = fs::read(program).map_err(|error| Failure::new(format!("cannot read the file: {error}")))?;
        Self::parse(&source).map_err(Failure::new)
    }

    /// Holds a run that had [`Self::setup`] and `--show-time` against these expectations.
    pub fn judge(&self, outcome: &Outcome) -> Result<(), Failure> {
        self.mismatches(outcome).map_or(Ok(()), |report| Err(Failure::new(report)))
    }

    /// The same, but with an overflow moved to the line that `outcome` names, if the language `allows` both lines.
    fn with_overflow_of(&self, outcome: &Outcome, allows: impl Fn(&ReportedError) -> bool) -> Self {
        let mut moved = self.clone();
        if let [actual] = &outcome.errors[..] {
            let is_elsewhere = |error: &ReportedError| error.line.is_some() && error.line != actual.line;
            for error in moved.errors.iter_mut().filter(|error| error.is_overflow() && is_elsewhere(error)) {
                if allows(error) && allows(actual) {
                    error.line = actual.line;
                }
            }
        }
        moved
    }

    fn mismatches(&self, outcome: &Outcome) -> Option<String> {
        let output = diff::outputs(("expected", &self.output), ("actual", &outcome.output));
        if let Some(breakdown) = outcome.breakdown() {
            let flooded = matches!(outcome.ending, Ending::Flooded(_));
            return Some(breakdown + &output.filter(|_| flooded).unwrap_or_default());
        }
        let wrong =
            |what, expected: String, actual: String| diff::values(what, ("expected", expected), ("actual", actual));
        let mut report = String::new();
        if !self.errors_match(outcome) {
            let expected: Vec<_> = self.errors.iter().map(ToString::to_string).collect();
            let expected = if expected.is_empty() { "no error".to_owned() } else { expected.join(", ") };
            report += &wrong("error differs", expected, outcome.describe_errors());
            report += &diff::quote_stderr(&outcome.stderr);
        } else if let Some(status) = outcome.status()
            && !self.statuses.iter().any(|&allowed| i32::from(allowed) == status)
        {
            let expected: Vec<_> = self.statuses.iter().map(ToString::to_string).collect();
            report += &wrong("status differs", expected.join(" or "), status.to_string());
        }
        report.extend(output);
        if let Some(takes) = self.takes.filter(|&takes| outcome.clock != Some(takes)) {
            report += &wrong("final clock differs", format!("{takes} s"), outcome.describe_clock());
        }
        (!report.is_empty()).then_some(report)
    }

    fn errors_match(&self, outcome: &Outcome) -> bool {
        self.errors.is_empty() == outcome.errors.is_empty()
            && self.errors.iter().all(|expected| {
                let mut same_code = outcome.errors.iter().filter(|actual| actual.code == expected.code);
                same_code.any(|actual| expected.line.is_none() || actual.line == expected.line)
            })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn report(source: &str, status: i32, output: &str, stderr: &str) -> String {
        let outcome = Outcome::new(Ending::Status(status), output.into(), stderr.as_bytes());
        Expectations::parse(source.as_bytes()).unwrap().mismatches(&outcome).unwrap_or_default()
    }

    const ENDED: &str = "elapsed: 2 s\n";
    const TYPE_ON_LINE_2: &str = "error[type]: no\n --> a.sw:2:1\n";

    #[test]
    fn no_expectations_mean_silence_and_status_0() {
        assert_eq!(report("", 0, "", ENDED), "");
        assert!(report("", 0, "a", ENDED).starts_with("output differs"));
        assert!(report("", 3, "", ENDED).starts_with("status differs"));
    }

    #[test]
    fn the_clock_is_compared_as_a_number() {
        assert_eq!(report("// takes: 0.20e1", 0, "", ENDED), "");
        assert!(report("// takes: 2.000000001", 0, "", ENDED).starts_with("final clock differs"));
    }

    #[test]
    fn an_error_must_have_its_code_its_line_and_its_status() {
        assert_eq!(report("\nx // error: type", 1, "", TYPE_ON_LINE_2), "");
        assert_eq!(report("// error: type", 70, "", TYPE_ON_LINE_2), "");
        assert!(report("x // error: type", 1, "", TYPE_ON_LINE_2).starts_with("error differs"));
        assert!(report("// error: arity", 1, "", TYPE_ON_LINE_2).starts_with("error differs"));
        assert!(report("// error: type", 70, "", ENDED).starts_with("error differs"));
        assert!(report("// error: deadlock", 1, "", "error[deadlock]: no\n").starts_with("status differs"));
    }

    #[test]
    fn a_status_does_not_excuse_an_error() {
        assert!(report("// status: 1", 1, "", TYPE_ON_LINE_2).starts_with("error differs"));
        assert!(report("// status: 2", 2, "", "error: no linker\n").contains("no linker"));
    }
}
