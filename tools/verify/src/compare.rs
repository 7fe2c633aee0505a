//! Holds the engines against the reference interpreter, or against another implementation.

use std::io;
use std::path::Path;

use crate::diff::{self, Side};
use crate::ending::Ending;
use crate::judge::Failure;
use crate::outcome::Outcome;
use crate::process::supervise;
use crate::reference::Reference;
use crate::runner::{Engine, Input, Runner, Setup};
use crate::untimed::{UNTIMED, UntimedVerdict};

const COMPILED: [Engine; 2] = [Engine::Unoptimised, Engine::Optimised];

/// What came of running one program on several sides.
#[derive(Clone, Debug)]
pub enum Comparison {
    /// Every side did the same: this.
    Agree(Outcome),
    /// Two sides finished, and differ.
    Differ(Failure),
    /// A side did not finish, or could not be run, so nothing is known.
    Undecided(Failure),
}

impl Runner {
    /// Runs a program on every engine, and compares output, status, error codes and final clock. The optimised one
    /// runs timed and untimed.
    pub fn compare(&self, program: &Path, setup: &Setup) -> Comparison {
        let run = self.run(Engine::Interpreter, program, setup);
        let timing = Timing::of(&run);
        self.compare_compiled((Engine::Interpreter.name(), conclusive(run), timing), program, setup, |left, right| {
            visible_differences(left, right) + &inner_differences(left, right)
        })
    }

    /// Runs a program compiled and on another implementation, and compares output and status.
    pub fn compare_with(&self, reference: &Reference, program: &Path, setup: &Setup) -> Comparison {
        const ADVICE: &str = "if it takes our run options, put {options} in its command";
        if matches!(setup.input, Input::Keys(_)) && !reference.takes_options() {
            return Comparison::Undecided(Failure::new(format!(
                "the reference cannot be given a key script; {ADVICE}"
            )));
        }
        if reference.needs_plain_file() {
            return Comparison::Undecided(Failure::new("the reference has been given no file for {plain}"));
        }
        let run = supervise(reference.command(program, setup), setup.stdin(), self.limits);
        let timing = Timing::of(&run);
        let standard = match run {
            Ok(outcome) if outcome.status().is_some() => Ok(outcome),
            Ok(outcome) if setup.max_time.is_some() && !reference.takes_options() => {
                Err(format!("{}it was not given --max-time; {ADVICE}", outcome.describe_ending()))
            }
            Ok(outcome) => Err(outcome.describe_ending()),
            Err(error) => Err(error.to_string()),
        };
        self.compare_compiled(("reference", standard, timing), program, setup, visible_differences)
    }

    fn compare_compiled(
        &self,
        (name, standard, timing): (&'static str, Result<Outcome, String>, Timing),
        program: &Path,
        setup: &Setup,
        differences: impl Fn(Side<&Outcome>, Side<&Outcome>) -> String,
    ) -> Comparison {
        let mut reports: Vec<_> = standard.as_ref().err().map(|why| (name, why.clone())).into_iter().collect();
        let mut differ = false;
        let mut timings = vec![(name, timing)];
        for engine in COMPILED {
            let run = self.run(engine, program, setup);
            timings.push((engine.name(), Timing::of(&run)));
            let outcome = match conclusive(run) {
                Ok(outcome) => outcome,
                Err(why) => {
                    reports.push((engine.name(), why));
                    continue;
                }
            };
            let report = standard.as_ref().map(|standard| differences((name, standard), ("compiled", &outcome)));
            if let Some(report) = report.ok().filter(|report| !report.is_empty()) {
                differ = true;
                reports.push((engine.name(), report));
            } else if engine == Engine::Optimised {
                match self.run_untimed(self.limits, program, setup, &outcome) {
                    UntimedVerdict::Agrees => {}
                    UntimedVerdict::BrokeDown(why) => reports.push((UNTIMED, why)),
                    UntimedVerdict::Differs(report) => {
                        differ = true;
                        reports.push((UNTIMED, report));
                    }
                }
            }
        }
        match (Failure::gather(reports), standard) {
            (Ok(()), Ok(outcome)) => Comparison::Agree(outcome),
            (Err(failure), _) if differ => Comparison::Differ(failure),
            (Err(failure), _) => Comparison::Undecided(failure.followed_by(advice(&timings, self.is_literal()))),
            (Ok(()), Err(why)) => Comparison::Undecided(Failure::new(why)),
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Timing {
    InTime,
    TooSlow,
    /// It was stopped for another reason, or never ran.
    Unknown,
}

impl Timing {
    fn of(run: &io::Result<Outcome>) -> Self {
        match run.as_ref().map(|outcome| &outcome.ending) {
            Ok(Ending::Status(_)) => Self::InTime,
            Ok(Ending::TimedOut(_)) => Self::TooSlow,
            _ => Self::Unknown,
        }
    }
}

/// Which sides were too slow and what to try, if any was.
fn advice(timings: &[(&str, Timing)], is_literal: bool) -> Option<String> {
    let sides =
        |timing| timings.iter().filter(|side| side.1 == timing).map(|side| side.0).collect::<Vec<_>>().join(", ");
    let (slow, quick) = (sides(Timing::TooSlow), sides(Timing::InTime));
    if slow.is_empty() {
        return None;
    }
    if quick.is_empty() {
        return Some(
            "note: no side finished, so the program may never end\n\
             help: stop its clock with --max-time, give it a smaller input, or raise --timeout"
                .to_owned(),
        );
    }
    let first_try = if is_literal { "leave out --literal, which steps through arithmetic; or " } else { "" };
    Some(format!(
        "note: too slow: {slow}; in time: {quick}\n\
         help: {first_try}give the program a smaller input, compare only its start with --max-time, or raise --timeout"
    ))
}

/// The outcome on one of our engines, or why it says nothing about the program.
fn conclusive(run: io::Result<Outcome>) -> Result<Outcome, String> {
    let outcome = run.map_err(|error| error.to_string())?;
    outcome.breakdown().map_or(Ok(outcome), Err)
}

/// In output and status, which every implementation has.
pub(crate) fn visible_differences(left: Side<&Outcome>, right: Side<&Outcome>) -> String {
    let mut report = diff::outputs((left.0, &left.1.output), (right.0, &right.1.output)).unwrap_or_default();
    if left.1.ending != right.1.ending {
        report +=
            &diff::values("status differs", (left.0, left.1.ending.to_string()), (right.0, right.1.ending.to_string()));
        for (name, outcome) in [left, right].into_iter().filter(|(_, outcome)| !outcome.stderr.is_empty()) {
            report += &format!("standard error of {name}\n{}", diff::quote_stderr(&outcome.stderr));
        }
    }
    report
}

/// In errors and the final clock, which only our engines report. The interpreter is on the left.
fn inner_differences(left: Side<&Outcome>, right: Side<&Outcome>) -> String {
    let is_allowed = matches!(&right.1.errors[..], [error] if left.1.allows_overflow(error));
    let mut report = if is_allowed { String::new() } else { error_differences(left, right) };
    if left.1.clock != right.1.clock {
        let [left, right] = [left, right].map(|(name, outcome)| (name, outcome.describe_clock()));
        report += &diff::values("final clock differs", left, right);
    }
    report
}

pub(crate) fn error_differences(left: Side<&Outcome>, right: Side<&Outcome>) -> String {
    if left.1.errors == right.1.errors {
        return String::new();
    }
    diff::values("error differs", (left.0, left.1.describe_errors()), (right.0, right.1.describe_errors()))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ending::Ending;

    fn report(left: &str, right: &str) -> String {
        let [left, right] = [left, right].map(|stderr| Outcome::new(Ending::Status(70), Vec::new(), stderr.as_bytes()));
        inner_differences(("a", &left), ("b", &right))
    }

    #[test]
    fn errors_and_clocks_are_compared() {
        assert_eq!(
            report("error[type]: \n", "error[arity]: \n"),
            "error differs\n  a  error[type]\n  b  error[arity]\n"
        );
        assert_eq!(report("elapsed: 1 s\n", "elapsed: 1.5 s\n"), "final clock differs\n  a  1 s\n  b  1.5 s\n");
    }

    #[test]
    fn a_time_out_names_the_slow_sides_and_what_to_try() {
        let timings = [("a", Timing::TooSlow), ("b", Timing::TooSlow), ("c", Timing::InTime)];
        let [plain, literal] = [false, true].map(|is_literal| advice(&timings, is_literal).unwrap());
        assert!(plain.starts_with("note: too slow: a, b; in time: c\nhelp: give the program a smaller input"));
        assert!(literal.contains("leave out --literal"));
        assert_eq!(advice(&[("a", Timing::Unknown), ("b", Timing::InTime)], false), None);
    }

    #[test]
    fn an_overflow_may_be_on_any_line_that_the_interpreter_names() {
        let on = |line| format!("error[overflow]: \n --> a.sw:{line}:1\n");
        let interpreter = on(3) + "note: another task would overflow too, at a.sw:4:1\n";
        assert_eq!(report(&interpreter, &on(4)), "");
        assert!(report(&interpreter, &on(5)).starts_with("error differs"));
        assert!(report(&on(3), &on(4)).starts_with("error differs"));
    }

    #[test]
    fn any_clock_will_do_after_an_overflow() {
        assert_eq!(report("error[overflow]: \nelapsed: 1 s\n", "error[overflow]: \nelapsed: 2 s\n"), "");
    }
}
